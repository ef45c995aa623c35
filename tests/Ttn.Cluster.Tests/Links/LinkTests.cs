using Akka.Actor;
using Akka.TestKit.Xunit2;
using Ttn.Cluster.Links;
using Ttn.Cluster.Tests.Wire;
using Ttn.Cluster.Wire;
using Ttn.Engine.Protocol;
using Ttn.Numerics.Memory;

namespace Ttn.Cluster.Tests.Links;

/// <summary>The two ends of a link in two actor systems, with a network between them that the test controls.</summary>
public sealed class LinkTests() : TestKit("akka.test.single-expect-default = 30s, akka.scheduler.tick-duration = 10ms")
{
    private static readonly Peer Near = new("near", 1, 1), Far = new("far", 2, 2);
    private static readonly LinkSettings Settings = new(1000, 8, TimeSpan.FromMilliseconds(40));

    [Fact]
    public void No_more_than_a_window_of_chunks_is_unacknowledged()
    {
        IActorRef link = Sys.ActorOf(LinkActor.Props(
            new LinkEnds(Near, Far, TestActor), Settings with { ResendAfter = TimeSpan.FromHours(1) }, Workspace.Current,
            new Inbox()));

        link.Tell(new ToNode(1, 0, new ShotsUp(0, Parcels.Counting(100, 100))));

        Assert.All(ReceiveN(8), chunk => Assert.InRange(((Chunk)chunk).Bytes.Length, 900, 1000));
        ExpectNoMsg(TimeSpan.FromMilliseconds(100));
        link.Tell(new Chunk(Far, Near.Uid, 0, Received: 3, []));
        Assert.Equal([8, 9, 10], ReceiveN(3).Select(chunk => ((Chunk)chunk).Number));
        ExpectNoMsg(TimeSpan.FromMilliseconds(100));
    }

    [Theory]
    [InlineData(0.0, 1)]
    [InlineData(0.05, 2)]
    [InlineData(0.1, 3)]
    [InlineData(0.1, 4)]
    public void Parcels_arrive_once_and_in_order_though_chunks_are_lost_delayed_and_repeated(double faults, int seed)
    {
        static Parcel[] Many() =>
            [.. Parcels.All(), new ToNode(1, 0, new ShotsUp(0, Parcels.Counting(60, 70))), .. Parcels.All()];
        var other = ActorSystem.Create("other");
        (Inbox nearInbox, Inbox farInbox) = (new(), new());
        IActorRef toFar = Sys.ActorOf(
            Props.Create<Network>(faults, seed)), toNear = other.ActorOf(Props.Create<Network>(faults, -seed - 100));
        IActorRef near = Sys.ActorOf(LinkActor.Props(new LinkEnds(Near, Far, toFar), Settings, Workspace.Current, nearInbox));
        IActorRef far = other.ActorOf(LinkActor.Props(new LinkEnds(Far, Near, toNear), Settings, Workspace.Current, farInbox));
        toFar.Tell(far);
        toNear.Tell(near);

        Array.ForEach(Many(), near.Tell);
        Array.ForEach(Many(), far.Tell);

        AwaitCondition(
            () => nearInbox.Parcels.Count >= Many().Length && farInbox.Parcels.Count >= Many().Length, TimeSpan.FromSeconds(60));
        Assert.Equal(Many().Select(Parcels.Describe), farInbox.Parcels.Select(Parcels.Describe));
        Assert.Equal(Many().Select(Parcels.Describe), nearInbox.Parcels.Select(Parcels.Describe));
        Shutdown(other);
    }

    [Fact]
    public void Bytes_that_make_no_sense_break_the_link_aloud()
    {
        var inbox = new Inbox();
        IActorRef link = Watch(
            Sys.ActorOf(LinkActor.Props(new LinkEnds(Near, Far, ActorRefs.Nobody), Settings, Workspace.Current, inbox)));

        link.Tell(new Chunk(Far, Near.Uid, 0, 0, [.. Enumerable.Repeat((byte)0xFF, 40)]));

        ExpectTerminated(link);
        Assert.Equal(Far, inbox.BrokenTo);
    }

    /// <summary>
    /// Is told its receiver, and then loses this share of the chunks, delays as many, and as often repeats an old one.
    /// </summary>
    private sealed class Network(double faults, int seed) : UntypedActor
    {
        private readonly Random random = new(seed);
        private readonly List<object> seen = [];
        private IActorRef receiver = ActorRefs.Nobody;

        protected override void OnReceive(object message)
        {
            if (message is IActorRef actor)
            {
                receiver = actor;
                return;
            }

            seen.Add(message);
            if (random.NextDouble() is var fate && fate >= 2 * faults)
                receiver.Tell(message);
            else if (fate >= faults)
                Context.System.Scheduler.ScheduleTellOnce(random.Next(100), receiver, message, Self);
            if (random.NextDouble() < faults)
                receiver.Tell(seen[random.Next(seen.Count)]);
        }
    }
}
