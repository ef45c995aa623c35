namespace Ttn.Cluster.Wire;

/// <summary>A message small enough to be handed to Akka's remoting as it is, which delivers at most once.</summary>
internal interface ISignal;

/// <summary>What a member has sent to a peer since they met: parcels, and bytes without those that were sent again.</summary>
internal sealed record Traffic(string To, long Parcels, long Bytes);

/// <summary>What a worker has, and how much of it is in use. Its load is the cores that it has kept busy of late.</summary>
internal sealed record Vitals(
    int Threads, string Backend, long MemoryBudget, long MemoryUsed, long MemoryResident, bool IsLeaving, double Load = 0)
{
    public IReadOnlyList<Traffic> Sent { get; init; } = [];

    /// <summary>Whether it has the coordinator's data folder, and so can read checkpoints.</summary>
    public bool SharesData { get; init; }

    /// <summary>The memory limit of its container, if that sets its budget.</summary>
    public long? ContainerLimit { get; init; }
}

/// <summary>
/// From a worker to the coordinator, before it joins and for as long as it lives. Everything before the vitals has the same
/// bytes in every version of the format, so that any two releases can tell each other that they differ.
/// </summary>
/// <param name="WireVersion">The format that the worker speaks.</param>
/// <param name="Release">Its release, for messages.</param>
/// <param name="From">The worker.</param>
/// <param name="Vitals">Null if the version is not ours.</param>
internal sealed record Hello(int WireVersion, string Release, Peer From, Vitals? Vitals) : ISignal;

/// <summary>The answer to each <see cref="Hello"/> of a compatible worker.</summary>
internal sealed record Welcome(Peer Coordinator) : ISignal;

/// <summary>The answer to an incompatible worker. Its bytes never change either.</summary>
internal sealed record Refusal(string Reason) : ISignal;

/// <summary>
/// A numbered piece of the stream of parcels between two peers, and an acknowledgement of the stream the other way.
/// </summary>
/// <param name="From">The sender.</param>
/// <param name="ToUid">The life of the receiver that it is meant for.</param>
/// <param name="Number">Counts from 0.</param>
/// <param name="Received">How many chunks the sender has had from the receiver.</param>
/// <param name="Bytes">Empty if it only acknowledges.</param>
internal sealed record Chunk(Peer From, long ToUid, long Number, long Received, byte[] Bytes) : ISignal;
