using System.Collections.Concurrent;
using Akka.Actor;
using Akka.Cluster;
using Ttn.Cluster.Members;
using Ttn.Cluster.Wire;
using Ttn.Numerics.Memory;

namespace Ttn.Cluster.Links;

/// <summary>A member's links: one to each peer that it has talked to, for as long as that peer is in the cluster.</summary>
internal sealed class PostOffice
{
    private const string Name = "post";

    private readonly MemberSystem member;
    private readonly Workspace workspace;
    private readonly IRecipient recipient;
    private readonly LinkSettings settings;

    /// <summary>A peer that has gone keeps its entry, as nobody, so that its stream never starts again from 0.</summary>
    private readonly ConcurrentDictionary<long, Lazy<IActorRef>> links = new();
    private readonly ConcurrentDictionary<long, LinkEnds> open = new();

    public PostOffice(MemberSystem member, Workspace workspace, IRecipient recipient)
    {
        (this.member, this.workspace, this.recipient) = (member, workspace, recipient);
        settings = LinkSettings.Of(member.Actors.Settings.Config);
        member.Actors.ActorOf(Props.Create<Sorter>(this), Name);
    }

    /// <summary>To each peer that is still there.</summary>
    public Traffic[] Sent => [.. open.Values.Select(ends => new Traffic(ends.Remote.Name, ends.Meter.Parcels, ends.Meter.Bytes))];

    /// <summary>May be called from any thread. The parcel's tensor now belongs to the link.</summary>
    public void Send(Peer to, Parcel parcel) => LinkTo(to).Tell(parcel, ActorRefs.NoSender);

    private IActorRef LinkTo(Peer peer) => links.GetOrAdd(
        peer.Uid, static (_, known) => new Lazy<IActorRef>(() => known.Office.Open(known.peer)), (Office: this, peer)).Value;

    private IActorRef Open(Peer peer)
    {
        LinkEnds ends = open[peer.Uid] = new LinkEnds(member.Self, peer, member.Resolve(peer.Host, peer.Port, Name));
        return member.Actors.ActorOf(LinkActor.Props(ends, settings, workspace, recipient));
    }

    private sealed class Sorter(PostOffice office) : UntypedActor
    {
        protected override void PreStart() =>
            office.member.Cluster.Subscribe(Self, ClusterEvent.InitialStateAsEvents, typeof(ClusterEvent.MemberRemoved));

        protected override void OnReceive(object message)
        {
            if (message is Chunk chunk && chunk.ToUid == office.member.Self.Uid)
            {
                office.LinkTo(chunk.From).Tell(chunk, ActorRefs.NoSender);
            }
            else if (message is ClusterEvent.MemberRemoved removed)
            {
                long uid = removed.Member.UniqueAddress.Uid;
                office.links.TryGetValue(uid, out Lazy<IActorRef>? link);
                office.links[uid] = new Lazy<IActorRef>(ActorRefs.Nobody);
                link?.Value.Tell(PoisonPill.Instance);
                office.open.TryRemove(uid, out _);
            }
        }
    }
}
