using System.Diagnostics;
using Ttn.Numerics.Backends;
using Ttn.Numerics.Memory;

namespace Ttn.Numerics.Threading;

/// <summary>
/// The one owner of the cores. Its threads run the node actors and a job's own code; a thread with nothing else to do
/// helps another with a large kernel. So the cores are busy whether the work is many nodes or one.
/// </summary>
internal sealed class ComputeThreads : SynchronizationContext, IDisposable
{
    private const int StackBytes = 16 << 20;

    /// <summary>Waking a thread costs more than a step on small tensors, so an idle one stays awake for 100 µs.</summary>
    private static readonly long SpinTicks = Stopwatch.Frequency / 10_000;

    [ThreadStatic]
    private static long nextRank;

    private readonly PriorityQueue<(SendOrPostCallback Callback, object? State), (long Rank, long Order)> queue = new();
    private readonly List<SharedLoop> loops = [];
    private readonly object gate = new();
    private long posted;

    /// <summary>Counts posts and shared loops, so that an idle thread can watch for one without the lock.</summary>
    private volatile int arrivals;
    private int sleepers;
    private bool disposed;

    public ComputeThreads(int count, TensorPool pool, LinearAlgebra? backend = null)
    {
        Count = count;
        Workspace = new Workspace(pool, backend) { Threads = this };
        for (int i = 0; i < count; i++)
            new Thread(Serve, StackBytes) { IsBackground = true, Name = $"ttn-compute-{i}" }.Start();
    }

    public int Count { get; }

    public Workspace Workspace { get; }

    /// <summary>The next thing that this thread posts waits for all work of a lower rank. Everything else has rank 0.</summary>
    public static void RankNextPost(long rank) => nextRank = rank;

    public override void Post(SendOrPostCallback d, object? state)
    {
        lock (gate)
        {
            queue.Enqueue((d, state), (nextRank, posted++));
            nextRank = 0;
            arrivals++;
            if (sleepers > 0)
                Monitor.Pulse(gate);
        }
    }

    /// <summary>Runs asynchronous code on these threads; it comes back to them after each await.</summary>
    public Task<T> RunAsync<T>(Func<Task<T>> work)
    {
        var started = new TaskCompletionSource<Task<T>>();
        Post(_ => started.SetResult(Guarded()), null);
        return started.Task.Unwrap();

        async Task<T> Guarded() => await work();
    }

    /// <summary>Works through the pieces, and lets threads that have nothing else to do take some.</summary>
    public void Share(int pieces, Action<int> body)
    {
        var loop = new SharedLoop(pieces, body);
        lock (gate)
        {
            loops.Add(loop);
            arrivals++;
            if (sleepers > 0)
                Monitor.PulseAll(gate);
        }

        loop.Help();
        lock (gate)
            loops.Remove(loop);
        loop.Finish();
    }

    /// <summary>The threads end once nothing is left to do.</summary>
    public void Dispose()
    {
        lock (gate)
        {
            disposed = true;
            Monitor.PulseAll(gate);
        }
    }

    private void Serve()
    {
        using Workspace.Scope scope = Workspace.Enter();
        while (true)
        {
            int seen = arrivals;
            if (TryRunNext())
                continue;
            for (long until = Stopwatch.GetTimestamp() + SpinTicks; arrivals == seen && Stopwatch.GetTimestamp() < until;)
                Thread.SpinWait(8);
            lock (gate)
            {
                if (arrivals != seen)
                    continue;
                if (disposed)
                    return;
                sleepers++;
                Monitor.Wait(gate);
                sleepers--;
            }
        }
    }

    private bool TryRunNext()
    {
        (SendOrPostCallback Callback, object? State) item;
        lock (gate)
        {
            if (!queue.TryDequeue(out item, out _))
            {
                if (loops.Find(static loop => loop.HasPieces) is not { } open)
                    return false;
                item = (static loop => ((SharedLoop)loop!).Help(), open);
            }
        }

        SetSynchronizationContext(this);
        nextRank = 0;
        item.Callback(item.State);
        return true;
    }
}
