using System.Threading.Channels;
using Ttn.Cluster.Links;
using Ttn.Cluster.Members;
using Ttn.Cluster.Queue;
using Ttn.Cluster.Wire;
using Ttn.Engine.Hosting;
using Ttn.Engine.Protocol;
using Ttn.Planning.Costs;
using Ttn.Planning.Placing;

namespace Ttn.Cluster.Roles;

/// <summary>The line to nodes that are placed on workers. It fails as soon as one of those workers is lost.</summary>
internal sealed class ClusterRun : IRunLink, IRemoteWork
{
    private readonly Channel<NodeReply> replies = Channel.CreateUnbounded<NodeReply>(
        new UnboundedChannelOptions { SingleReader = true });
    private readonly PostOffice post;
    private readonly Prediction plan;
    private readonly Placement placement;
    private readonly OpenRun layout;
    private readonly Dictionary<Peer, Progress> parts;
    private readonly Action<ClusterRun> ended;

    /// <summary>The latest stable workers, and those for which the gain was last worked out.</summary>
    private volatile IReadOnlyList<Worker> offered;
    private (Peer[] Workers, double Gain) weighed;

    public ClusterRun(PostOffice post, Tenant tenant, Prediction plan, IReadOnlyList<Worker> workers, Action<ClusterRun> ended)
    {
        (this.post, this.plan, this.ended, offered) = (post, plan, ended, workers);
        placement = PlaceOn(workers);
        LeastBudget = workers.Min(worker => worker.Vitals.MemoryBudget);
        layout = new OpenRun(
            Random.Shared.NextInt64(), tenant, [.. workers.Select(worker => worker.Peer)], placement.WorkerOf, placement.ShardOf);
        weighed = (layout.Workers, 0);
        Worker[] used = [.. placement.WorkerOf.Distinct().Select(index => workers[index])];
        parts = used.ToDictionary(worker => worker.Peer, _ => new Progress());
        Backend = string.Join('+', used.Select(worker => worker.Vitals.Backend).Distinct().Order());
    }

    public long Id => layout.Run;

    public string Backend { get; }

    public long LeastBudget { get; }

    public ChannelReader<NodeReply> Replies => replies.Reader;

    public double GainOfMoving
    {
        get
        {
            IReadOnlyList<Worker> workers = offered;
            if (!workers.All(worker => worker.Vitals.SharesData))
                return 0;
            if (workers.Any(worker => !weighed.Workers.Contains(worker.Peer)))
                weighed = ([.. workers.Select(worker => worker.Peer)], 1 - PlaceOn(workers).Seconds / placement.Seconds);
            return weighed.Gain;
        }
    }

    /// <summary>Has the workers create their nodes.</summary>
    public async Task OpenAsync(CancellationToken cancellation)
    {
        foreach (Peer worker in parts.Keys)
            post.Send(worker, layout);
        await await Task.WhenAny(Task.WhenAll(parts.Values.Select(part => part.Opened.Task)), replies.Reader.Completion)
            .WaitAsync(cancellation);
    }

    public string? WorkerOf(int node) => layout.Workers[layout.WorkerOf[node]].Name;

    public void Send(int node, NodeMessage message) =>
        post.Send(layout.Workers[layout.WorkerOf[node]], new ToNode(Id, node, message));

    public bool Uses(Peer worker) => parts.ContainsKey(worker);

    public void Receive(Peer from, Parcel parcel)
    {
        if (parcel is ToRun { Reply: var reply })
            replies.Writer.TryWrite(reply);
        else if (parts.TryGetValue(from, out Progress? part))
            (parcel is RunOpened ? part.Opened : part.Closed).TrySetResult();
    }

    public void Check(WorkerList workers)
    {
        offered = workers.IsStable ? workers.Members : offered;
        foreach ((Peer worker, Progress part) in parts)
        {
            if (!workers.Has(worker) && part.Closed.TrySetResult())
                replies.Writer.TryComplete(new WorkerLostException(worker));
        }
    }

    public SubtreeStatus[] SubtreesOf(Peer worker) => [.. Enumerable.Range(0, plan.Tree.NodeCount)
        .Where(node => layout.Workers[layout.WorkerOf[node]] == worker)
        .GroupBy(node => layout.ShardOf[node], (_, nodes) =>
            new SubtreeStatus(nodes.First(), nodes.Count(), nodes.Sum(node => plan.Tree.Qubits(node).Count), layout.Tenant.Job))];

    /// <summary>Waits until each worker has freed its part or is lost, so that the next run has the whole budget.</summary>
    public async ValueTask DisposeAsync()
    {
        foreach (Peer worker in parts.Keys)
            post.Send(worker, new CloseRun(Id));
        await Task.WhenAll(parts.Values.Select(part => part.Closed.Task));
        ended(this);
    }

    private Placement PlaceOn(IReadOnlyList<Worker> workers) =>
        Placement.Of(plan, [.. workers.Select(worker => new Capacity(worker.Vitals.Threads, worker.Vitals.MemoryBudget))]);

    private sealed class Progress
    {
        public TaskCompletionSource Opened { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public TaskCompletionSource Closed { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);
    }
}

/// <summary>A worker that held part of the state has gone.</summary>
internal sealed class WorkerLostException(Peer worker) : Exception($"Worker {worker.Name} was lost");
