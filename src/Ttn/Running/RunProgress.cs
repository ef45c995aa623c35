using Ttn.Jobs.Results;

namespace Ttn;

/// <summary>What a run is busy with. A phase can come more than once, as under <see cref="RunOptions.MinFidelity"/>.</summary>
public enum RunPhase
{
    /// <summary>Choosing the tree.</summary>
    Planning,

    /// <summary>Applying gates.</summary>
    Gates,

    /// <summary>Drawing shots.</summary>
    Outputs,
}

/// <summary>How far a run has come.</summary>
public sealed class RunProgress
{
    private readonly JobProgress progress;

    internal RunProgress(JobProgress progress) => this.progress = progress;

    /// <summary>What it is busy with.</summary>
    public RunPhase Phase => progress.Phase switch
    {
        JobPhase.Planning => RunPhase.Planning,
        JobPhase.Gates => RunPhase.Gates,
        _ => RunPhase.Outputs,
    };

    /// <summary>The steps done in this phase: fused gates, or shots.</summary>
    public long Done => progress.Done;

    /// <summary>The steps of this phase; 0 while planning.</summary>
    public long Total => progress.Total;

    /// <summary>The largest bond so far.</summary>
    public int MaxBond => progress.MaxBond;

    /// <summary>The estimate of the fidelity so far.</summary>
    public double Fidelity => progress.Fidelity;
}
