using System.Collections.Concurrent;
using Akka.Actor;
using Serilog;
using Ttn.Cluster.Links;
using Ttn.Cluster.Members;
using Ttn.Cluster.Queue;
using Ttn.Cluster.Sharding;
using Ttn.Cluster.Wire;
using Ttn.Numerics.Memory;
using Ttn.Numerics.Threads;

namespace Ttn.Cluster.Roles;

/// <summary>The workers of a cluster, the links to them, and all that jobs have open on them.</summary>
internal sealed class ClusterHost : IRecipient
{
    private readonly ConcurrentDictionary<long, (IRemoteWork Work, Action CrowdOut)> open = new();
    private readonly MemberSystem member;
    private volatile WorkerList workers = new([], true);
    private long lost;

    public ClusterHost(MemberSystem member, ComputeThreads threads, string? dataFolder)
    {
        (this.member, Threads, DataFolder) = (member, threads, dataFolder);
        Membership = MembershipSettings.Of(member.Actors.Settings.Config);

        // As the oldest member it leads the sharding, for which it needs a region, though no shard is ever placed in it.
        NodeSharding.Start(member.Actors, _ => null);
        Post = new PostOffice(member, threads.Workspace, this);
        member.Actors.ActorOf(Roster.Props(member, Publish, () => Interlocked.Increment(ref lost)), Roster.Name);
    }

    /// <summary>Those of the pilots' nodes.</summary>
    public ComputeThreads Threads { get; }

    public string? DataFolder { get; }

    public MembershipSettings Membership { get; }

    public PostOffice Post { get; }

    public ActorSystem Actors => member.Actors;

    public WorkerList Workers => workers;

    /// <summary>How many workers have gone without taking leave.</summary>
    public long Lost => Interlocked.Read(ref lost);

    private IEnumerable<IRemoteWork> Work => open.Values.Select(entry => entry.Work);

    /// <summary>From now on it gets its parcels, and hears of lost workers.</summary>
    public void Add(IRemoteWork work, Action crowdOut)
    {
        open[work.Id] = (work, crowdOut);
        work.Check(workers);
    }

    public void Forget(IRemoteWork ended) => open.TryRemove(ended.Id, out _);

    /// <summary>The runs and errands that a worker has a part in.</summary>
    public int WorkOn(Peer worker) => Work.Count(work => work.Uses(worker));

    public SubtreeStatus[] SubtreesOf(Peer worker) => [.. Work.OfType<ClusterRun>().SelectMany(run => run.SubtreesOf(worker))];

    public void Receive(Peer from, Parcel parcel)
    {
        if (!open.TryGetValue(parcel.Run, out (IRemoteWork Work, Action CrowdOut) entry))
            return;
        if (parcel is CrowdedOut)
            entry.CrowdOut();
        else
            entry.Work.Receive(from, parcel);
    }

    public void Overflow(long run, MemoryBudgetException error) =>
        throw new InvalidDataException("a tensor was sent to the coordinator");

    public void Broken(Peer peer, string reason)
    {
        Log.Error("The link to worker {Worker:l} is broken ({Reason:l}); giving it up", peer.Name, reason);
        member.Cluster.Down(member.AddressOf(peer.Host, peer.Port));
    }

    /// <summary>Makes a list the current one, and fails the runs that have lost a worker by it.</summary>
    public void Publish(WorkerList list)
    {
        Interlocked.Exchange(ref workers, list).Next.SetResult(list);
        foreach (IRemoteWork work in Work)
            work.Check(list);
    }
}
