using System.Diagnostics;
using Ttn.Numerics.Algebra;
using Ttn.Numerics.Memory;

namespace Ttn.Numerics.Threads;

/// <summary>
/// The one owner of the cores. Its threads run the node actors and a job's own code; a thread with nothing else to do
/// helps another with a large kernel. So the cores are busy whether the work is many nodes or one.
/// </summary>
internal sealed class ComputeThreads : SynchronizationContext, IDisposable
{
    private const int StackBytes = 16 << 20;

    /// <summary>Waking a thread costs more than a step on small tensors, so an idle one stays awake for 100 µs.</summary>
    private static readonly long SpinTicks = Stopwatch.Frequency / 10_000;

    private readonly PriorityQueue<(SendOrPostCallback Callback, object? State), (long Rank, long Order)> queue = new();
    private readonly List<SharedLoop> loops = [];
    private readonly object gate = new();
    private readonly LinearAlgebra? backend;
    private long posted;

    /// <summary>Counts posts and shared loops, so that an idle thread can watch for one without the lock.</summary>
    private volatile int arrivals;
    private int sleepers;
    private bool disposed;

    public ComputeThreads(int count, TensorPool pool, LinearAlgebra? backend = null)
    {
        (Count, this.backend) = (count, backend);
        Workspace = new Workspace(pool, count > 1 ? Share : null);
        for (int i = 0; i < count; i++)
            new Thread(Serve, StackBytes) { IsBackground = true, Name = $"ttn-compute-{i}" }.Start();
    }

    public int Count { get; }

    public Workspace Workspace { get; }

    public TensorPool Pool => Workspace.Pool;

    public LinearAlgebra Backend => backend ?? LinearAlgebra.Default;

    public override void Post(SendOrPostCallback d, object? state) => Post(d, state, rank: 0);

    /// <summary>Queues work behind all that has a lower rank.</summary>
    public void Post(SendOrPostCallback work, object? state, long rank)
    {
        lock (gate)
        {
            queue.Enqueue((work, state), (rank, posted++));
            arrivals++;
            if (sleepers > 0)
                Monitor.Pulse(gate);
        }
    }

    /// <summary>
    /// Runs asynchronous code on these threads; it comes back to them after each await. It logs as its caller does.
    /// </summary>
    public Task<T> RunAsync<T>(Func<Task<T>> work)
    {
        var started = new TaskCompletionSource<Task<T>>();
        ExecutionContext? callers = ExecutionContext.Capture();
        ContextCallback start = _ => started.SetResult(Guarded());
        Post(callers is null ? start.Invoke : _ => ExecutionContext.Run(callers, start, null), null);
        return started.Task.Unwrap();

        async Task<T> Guarded() => await work();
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

    /// <summary>Works through the pieces, and lets threads that have nothing else to do take some.</summary>
    private void Share(int pieces, Action<int> body)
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

    private void Serve()
    {
        using Workspace.Scope scope = Workspace.Enter();
        LinearAlgebra.Use(backend);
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
        item.Callback(item.State);
        return true;
    }
}
