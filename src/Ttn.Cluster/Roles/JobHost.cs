using System.Runtime.CompilerServices;
using Akka.Actor;
using Ttn.Cluster.Members;
using Ttn.Cluster.Wire;
using Ttn.Engine.Hosting;
using Ttn.Engine.Storage;
using Ttn.Jobs.Batching;
using Ttn.Numerics.Threads;
using Ttn.Planning.Costs;

namespace Ttn.Cluster.Roles;

/// <summary>
/// A cluster as one job's place for node actors and for lanes. Each run is placed on the workers that are there when it opens.
/// The job is read and planned on a thread of its own, so that it holds up no other.
/// </summary>
internal sealed class JobHost(ClusterHost cluster, Tenant tenant, CancellationToken cancellation)
    : INodeHost, IWorkers, IDisposable
{
    private readonly CancellationTokenSource ending = CancellationTokenSource.CreateLinkedTokenSource(cancellation);

    public ComputeThreads Threads { get; } = new(1, cluster.Threads.Pool);

    public string? DataFolder => cluster.DataFolder;

    public long? ContainerLimit => LastOffered.Members.MinBy(worker => worker.Vitals.MemoryBudget)?.Vitals.ContainerLimit;

    /// <summary>The job's own, which also ends it if it is crowded out.</summary>
    public CancellationToken Cancellation => ending.Token;

    /// <summary>Whether it has lacked memory that it would have had alone. Nothing that it found after that counts.</summary>
    public bool IsCrowdedOut { get; private set; }

    /// <summary>The workers that the latest run could choose from.</summary>
    public WorkerList LastOffered { get; private set; } = new([], true);

    public Task<ActorSystem> SystemAsync() => Task.FromResult(cluster.Actors);

    public async Task<IRunLink> OpenAsync(Prediction plan, CancellationToken cancellation)
    {
        do
        {
            await cluster.Workers.UntilAsync(list => list.Members.Count > 0, Timeout.InfiniteTimeSpan, cancellation);
            LastOffered = await cluster.Workers.UntilAsync(list => list.IsStable, cluster.Membership.WaitForJoining, cancellation)
                ?? cluster.Workers;
        }
        while (LastOffered.Members.Count == 0);

        // Of equal workers, a placement that needs few takes the first.
        var run = new ClusterRun(
            cluster.Post, tenant, plan, [.. LastOffered.Members.OrderBy(worker => cluster.WorkOn(worker.Peer))], cluster.Forget);
        cluster.Add(run, CrowdOut);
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
        for (WorkerList list = cluster.Workers; list.Members.Count == 0 || list.Members.Sum(LanesOn) > 0;)
        {
            foreach (Worker worker in list.Members.Where(worker => LanesOn(worker) > 0 && used.Add(worker.Peer)))
            {
                void Lost() => notify($"Worker {worker.Peer.Name} was lost; its unfinished batches go to the others.");
                var remote = new ClusterErrand(cluster.Post, worker.Peer, errand, LanesOn(worker), Lost, cluster.Forget);
                cluster.Add(remote, CrowdOut);
                foreach (ILane lane in remote.Open(tenant, written, cancellation))
                    yield return lane;
            }

            list = await list.Next.Task.WaitAsync(cancellation);
        }
    }

    public void Dispose()
    {
        Threads.Dispose();
        ending.Dispose();
    }

    private void CrowdOut()
    {
        if (!IsCrowdedOut)
            Serilog.Log.Information("Job {JobId:l} gives way for lack of memory", tenant.Job);
        IsCrowdedOut = true;
        _ = ending.CancelAsync();
    }
}
