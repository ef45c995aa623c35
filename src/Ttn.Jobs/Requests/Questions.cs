using Ttn.Circuits.Observables;
using Ttn.Circuits.Text;
using Ttn.Engine.Outputs;

namespace Ttn.Jobs.Requests;

/// <summary>The outputs that are asked of a circuit or of a saved state, read and checked.</summary>
internal sealed class Questions
{
    /// <exception cref="InputException">A question does not fit a state of this many qubits.</exception>
    public Questions(OutputOptions asked, int qubits)
    {
        (Asked, Seed) = (asked, asked.Seed ?? Random.Shared.Next());
        Strings = new PauliStrings([.. asked.Observables.Select(text => PauliSumReader.Read(text, qubits))]);
        BasisStates = [.. asked.Amplitudes.Select(text => BitString.Read(text, qubits))];
        Shots = asked.Shots ?? (asked.Observables.Count > 0 || asked.NeedsFinalState() ? 0 : OutputOptions.DefaultShots);
        if (asked.StateVector && qubits > Amplitudes.MostDenseQubits)
        {
            throw new InputException(
                $"a state vector of {qubits} qubits goes over the limit of {Amplitudes.MostDenseQubits} qubits",
                hint: "ask for single amplitudes with --amplitude");
        }
    }

    public OutputOptions Asked { get; }

    public long Seed { get; }

    public int Shots { get; }

    /// <summary>Those of all observables.</summary>
    public PauliStrings Strings { get; }

    public bool[][] BasisStates { get; }

    /// <summary>Values under the texts that asked for them; null if none did.</summary>
    public static Dictionary<string, T>? ByText<T>(IReadOnlyList<string> texts, IEnumerable<T> values) => texts.Count == 0
        ? null
        : texts.Zip(values).DistinctBy(pair => pair.First).ToDictionary();

    /// <summary>The observables, from the value of each distinct string.</summary>
    public Dictionary<string, double>? Observables(double[] values) => ByText(Asked.Observables, Strings.Combine(values));
}
