using System.Collections.Concurrent;
using Akka.Actor;
using Serilog;
using Ttn.Cluster.Links;
using Ttn.Cluster.Members;
using Ttn.Cluster.Wire;
using Ttn.Engine.Hosting;
using Ttn.Engine.Protocol;
using Ttn.Numerics.Memory;
using Ttn.Numerics.Threads;

namespace Ttn.Cluster.Sharding;

/// <summary>The runs and errands that are open on a worker, and the parcels that come for them.</summary>
internal sealed class WorkerRuns : IRecipient
{
    private readonly ConcurrentDictionary<long, HostedRun> runs = new();
    private readonly ConcurrentDictionary<long, IActorRef> keepers = new();
    private readonly ConcurrentDictionary<long, HostedErrand> errands = new();
    private readonly LocalHost local;
    private readonly MemberSystem member;
    private readonly TensorPool pool;
    private readonly string? dataFolder;
    private readonly IActorRef region;
    private readonly PostOffice post;

    public WorkerRuns(MemberSystem member, ComputeThreads threads, string? dataFolder)
    {
        (this.member, pool, this.dataFolder) = (member, threads.Pool, dataFolder);
        local = new LocalHost(threads, member.Actors);
        region = NodeSharding.Start(member.Actors, run => runs.GetValueOrDefault(run));
        post = new PostOffice(member, threads.Workspace, this);
    }

    public void Receive(Peer from, Parcel parcel)
    {
        switch (parcel)
        {
            case OpenRun layout:
                HostedRun opened = runs[layout.Run] = new HostedRun(layout, member.Self, from, post, dataFolder);
                keepers[layout.Run] = member.Actors.ActorOf(RunKeeper.Props(opened, region, () => Forget(layout.Run)));
                break;
            case CloseRun when keepers.TryRemove(parcel.Run, out IActorRef? keeper):
                runs[parcel.Run].Close();
                keeper.Tell(parcel, ActorRefs.NoSender);
                break;
            case OpenErrand errand:
                errands[errand.Run] = new HostedErrand(errand, local, answer => post.Send(from, answer));
                break;
            case DoBatch asked when errands.TryGetValue(parcel.Run, out HostedErrand? errand):
                errand.Do(asked);
                break;
            case CloseRun when errands.TryRemove(parcel.Run, out HostedErrand? errand):
                _ = CloseAsync(errand, () => post.Send(from, new RunClosed(parcel.Run)));
                break;
            case ToNode toNode when runs.TryGetValue(parcel.Run, out HostedRun? run):
                run.Send(toNode.Node, toNode.Message);
                break;
            default:
                ParcelCodec.TensorOf(parcel)?.Dispose();
                break;
        }
    }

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
            _ = errands.TryRemove(id, out HostedErrand? errand) ? CloseAsync(errand, () => { }) : null;
    }

    private static async Task CloseAsync(HostedErrand errand, Action closed)
    {
        await errand.DisposeAsync();
        closed();
    }

    private void Forget(long run)
    {
        runs.TryRemove(run, out _);
        pool.Reclaim();
    }
}
