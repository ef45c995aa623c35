using System.Collections.ObjectModel;
using System.Text;
using Ttn.Jobs.Results;

namespace Ttn;

/// <summary>What a run or a query found. An output that was not asked for is empty.</summary>
public sealed class RunResult
{
    private readonly Result result;

    internal RunResult(Result result, Complex[]? stateVector)
    {
        this.result = result;
        StateVector = stateVector;
        Entropies = [.. (result.Entropies ?? []).Select(edge => new EdgeEntanglement(edge))];
        Results = [.. (result.Results ?? []).Select(row => new RunResult(row, null))];
    }

    /// <summary>How many qubits the circuit has.</summary>
    public int Qubits => result.Qubits;

    /// <summary>
    /// The best estimate, not a bound, of the squared overlap with the exact state. It is 1 if nothing was cut.
    /// </summary>
    public double Fidelity => result.Fidelity;

    /// <summary>The product of the weights kept at all cuts, which can be far above the true fidelity.</summary>
    public double FidelityKept => result.FidelityKept ?? result.Fidelity;

    /// <summary>The largest bond at any time.</summary>
    public int MaxBond => result.MaxBond;

    /// <summary>The seed that draws these counts again.</summary>
    public long Seed => result.Seed;

    /// <summary>
    /// How often each outcome was drawn. Keys are as in Qiskit: bit 0 rightmost, the first register rightmost, and a space
    /// between registers.
    /// </summary>
    public IReadOnlyDictionary<string, int> Counts => result.Counts ?? ReadOnlyDictionary<string, int>.Empty;

    /// <summary>The expectation of each of <see cref="OutputOptions.Observables"/>, under its text as given.</summary>
    public IReadOnlyDictionary<string, double> Observables => result.Observables ?? ReadOnlyDictionary<string, double>.Empty;

    /// <summary>
    /// For each of <see cref="Observables"/>, its standard error over shots and its error from cutting, together.
    /// </summary>
    public IReadOnlyDictionary<string, double> ObservableErrors =>
        result.ObservableErrors ?? ReadOnlyDictionary<string, double>.Empty;

    /// <summary>The amplitude of each of <see cref="OutputOptions.Amplitudes"/>, under its text as given.</summary>
    public IReadOnlyDictionary<string, Complex> Amplitudes => result.Amplitudes ?? ReadOnlyDictionary<string, Complex>.Empty;

    /// <summary>
    /// The probability of each outcome of <see cref="OutputOptions.Probabilities"/>, the first of which is rightmost. Outcomes
    /// under 1e-15 are left out.
    /// </summary>
    public IReadOnlyDictionary<string, double> Probabilities => result.Probabilities ?? ReadOnlyDictionary<string, double>.Empty;

    /// <summary>
    /// One for each row of <see cref="RunOptions.Inputs"/>, in order. This result then has only their lowest fidelity and their
    /// largest bond.
    /// </summary>
    public IReadOnlyList<RunResult> Results { get; }

    /// <summary>One for each edge of the tree, with <see cref="OutputOptions.Entropy"/>.</summary>
    public IReadOnlyList<EdgeEntanglement> Entropies { get; }

    /// <summary>All amplitudes, with <see cref="OutputOptions.StateVector"/>. Qubit k is bit k of the index.</summary>
    public ReadOnlyMemory<Complex> StateVector { get; }

    /// <summary>Rows of the density matrix. The k-th of <see cref="QueryOptions.Density"/> is bit k of an index.</summary>
    public IReadOnlyList<IReadOnlyList<Complex>> Density => result.Density ?? [];

    /// <summary>⟨this|other⟩, with <see cref="QueryOptions.OverlapWith"/>; else null.</summary>
    public Complex? Overlap => result.Overlap;

    /// <summary>What you should know about this result, a sentence each.</summary>
    public IReadOnlyList<string> Notes => result.Notes;

    /// <summary>The object that <c>ttn run --json</c> prints. It has sizes and times too, and no state vector.</summary>
    public string ToJson()
    {
        using var json = new MemoryStream();
        ResultJson.Write(result, json);
        return Encoding.UTF8.GetString(json.GetBuffer(), 0, (int)json.Length);
    }
}
