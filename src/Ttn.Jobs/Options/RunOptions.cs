using Ttn.Jobs.Fields;

namespace Ttn;

// Each property is also the field of a job's JSON, and part of its checkpoints' key unless it has its default.

/// <summary>What a run reports, and how exact it is.</summary>
public sealed record RunOptions : OutputOptions
{
    internal const double DefaultCutoff = 1e-16;

    /// <summary>Whether the final state is written, to be queried later.</summary>
    internal bool Save { get => field || SaveTo is not null; init; }

    /// <summary>Whether the result has the details that a report shows.</summary>
    internal bool Report { get; init; }

    /// <summary>The same, but of whichever state is simulated: it does not keep a job from using light cones.</summary>
    internal bool Details { get => field || Report; init; }

    /// <summary>The basis state to start from, as a bit string. Null means all zeros.</summary>
    public string? Initial { get; init; }

    /// <summary>Any other state to start from.</summary>
    [JobField(typeof(InitialStateField))]
    public InitialState? InitialState { get; init; }

    /// <summary>
    /// A sweep: one run for each row, whose values take the place of those that the circuit's inputs have. The circuit is read
    /// and planned once, and <c>RunResult.Results</c> has a result for each row.
    /// </summary>
    public IReadOnlyList<IReadOnlyDictionary<string, object>>? Inputs { get; init; }

    /// <summary>The errors that follow the gates as they are written. Null means none but the program's own.</summary>
    [JobField(typeof(NoiseField))]
    public NoiseModel? Noise { get; init; }

    /// <summary>A cap on every bond, which trades fidelity for time and memory. Null means none.</summary>
    [JobField(typeof(CountField))]
    public int? MaxBond { get; init => field = Checked(value, value is null or > 0, "at least 1"); }

    /// <summary>The largest share of the squared Schmidt values that one cut may drop; 1e-16 unless set.</summary>
    [JobField(typeof(ShareField))]
    public double Cutoff
    {
        get;
        init => field = Checked(value, value is >= 0 and < 1, "at least 0 and under 1");
    } = DefaultCutoff;

    /// <summary>The cap is doubled, up to <see cref="MaxBond"/>, until the measured fidelity reaches this.</summary>
    [JobField(typeof(FidelityField))]
    public double? MinFidelity { get; init => field = Checked(value, value is null or (> 0 and <= 1), "over 0 and at most 1"); }

    /// <summary>
    /// The cap is raised, up to <see cref="MaxBond"/>, for as long as this time lasts. The answer is
    /// the trial with the highest fidelity, and a note names the cap that repeats it.
    /// </summary>
    [JobField(typeof(TimeField))]
    public TimeSpan? Time
    {
        get;
        init => field = Checked(value, value is null || TimeField.Allows(value.Value.TotalSeconds), TimeField.Range);
    }

    /// <summary>
    /// Whether a run that has lost weight is followed by a coarser one, which measures its fidelity; true unless set.
    /// </summary>
    public bool FidelityCheck { get; init; } = true;

    /// <summary>Whether Clifford gates may go into a frame, where that is predicted to be quicker; true unless set.</summary>
    public bool CliffordFrame { get; init; } = true;

    /// <summary>The phase of OpenQASM 3's <c>U</c>, which shows under <c>ctrl</c>. Null goes by the file.</summary>
    [JobField(typeof(UPhaseField))]
    public UPhase? UPhase { get; init => field = Checked(value, Enum.IsDefined(value ?? default), "one of its names"); }

    /// <summary>The tree; <see cref="TreeShape.Auto"/> unless set.</summary>
    [JobField(typeof(TreeField))]
    public TreeShape Tree { get; init => field = value ?? throw new ArgumentNullException(nameof(value)); } = TreeShape.Auto;

    /// <summary>
    /// A file for the final state, which <c>Simulator.QueryAsync</c> and <c>ttn query</c> read. It appears whole or not at
    /// all: a run that fails leaves an older file as it was.
    /// </summary>
    public string? SaveTo { get; init; }

    /// <summary>Those of <see cref="TreeShape.Paper"/>, which a job and the command line give beside the tree.</summary>
    internal int? Clusters { get => Tree.Clusters; init => Tree = new(Tree.Kind, value, Tree.File); }

    internal override bool NeedsFinalState() => base.NeedsFinalState() || Save;
}
