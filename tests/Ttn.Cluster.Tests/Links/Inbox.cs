using System.Collections.Concurrent;
using Ttn.Cluster.Links;
using Ttn.Cluster.Wire;
using Ttn.Numerics.Memory;

namespace Ttn.Cluster.Tests.Links;

/// <summary>Keeps what a link delivers.</summary>
internal sealed class Inbox : IRecipient
{
    public ConcurrentQueue<Parcel> Parcels { get; } = new();

    public Peer? BrokenTo { get; private set; }

    public void Receive(Peer from, Parcel parcel) => Parcels.Enqueue(parcel);

    public void Overflow(long run, MemoryBudgetException error) => throw error;

    public void Broken(Peer peer, string reason) => BrokenTo = peer;
}
