using Ttn.Cluster.Wire;
using Ttn.Numerics.Memory;

namespace Ttn.Cluster.Links;

/// <summary>The end of a member's links. Each link calls it in order, but different links may call at once.</summary>
internal interface IRecipient
{
    void Receive(Peer from, Parcel parcel);

    /// <summary>Where the tensors of a run are rented, if not in the link's own workspace.</summary>
    Workspace? WorkspaceOf(long run) => null;

    /// <summary>A parcel of this run was skipped, because its tensor would have passed the budget.</summary>
    void Overflow(long run, MemoryBudgetException error);

    /// <summary>The peer sent bytes that make no sense, so nothing more can pass between the two.</summary>
    void Broken(Peer peer, string reason);
}
