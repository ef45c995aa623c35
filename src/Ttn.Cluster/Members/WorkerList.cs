using Ttn.Cluster.Wire;

namespace Ttn.Cluster.Members;

/// <summary>A worker in the cluster, as it last described itself.</summary>
internal sealed record Worker(Peer Peer, Vitals Vitals);

/// <summary>The workers at one moment. The <see cref="Roster"/> makes a new list for each change.</summary>
/// <param name="Members">Those that have joined and not been given up, the oldest first.</param>
/// <param name="IsStable">Whether none is on its way in, or in doubt.</param>
internal sealed record WorkerList(IReadOnlyList<Worker> Members, bool IsStable)
{
    /// <summary>Gives the list that replaces this one.</summary>
    public TaskCompletionSource<WorkerList> Next { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public bool Has(Peer peer) => Members.Any(worker => worker.Peer == peer);

    /// <summary>This list or the first later one that satisfies the condition; null if none does in time.</summary>
    public async Task<WorkerList?> UntilAsync(Func<WorkerList, bool> condition, TimeSpan patience, CancellationToken cancellation)
    {
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        deadline.CancelAfter(patience);
        try
        {
            WorkerList list = this;
            while (!condition(list))
                list = await list.Next.Task.WaitAsync(deadline.Token);
            return list;
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            return null;
        }
    }
}
