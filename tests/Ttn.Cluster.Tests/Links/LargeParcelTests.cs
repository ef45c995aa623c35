using System.Net;
using Akka.Cluster;
using Akka.TestKit.Xunit2;
using Ttn.Cluster.Links;
using Ttn.Cluster.Members;
using Ttn.Cluster.Tests.Wire;
using Ttn.Cluster.Wire;
using Ttn.Engine.Protocol;
using Ttn.Numerics.Memory;
using Ttn.Numerics.Tensors;
using Ttn.Numerics.Threads;

namespace Ttn.Cluster.Tests.Links;

public sealed class LargeParcelTests : TestKit
{
    [Fact]
    public async Task A_matrix_of_256_MB_crosses_between_two_members_and_neither_loses_sight_of_the_other()
    {
        const long Side = 4096;
        var settings = new MemberSettings(new IPEndPoint(IPAddress.Loopback, 0), null);
        using var threads = new ComputeThreads(1, new TensorPool(300 << 20));
        await using MemberSystem sender = new(settings, "worker", threads), receiver = new(settings, "worker", threads);
        await sender.Cluster.JoinAsync(sender.Cluster.SelfAddress);
        await receiver.Cluster.JoinAsync(sender.Cluster.SelfAddress);
        sender.Cluster.Subscribe(TestActor, ClusterEvent.InitialStateAsEvents, typeof(ClusterEvent.UnreachableMember));
        receiver.Cluster.Subscribe(TestActor, ClusterEvent.InitialStateAsEvents, typeof(ClusterEvent.UnreachableMember));
        var inbox = new Inbox();
        _ = new PostOffice(receiver, threads.Workspace, inbox);

        new PostOffice(sender, threads.Workspace, new Inbox())
            .Send(receiver.Self, new ToNode(1, 0, new ShotsUp(0, Parcels.Counting(Side, Side))));

        await AwaitConditionAsync(
            () => Task.FromResult(!inbox.Parcels.IsEmpty), TimeSpan.FromMinutes(2), TimeSpan.FromMilliseconds(50));
        using Tensor matrix = ParcelCodec.TensorOf(inbox.Parcels.Single())!;
        Assert.Equal(
            0, matrix.SumOverPieces(
                (start, count) => Enumerable.Range(0, count).Count(i => matrix[start + i].Real != start + i)).Real);
        await ExpectNoMsgAsync(TimeSpan.FromSeconds(1));
    }
}
