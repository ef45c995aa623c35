using Ttn.Jobs.Results;

namespace Ttn.Jobs.Tests;

/// <summary>Results to print.</summary>
internal static class SampleResults
{
    public static Result Bare { get; } = new()
    {
        Qubits = 4,
        Fidelity = 1,
        MaxBond = 2,
        Entries = 12,
        PeakEntries = 5_000_000_000,
        Nodes = 3,
        Seed = 7,
        Backend = "openblas",
        Seconds = new PhaseSeconds(0.25, 0.5, 1.5, 2),
    };

    public static Result Full { get; } = Bare with
    {
        Fidelity = 0.75,
        Counts = new Dictionary<string, int> { ["01 01"] = 10, ["11 00"] = 30 },
        Observables = new Dictionary<string, double> { ["Z0 + X1"] = 0.1 + 0.2 },
        Amplitudes = new Dictionary<string, Complex> { ["0101"] = new(0.5, -1e-300) },
        Entropies = [new EdgeEntropy([0, 1, 3], 0.9, [0.8, 0.6])],
        Notes = ["A \"note\"."],
    };
}
