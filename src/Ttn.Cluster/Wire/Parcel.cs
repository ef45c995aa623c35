using Ttn.Engine.Protocol;

namespace Ttn.Cluster.Wire;

/// <summary>
/// One life of a member's actor system. A member that starts again is another peer, and hears nothing meant for this one.
/// </summary>
internal sealed record Peer(string Host, int Port, long Uid)
{
    public string Name => Host.Contains(':', StringComparison.Ordinal) && Host[0] != '[' ? $"[{Host}]:{Port}" : $"{Host}:{Port}";
}

/// <summary>
/// What members send each other over a link, of any size, in order and without loss. Every attempt at a job has a random number
/// of its own, so a parcel of an old attempt finds no run and is dropped.
/// </summary>
internal abstract record Parcel(long Run);

/// <summary>A job as its workers know it.</summary>
/// <param name="Job">Its id.</param>
/// <param name="Rank">Where memory is short, the lower rank has it.</param>
/// <param name="Seat">A small number that no other running job has.</param>
internal sealed record Tenant(string Job, long Rank, int Seat);

/// <summary>
/// Tells a worker where every node of a run lives. It creates its own, and answers with <see cref="RunOpened"/>.
/// </summary>
/// <param name="Run">The attempt.</param>
/// <param name="Tenant">Its job.</param>
/// <param name="Workers">The workers that take part.</param>
/// <param name="WorkerOf">For each node, its worker's place in that list.</param>
/// <param name="ShardOf">For each node, its subtree among those of its worker.</param>
internal sealed record OpenRun(long Run, Tenant Tenant, Peer[] Workers, int[] WorkerOf, int[] ShardOf) : Parcel(Run);

internal sealed record RunOpened(long Run) : Parcel(Run);

/// <summary>Tells a worker to stop a run's nodes and free their memory. It answers with <see cref="RunClosed"/>.</summary>
internal sealed record CloseRun(long Run) : Parcel(Run);

internal sealed record RunClosed(long Run) : Parcel(Run);

/// <summary>The job of this run or errand lacks memory that other jobs hold, or holds what an older one needs.</summary>
internal sealed record CrowdedOut(long Run) : Parcel(Run);

internal sealed record ToNode(long Run, int Node, NodeMessage Message) : Parcel(Run);

internal sealed record ToRun(long Run, NodeReply Reply) : Parcel(Run);

/// <summary>Tells a worker of an errand, whose batches it will be asked for. <see cref="CloseRun"/> ends that.</summary>
internal sealed record OpenErrand(long Run, Tenant Tenant, byte[] Errand) : Parcel(Run);

/// <summary>Asks one of a worker's lanes for a batch. It answers with <see cref="BatchDone"/>.</summary>
internal sealed record DoBatch(long Run, int Lane, long First, long End) : Parcel(Run);

/// <summary>The batch that a lane was asked for; empty if it failed.</summary>
internal sealed record BatchDone(long Run, int Lane, byte[] Batch) : Parcel(Run);
