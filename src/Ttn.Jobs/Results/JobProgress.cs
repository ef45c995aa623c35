namespace Ttn.Jobs.Results;

/// <summary>What a job is busy with.</summary>
internal enum JobPhase
{
    Planning,
    Gates,
    Outputs,
}

/// <summary>How far a job has come.</summary>
/// <param name="Phase">What it is busy with.</param>
/// <param name="Done">Fused gates applied, or shots drawn.</param>
/// <param name="Total">How many of those there are.</param>
/// <param name="MaxBond">The largest bond so far.</param>
/// <param name="Fidelity">The estimate so far.</param>
/// <param name="StateBytes">The memory in the nodes' tensors.</param>
internal sealed record JobProgress(JobPhase Phase, long Done, long Total, int MaxBond, double Fidelity, long StateBytes);
