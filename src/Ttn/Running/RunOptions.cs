using Ttn.Engine.Jobs;

namespace Ttn;

/// <summary>What a run reports, and how exact it is.</summary>
public sealed record RunOptions : OutputOptions
{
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

    /// <summary>
    /// A file for the final state, which <see cref="Simulator.QueryAsync"/> and <c>ttn query</c> read. It appears whole or not at
    /// all: a run that fails leaves an older file as it was.
    /// </summary>
    public string? SaveTo { get; init; }

    internal Job JobFor(QuantumCircuit circuit) => AskOf(Tree.ApplyTo(circuit.Job)) with
    {
        Initial = Initial,
        MaxBond = MaxBond,
        Cutoff = Cutoff,
        MinFidelity = MinFidelity,
        Save = SaveTo is not null,
    };
}
