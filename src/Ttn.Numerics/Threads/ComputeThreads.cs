using System.Diagnostics;
using System.Runtime.CompilerServices;
using Ttn.Numerics.Algebra;
using Ttn.Numerics.Memory;

namespace Ttn.Numerics.Threads;

/// <summary>
/// The one owner of the cores. Its threads run the node actors and a job's own code; a thread with nothing else to do
/// helps another with a large kernel. So the cores are busy whether the work is many nodes or one. Short work stays with the
/// thread that posts it unless another is idle, so independent runs each keep their tensors in one core's cache.
/// </summary>
internal sealed class ComputeThreads : SynchronizationContext, IDisposable
{
    private const int StackBytes = 16 << 20;

    /// <summary>Waking a thread costs more than a step on small tensors, so an idle one stays awake for 100 µs.</summary>
    private static readonly long SpinTicks = Stopwatch.Frequency / 10_000;

    /// <summary>The set to which the current thread belongs, and that thread's own queue.</summary>
    [ThreadStatic]
    private static (ComputeThreads Owner, ThreadQueue Queue) serving;

    /// <summary>Ranked work, and all that other threads post.</summary>
    private readonly PriorityQueue<PostedWork, (long Rank, long Order)> shared = new();
    private readonly ThreadQueue[] queues;
    private readonly List<SharedLoop> loops = [];
    private readonly object gate = new();
    private readonly LinearAlgebra? backend;
    private long posted;

    /// <summary>Counts posts and shared loops, so that an idle thread can watch for one without the lock.</summary>
    private int arrivals;

    /// <summary>The work in the shared queue that has no rank.</summary>
    private volatile int unranked;

    /// <summary>The threads that are looking for work, and those of them that are asleep.</summary>
    private int idle, sleepers;
    private bool disposed;

    public ComputeThreads(int count, TensorPool pool, LinearAlgebra? backend = null)
    {
        (Count, this.backend) = (count, backend);
        Workspace = new Workspace(pool, count > 1 ? Share : null);
        queues = [.. Enumerable.Range(0, count).Select(_ => new ThreadQueue())];
        foreach ((int i, ThreadQueue queue) in queues.Index())
            new Thread(() => Serve(queue), StackBytes) { IsBackground = true, Name = $"ttn-compute-{i}" }.Start();
    }

    public int Count { get; }

    public Workspace Workspace { get; }

    public TensorPool Pool => Workspace.Pool;

    public LinearAlgebra Backend => backend ?? LinearAlgebra.Default;

    public override void Post(SendOrPostCallback d, object? state) => Post(d, state, rank: 0);

    /// <summary>Queues work behind all that has a lower rank.</summary>
    public void Post(SendOrPostCallback work, object? state, long rank)
    {
        if (rank == 0 && serving.Owner == this)
        {
            serving.Queue.Add(new PostedWork(work, state));
        }
        else
        {
            lock (gate)
            {
                shared.Enqueue(new PostedWork(work, state), (rank, posted++));
                unranked += rank == 0 ? 1 : 0;
            }
        }

        Announce(toAll: false);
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
            loops.Add(loop);
        Announce(toAll: true);
        loop.Help();
        lock (gate)
            loops.Remove(loop);
        loop.Finish();
    }

    /// <summary>
    /// Tells idle threads of work that has just been queued. While all are busy, it writes nothing that they share.
    /// </summary>
    private void Announce(bool toAll)
    {
        // A thread counts itself as idle before it looks at the queues, so either it sees the work or this sees it.
        Interlocked.MemoryBarrier();
        if (Volatile.Read(ref idle) == 0)
            return;
        Interlocked.Increment(ref arrivals);
        if (Volatile.Read(ref sleepers) == 0)
            return;
        lock (gate)
        {
            if (toAll)
                Monitor.PulseAll(gate);
            else
                Monitor.Pulse(gate);
        }
    }

    private void Serve(ThreadQueue own)
    {
        using Workspace.Scope scope = Workspace.Enter();
        LinearAlgebra.Use(backend);
        serving = (this, own);
        while (TryRunNext(own))
        {
            // The work is a local of that method, so an idle thread keeps nothing of it alive.
        }
    }

    /// <summary>Waits for work and does it. Returns false once the threads are disposed and there is none.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private bool TryRunNext(ThreadQueue own)
    {
        if (((unranked > 0 ? TakeShared() : null) ?? own.Take() ?? WaitForWork()) is not { } work)
            return false;
        SetSynchronizationContext(this);
        work.Callback(work.State);
        return true;
    }

    private PostedWork? WaitForWork()
    {
        Interlocked.Increment(ref idle);
        try
        {
            while (true)
            {
                int seen = Volatile.Read(ref arrivals);
                if ((TakeShared() ?? TakeFromOthers()) is { } work)
                    return work;
                if (!TryWaitForArrival(seen))
                    return null;
            }
        }
        finally
        {
            Interlocked.Decrement(ref idle);
        }
    }

    private bool TryWaitForArrival(int seen)
    {
        for (long until = Stopwatch.GetTimestamp() + SpinTicks; Stopwatch.GetTimestamp() < until; Thread.SpinWait(8))
        {
            if (Volatile.Read(ref arrivals) != seen)
                return true;
        }

        lock (gate)
        {
            Interlocked.Increment(ref sleepers);
            bool isQuiet = Volatile.Read(ref arrivals) == seen, ends = isQuiet && disposed;
            if (isQuiet && !ends)
                Monitor.Wait(gate);
            Interlocked.Decrement(ref sleepers);
            return !ends;
        }
    }

    private PostedWork? TakeShared()
    {
        lock (gate)
        {
            if (!shared.TryDequeue(out PostedWork work, out (long Rank, long) priority))
                return null;
            unranked -= priority.Rank == 0 ? 1 : 0;
            return work;
        }
    }

    /// <summary>Work that another thread has queued for itself, or else pieces of its kernel.</summary>
    private PostedWork? TakeFromOthers()
    {
        foreach (ThreadQueue queue in queues)
        {
            if (queue.Take() is { } work)
                return work;
        }

        lock (gate)
        {
            return loops.Find(static loop => loop.HasPieces) is { } open
                ? new PostedWork(static loop => ((SharedLoop)loop!).Help(), open)
                : null;
        }
    }
}
