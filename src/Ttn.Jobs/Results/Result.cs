using System.Text.Json.Serialization;

namespace Ttn.Jobs.Results;

/// <summary>The entanglement across one edge of the tree.</summary>
/// <param name="Qubits">The qubits below the edge, rising.</param>
/// <param name="Entropy">Von Neumann entropy in bits.</param>
/// <param name="SchmidtValues">Falling; their squares add up to 1.</param>
internal sealed record EdgeEntropy(int[] Qubits, double Entropy, double[] SchmidtValues);

/// <summary>What one cap gave on the way to a least fidelity.</summary>
internal sealed record CapTrial(int MaxBond, double Fidelity, IReadOnlyDictionary<string, double>? Observables = null);

/// <summary>Wall-clock seconds of each phase.</summary>
internal sealed record PhaseSeconds(double Read, double Plan, double Simulate, double Outputs);

/// <summary>
/// What a request found. An output that was not asked for is null. The properties are the fields of <c>--json</c>, so they may be
/// added to, but never renamed or dropped.
/// </summary>
internal sealed record Result
{
    public required int Qubits { get; init; }

    /// <summary>The best estimate of the squared overlap with the exact state.</summary>
    public required double Fidelity { get; init; }

    /// <summary>
    /// The product of the weights kept at all cuts. A result that the first release stored has it as its fidelity.
    /// </summary>
    public double? FidelityKept { get; init; }

    /// <summary>The largest bond at any time.</summary>
    public required int MaxBond { get; init; }

    /// <summary>Complex numbers in the final state.</summary>
    public required long Entries { get; init; }

    /// <summary>The sum over the nodes of the most entries that each held between steps.</summary>
    public required long PeakEntries { get; init; }

    public required int Nodes { get; init; }

    public required long Seed { get; init; }

    public required string Backend { get; init; }

    /// <summary>In the order of their keys.</summary>
    public IReadOnlyDictionary<string, int>? Counts { get; init; }

    public IReadOnlyDictionary<string, double>? Observables { get; init; }

    /// <summary>Keyed like the observables: the standard error over shots and the error from cutting, together.</summary>
    public IReadOnlyDictionary<string, double>? ObservableErrors { get; init; }

    public IReadOnlyDictionary<string, Complex>? Amplitudes { get; init; }

    /// <summary>By outcome, in the order of the keys. The first of their qubits is rightmost.</summary>
    public IReadOnlyDictionary<string, double>? Probabilities { get; init; }

    public IReadOnlyList<EdgeEntropy>? Entropies { get; init; }

    /// <summary>The rows of a reduced density matrix. The first of its qubits is the lowest bit of an index.</summary>
    public IReadOnlyList<Complex[]>? Density { get; init; }

    /// <summary>⟨this|other⟩ with another saved state.</summary>
    public Complex? Overlap { get; init; }

    public IReadOnlyList<CapTrial>? Convergence { get; init; }

    public RunDetails? Details { get; init; }

    /// <summary>Of a sweep, one for each row. The other fields then hold the worst, the largest or the sum of theirs.</summary>
    public IReadOnlyList<Result>? Results { get; init; }

    /// <summary>Things the user should know about this result, a sentence each.</summary>
    [JsonRequired]
    public IReadOnlyList<string> Notes { get; init; } = [];

    public required PhaseSeconds Seconds { get; init; }

    /// <summary>The note of a fidelity that was not measured.</summary>
    public static string KeptOnly(string reason) =>
        $"The fidelity is only the product of the kept weights, which can be far too high: {reason}.";

    /// <summary>
    /// That note for a saved state, which does not know how many gates made it: any loss over rounding may matter.
    /// </summary>
    public static string[] IfUnmeasured(double loss, double? measured) =>
        measured is null && loss > 1e-9 ? [KeptOnly("the run that saved this state did not measure it")] : [];
}
