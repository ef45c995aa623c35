using System.Diagnostics;
using System.Runtime.ExceptionServices;
using Ttn.Numerics.Threads;

namespace Ttn.Jobs.Batching;

/// <summary>
/// Deals out batches to lanes as they come free, and takes them back in order, each exactly once. The clock sizes the batches,
/// which changes no result. If a lane fails without being lost it just stops: the job then goes on alone from the last batch that
/// was taken, and meets the error itself, or has the memory that the lanes lacked.
/// </summary>
/// <param name="first">The first piece.</param>
/// <param name="end">The piece after the last.</param>
/// <param name="take">Gets the next batch, and says whether it is of use. What it throws ends the job.</param>
internal sealed class Dealer(long first, long end, Func<IBatch, bool> take)
{
    /// <summary>A batch that has lost this many lanes may be what kills them.</summary>
    private const int MostLosses = 3;

    /// <summary>Long beside a round trip to a worker, and short beside a job that is worth the lanes.</summary>
    private static readonly TimeSpan Aim = TimeSpan.FromSeconds(0.25);

    private readonly Lock gate = new();
    private readonly Queue<Share> orphans = new();
    private readonly Dictionary<long, (long End, IBatch Batch)> early = [];
    private TaskCompletionSource changed = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private (long Dealt, long Taken) pieces = (first, first);
    private int lanes;
    private bool hasStopped;
    private ExceptionDispatchInfo? takerFailure;

    private bool IsOver => hasStopped || pieces.Taken == end;

    public async Task RunAsync(
        Func<CancellationToken, IAsyncEnumerable<ILane>> open, ComputeThreads threads, CancellationToken cancellation)
    {
        using var over = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        List<Task> working = [];
        try
        {
            await foreach (ILane lane in open(over.Token))
            {
                Interlocked.Increment(ref lanes);
                working.Add(threads.RunAsync(() => WorkAsync(lane, over)));
            }
        }
        catch (OperationCanceledException) when (over.IsCancellationRequested)
        {
            // No more lanes are needed.
        }
        catch
        {
            await over.CancelAsync();
            throw;
        }
        finally
        {
            await Task.WhenAll(working);
        }

        takerFailure?.Throw();
        cancellation.ThrowIfCancellationRequested();
    }

    private async Task<bool> WorkAsync(ILane lane, CancellationTokenSource over)
    {
        await using ILane own = lane;
        Share? share = null;
        try
        {
            for (long size = 1; (share = await NextAsync(size, over.Token)) is not null;)
            {
                long started = Stopwatch.GetTimestamp();
                Finish(share, await lane.DoAsync(share.First, share.End));
                size = Math.Clamp((long)((share.End - share.First) * (Aim / Stopwatch.GetElapsedTime(started))), 1, 2 * size);
            }
        }
        catch (LaneLostException lost) when (!lost.WasAtWork || share!.Losses + 1 < MostLosses)
        {
            Change(() => orphans.Enqueue(share! with { Losses = share.Losses + (lost.WasAtWork ? 1 : 0) }));
            Interlocked.Decrement(ref lanes);
            return false;
        }
        catch (Exception error)
        {
            if (!over.IsCancellationRequested)
                Serilog.Log.Debug(error, "A batch has failed");
            Change(() => hasStopped = true);
        }

        await over.CancelAsync();
        return true;
    }

    /// <summary>Null once it is over. A lane with nothing to do waits, since another may yet be lost.</summary>
    private async Task<Share?> NextAsync(long size, CancellationToken cancellation)
    {
        while (true)
        {
            Task next;
            lock (gate)
            {
                if (IsOver)
                    return null;
                if (orphans.TryDequeue(out Share? orphan))
                    return orphan;

                // The last batches shrink, so that the lanes end together.
                if (end - pieces.Dealt is > 0 and long left)
                    return new Share(pieces.Dealt, pieces.Dealt += Math.Min(size, 1 + left / (2 * lanes + 1)));
                next = changed.Task;
            }

            await next.WaitAsync(cancellation);
        }
    }

    private void Finish(Share share, IBatch batch) => Change(() =>
    {
        early.Add(share.First, (share.End, batch));
        try
        {
            while (!hasStopped && early.Remove(pieces.Taken, out (long End, IBatch Batch) next))
                (hasStopped, pieces.Taken) = (!take(next.Batch), next.End);
        }
        catch (Exception error)
        {
            (hasStopped, takerFailure) = (true, ExceptionDispatchInfo.Capture(error));
        }
    });

    private void Change(Action change)
    {
        lock (gate)
        {
            change();
            changed.SetResult();
            changed = new(TaskCreationOptions.RunContinuationsAsynchronously);
        }
    }

    private sealed record Share(long First, long End, int Losses = 0);
}
