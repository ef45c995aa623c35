using Serilog;
using Ttn.Engine.Storage;

namespace Ttn.Cluster.Queue;

/// <summary>How long finished jobs are kept, and how many bytes of them; null is no limit.</summary>
internal sealed record KeepLimits(TimeSpan? Age, long? Bytes);

/// <summary>Deletes finished jobs that are over the limits, those that ended first going first.</summary>
internal sealed class Housekeeper(KeepLimits limits, Func<string, long> sizeOf, Func<string, Task> delete)
{
    /// <summary>No job goes for its size sooner than this, so that whoever waits for it can fetch it.</summary>
    public static readonly TimeSpan Grace = TimeSpan.FromSeconds(10);

    private readonly Lock gate = new();
    private readonly Dictionary<string, long> sizes = [];
    private readonly PriorityQueue<string, DateTime> byEnd = new();
    private long total;

    public void Add(JobStatus ended)
    {
        long size = sizeOf(ended.Id);
        lock (gate)
        {
            total += sizes[ended.Id] = size;
            byEnd.Enqueue(ended.Id, ended.Ended ?? ended.Submitted);
        }
    }

    public void Forget(string id)
    {
        lock (gate)
            total -= sizes.Remove(id, out long size) ? size : 0;
    }

    public async Task RunAsync(CancellationToken stop)
    {
        using var timer = new PeriodicTimer(TimeSpan.FromSeconds(1));
        while (await timer.WaitForNextTickAsync(stop))
            await SweepAsync(DateTime.UtcNow);
    }

    public async Task SweepAsync(DateTime now)
    {
        while (NextDue(now) is { } id)
        {
            try
            {
                await delete(id);
            }
            catch (Exception error) when (AtomicFile.IsDiskFault(error))
            {
                Log.Warning("Cannot delete job {JobId:l}: {Reason:l}", id, error.Message);
            }

            Forget(id);
        }
    }

    private string? NextDue(DateTime now)
    {
        lock (gate)
        {
            return byEnd.TryPeek(out _, out DateTime ended)
                && (now - ended > limits.Age || (total > limits.Bytes && now - ended > Grace))
                ? byEnd.Dequeue()
                : null;
        }
    }
}
