using System.Runtime.CompilerServices;
using Ttn.Engine.Jobs;

namespace Ttn;

/// <summary>
/// What a run reports, and how exact it is. In every bit string qubit 0 is rightmost. A number out of range is an
/// <see cref="ArgumentOutOfRangeException"/> at once; texts are checked against the circuit when it is run.
/// </summary>
public sealed record RunOptions
{
    /// <summary>How many shots to draw. Null means 1,024 if no other output is asked for, and else none.</summary>
    public int? Shots { get; init => field = Checked(value, value is null or > 0, "at least 1"); }

    /// <summary>The same seed gives the same counts. Null means a random one, which the result tells.</summary>
    public long? Seed { get; init => field = Checked(value, value is null or >= 0, "at least 0"); }

    /// <summary>Pauli sums whose expectations are wanted: <c>Z0</c>, <c>0.5*Z0 - 2*Z1 X3</c> or <c>XIZI</c>.</summary>
    public IReadOnlyList<string> Observables { get; init => field = Copy(value); } = [];

    /// <summary>Bit strings whose amplitudes are wanted.</summary>
    public IReadOnlyList<string> Amplitudes { get; init => field = Copy(value); } = [];

    /// <summary>Whether the dense vector is wanted: 16 · 2ⁿ bytes beside the memory budget, for at most 30 qubits.</summary>
    public bool StateVector { get; init; }

    /// <summary>Whether the entanglement across each edge of the tree is wanted.</summary>
    public bool Entropy { get; init; }

    /// <summary>The basis state to start from, as a bit string. Null means all zeros.</summary>
    public string? Initial { get; init; }

    /// <summary>A cap on every bond, which trades fidelity for time and memory. Null means none.</summary>
    public int? MaxBond { get; init => field = Checked(value, value is null or > 0, "at least 1"); }

    /// <summary>The largest share of the squared Schmidt values that one cut may drop; 1e-16 unless set.</summary>
    public double Cutoff
    {
        get;
        init => field = Checked(value, value is >= 0 and < 1, "at least 0 and under 1");
    } = Job.DefaultCutoff;

    /// <summary>The cap is doubled, up to <see cref="MaxBond"/>, until the estimate of the fidelity reaches this.</summary>
    public double? MinFidelity { get; init => field = Checked(value, value is null or (> 0 and <= 1), "over 0 and at most 1"); }

    /// <summary>The tree; <see cref="TreeShape.Auto"/> unless set.</summary>
    public TreeShape Tree { get; init => field = value ?? throw new ArgumentNullException(nameof(value)); } = TreeShape.Auto;

    internal Job JobFor(QuantumCircuit circuit) => Tree.ApplyTo(circuit.Job) with
    {
        Shots = Shots,
        Seed = Seed ?? Random.Shared.Next(),
        Observables = Observables,
        Amplitudes = Amplitudes,
        StateVector = StateVector,
        Entropy = Entropy,
        Initial = Initial,
        MaxBond = MaxBond,
        Cutoff = Cutoff,
        MinFidelity = MinFidelity,
    };

    private static T Checked<T>(T value, bool valid, string range, [CallerMemberName] string name = "") =>
        valid ? value : throw new ArgumentOutOfRangeException(name, value, $"{name} must be {range}.");

    private static IReadOnlyList<string> Copy(IReadOnlyList<string> texts, [CallerMemberName] string name = "") =>
        texts is null || texts.Any(text => text is null) ? throw new ArgumentNullException(name) : [.. texts];
}
