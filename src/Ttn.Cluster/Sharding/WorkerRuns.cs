using System.Collections.Concurrent;
using Akka.Actor;
using Serilog;
using Ttn.Cluster.Links;
using Ttn.Cluster.Members;
using Ttn.Cluster.Wire;
using Ttn.Engine.Protocol;
using Ttn.Numerics.Memory;
using Ttn.Numerics.Threads;

namespace Ttn.Cluster.Sharding;

/// <summary>The runs and errands that are open on a worker, and the parcels that come for them.</summary>
internal sealed class WorkerRuns : IRecipient, IDisposable
{
    private readonly ConcurrentDictionary<long, HostedRun> runs = new();
    private readonly ConcurrentDictionary<long, IActorRef> keepers = new();
    private readonly ConcurrentDictionary<long, (HostedErrand Errand, Seat Seat)> errands = new();
    private readonly MemberSystem member;
    private readonly Seats seats;
    private readonly string? dataFolder;
    private readonly IActorRef region;
    private readonly PostOffice post;

    public WorkerRuns(MemberSystem member, ComputeThreads threads, string? dataFolder)
    {
        (this.member, seats, this.dataFolder) = (member, new Seats(threads, member.Actors), dataFolder);
        region = NodeSharding.Start(member.Actors, run => runs.GetValueOrDefault(run));
        post = new PostOffice(member, threads.Workspace, this);
    }

    public Traffic[] Sent => post.Sent;

    public bool IsIdle => runs.IsEmpty && errands.IsEmpty;

    public void Receive(Peer from, Parcel parcel)
    {
        switch (parcel)
        {
            case OpenRun layout:
                Seat seat = Sit(layout.Tenant, layout.Run, from);
                HostedRun opened = runs[layout.Run] = new HostedRun(layout, seat, member.Self, from, post, dataFolder);
                keepers[layout.Run] = member.Actors.ActorOf(RunKeeper.Props(opened, region, () => Forget(seat, layout.Run)));
                break;
            case CloseRun when keepers.TryRemove(parcel.Run, out IActorRef? keeper):
                runs[parcel.Run].Close();
                keeper.Tell(parcel, ActorRefs.NoSender);
                break;
            case OpenErrand errand:
                Seat own = Sit(errand.Tenant, errand.Run, from);
                errands[errand.Run] = (new HostedErrand(errand, own.Host, own.Open[errand.Run]), own);
                break;
            case DoBatch asked when errands.TryGetValue(parcel.Run, out (HostedErrand Errand, Seat) hosted):
                hosted.Errand.Do(asked);
                break;
            case CloseRun:
                _ = CloseErrandAsync(parcel.Run, from);
                break;
            case ToNode toNode when runs.TryGetValue(parcel.Run, out HostedRun? run):
                run.Send(toNode.Node, toNode.Message);
                break;
            default:
                ParcelCodec.TensorOf(parcel)?.Dispose();
                break;
        }
    }

    public Workspace? WorkspaceOf(long run) => runs.GetValueOrDefault(run)?.Seat.Host.Threads.Workspace;

    public void Overflow(long run, MemoryBudgetException error) =>
        runs.GetValueOrDefault(run)?.Reply(new NodeOutOfMemory(0, error.Needed, error.Budget));

    public void Broken(Peer peer, string reason)
    {
        Log.Error("The link to {Peer:l} is broken ({Reason:l}); leaving the cluster to join afresh", peer.Name, reason);
        member.Cluster.Down(member.Cluster.SelfAddress);
    }

    /// <summary>The worker is going: its nodes drop their work, and say nothing as they are stopped.</summary>
    public void Abandon()
    {
        foreach (HostedRun run in runs.Values)
            run.Close();
        foreach (long id in errands.Keys)
            _ = CloseErrandAsync(id, coordinator: null);
    }

    /// <summary>Once its actor system has ended.</summary>
    public void Dispose() => seats.Dispose();

    private Seat Sit(Tenant tenant, long run, Peer coordinator)
    {
        Seat seat = seats.Of(tenant);
        seat.Open[run] = parcel => post.Send(coordinator, parcel);
        return seat;
    }

    private async Task CloseErrandAsync(long id, Peer? coordinator)
    {
        if (!errands.TryRemove(id, out (HostedErrand Errand, Seat Seat) hosted))
            return;
        await hosted.Errand.DisposeAsync();
        Forget(hosted.Seat, id);
        if (coordinator is not null)
            post.Send(coordinator, new RunClosed(id));
    }

    private void Forget(Seat seat, long run)
    {
        runs.TryRemove(run, out _);
        seats.Leave(seat, run);
    }
}
