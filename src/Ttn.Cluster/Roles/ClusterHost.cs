using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using Akka.Actor;
using Serilog;
using Ttn.Cluster.Links;
using Ttn.Cluster.Members;
using Ttn.Cluster.Queue;
using Ttn.Cluster.Sharding;
using Ttn.Cluster.Wire;
using Ttn.Engine.Hosting;
using Ttn.Engine.Storage;
using Ttn.Jobs.Batching;
using Ttn.Numerics.Memory;
using Ttn.Numerics.Threads;
using Ttn.Planning.Costs;

namespace Ttn.Cluster.Roles;

/// <summary>
/// The workers of a cluster as a place for node actors and for lanes. Each run is placed on those that are there when it opens.
/// </summary>
internal sealed class ClusterHost : INodeHost, IWorkers, IRecipient
{
    private readonly ConcurrentDictionary<long, IRemoteWork> runs = new();
    private readonly MemberSystem member;
    private readonly PostOffice post;
    private volatile WorkerList workers = new([], true);

    public ClusterHost(MemberSystem member, ComputeThreads threads, string? dataFolder)
    {
        (this.member, Threads, DataFolder) = (member, threads, dataFolder);
        Membership = MembershipSettings.Of(member.Actors.Settings.Config);

        // As the oldest member it leads the sharding, for which it needs a region, though no shard is ever placed in it.
        NodeSharding.Start(member.Actors, _ => null);
        post = new PostOffice(member, threads.Workspace, this);
        member.Actors.ActorOf(Roster.Props(member, Publish), Roster.Name);
    }

    public ComputeThreads Threads { get; }

    public string? DataFolder { get; }

    public MembershipSettings Membership { get; }

    public WorkerList Workers => workers;

    /// <summary>The workers that the latest run could choose from.</summary>
    public WorkerList LastOffered { get; private set; } = new([], true);

    public Task<ActorSystem> SystemAsync() => Task.FromResult(member.Actors);

    public async Task<IRunLink> OpenAsync(Prediction plan, CancellationToken cancellation)
    {
        do
        {
            await workers.UntilAsync(list => list.Members.Count > 0, Timeout.InfiniteTimeSpan, cancellation);
            LastOffered = await workers.UntilAsync(list => list.IsStable, Membership.WaitForJoining, cancellation) ?? workers;
        }
        while (LastOffered.Members.Count == 0);

        var run = new ClusterRun(post, plan, LastOffered.Members, Forget);
        runs[run.Id] = run;
        run.Check(workers);
        try
        {
            await run.OpenAsync(cancellation);
            return run;
        }
        catch
        {
            await run.DisposeAsync();
            throw;
        }
    }

    public async IAsyncEnumerable<ILane> LanesAsync(
        IErrand errand, long entries, Action<string> notify, [EnumeratorCancellation] CancellationToken cancellation)
    {
        int LanesOn(Worker worker) => Lanes.Within(worker.Vitals.Threads, worker.Vitals.MemoryBudget, entries);
        (byte[] written, HashSet<Peer> used) = (BinaryFields.Bytes(errand.Write), []);
        for (WorkerList list = workers; list.Members.Count == 0 || list.Members.Sum(LanesOn) > 0;)
        {
            foreach (Worker worker in list.Members.Where(worker => LanesOn(worker) > 0 && used.Add(worker.Peer)))
            {
                void Lost() => notify($"Worker {worker.Peer.Name} was lost; its unfinished batches go to the others.");
                var remote = new ClusterErrand(post, worker.Peer, errand, LanesOn(worker), Lost, Forget);
                runs[remote.Id] = remote;
                remote.Check(workers);
                foreach (ILane lane in remote.Open(written, cancellation))
                    yield return lane;
            }

            list = await list.Next.Task.WaitAsync(cancellation);
        }
    }

    public SubtreeStatus[] SubtreesOf(Peer worker) =>
        [.. runs.Values.OfType<ClusterRun>().SelectMany(run => run.SubtreesOf(worker))];

    public void Receive(Peer from, Parcel parcel) => runs.GetValueOrDefault(parcel.Run)?.Receive(from, parcel);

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
        foreach (IRemoteWork run in runs.Values)
            run.Check(list);
    }

    private void Forget(IRemoteWork ended) => runs.TryRemove(ended.Id, out _);
}
