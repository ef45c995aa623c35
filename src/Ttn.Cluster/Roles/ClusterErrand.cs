using Ttn.Cluster.Links;
using Ttn.Cluster.Members;
using Ttn.Cluster.Wire;
using Ttn.Engine.Storage;
using Ttn.Jobs.Batching;
using Ttn.Jobs.Results;

namespace Ttn.Cluster.Roles;

/// <summary>An errand on one worker, and the line to its lanes there. It is closed with the last of them.</summary>
/// <param name="post">The coordinator's links.</param>
/// <param name="worker">Where the lanes are.</param>
/// <param name="errand">Reads their batches.</param>
/// <param name="laneCount">How many there are.</param>
/// <param name="lost">Called if the worker is lost before that.</param>
/// <param name="ended">Called once it is closed.</param>
internal sealed class ClusterErrand(
    PostOffice post, Peer worker, IErrand errand, int laneCount, Action lost, Action<IRemoteWork> ended) : IRemoteWork
{
    private readonly TaskCompletionSource<byte[]>?[] asked = new TaskCompletionSource<byte[]>?[laneCount];
    private readonly TaskCompletionSource closed = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private int disposed;

    public long Id { get; } = Random.Shared.NextInt64();

    /// <summary>Sends the errand, as it was written.</summary>
    public ILane[] Open(Tenant tenant, byte[] written, CancellationToken cancellation)
    {
        post.Send(worker, new OpenErrand(Id, tenant, written));
        return [.. Enumerable.Range(0, asked.Length).Select(number => new Lane(this, number, cancellation))];
    }

    public bool Uses(Peer other) => other == worker;

    public void Receive(Peer from, Parcel parcel)
    {
        if (parcel is BatchDone done)
            asked[done.Lane]?.TrySetResult(done.Batch);
        else
            closed.TrySetResult();
    }

    public void Check(WorkerList workers)
    {
        if (!workers.Has(worker) && closed.TrySetResult() && disposed < asked.Length)
            lost();
    }

    private async Task<IBatch> DoAsync(DoBatch request, CancellationToken cancellation)
    {
        Task<byte[]> answer = (asked[request.Lane] = new(TaskCreationOptions.RunContinuationsAsynchronously)).Task;
        bool wasThere = !closed.Task.IsCompleted;
        post.Send(worker, request);
        await Task.WhenAny(answer, closed.Task).WaitAsync(cancellation);
        return !answer.IsCompleted ? throw new LaneLostException(wasThere)
            : await answer is { Length: > 0 } batch ? BinaryFields.Parse(batch, errand.ReadBatch)
            : throw new JobFailedException($"a batch failed on worker {worker.Name}");
    }

    /// <summary>The last lane waits until the worker has freed their memory, or is lost.</summary>
    private async ValueTask LeaveAsync()
    {
        if (Interlocked.Increment(ref disposed) < asked.Length)
            return;
        post.Send(worker, new CloseRun(Id));
        await closed.Task;
        ended(this);
    }

    private sealed class Lane(ClusterErrand owner, int number, CancellationToken cancellation) : ILane
    {
        public Task<IBatch> DoAsync(long first, long end) => owner.DoAsync(new(owner.Id, number, first, end), cancellation);

        public ValueTask DisposeAsync() => owner.LeaveAsync();
    }
}
