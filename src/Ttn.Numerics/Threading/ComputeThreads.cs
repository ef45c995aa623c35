using System.Collections.Concurrent;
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

    private readonly ConcurrentQueue<(SendOrPostCallback Callback, object? State)> queue = new();
    private readonly object bell = new();
    private int sleepers;
    private volatile bool disposed;

    public ComputeThreads(int count, TensorPool pool, LinearAlgebra? backend = null)
    {
        Count = count;
        Workspace = new Workspace(pool, backend) { Threads = this };
        for (int i = 0; i < count; i++)
            new Thread(Serve, StackBytes) { IsBackground = true, Name = $"ttn-compute-{i}" }.Start();
    }

    public int Count { get; }

    public Workspace Workspace { get; }

    public override void Post(SendOrPostCallback d, object? state)
    {
        queue.Enqueue((d, state));
        Interlocked.MemoryBarrier();
        if (Volatile.Read(ref sleepers) > 0)
        {
            lock (bell)
                Monitor.Pulse(bell);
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

    /// <summary>Works through the pieces, and lets other threads take some if they get to it in time.</summary>
    public void Share(int pieces, Action<int> body)
    {
        var loop = new SharedLoop(pieces, body);
        for (int helper = 1; helper < Math.Min(Count, pieces); helper++)
            Post(static state => ((SharedLoop)state!).Help(), loop);
        loop.Finish();
    }

    /// <summary>The threads end once the queue is empty.</summary>
    public void Dispose()
    {
        disposed = true;
        lock (bell)
            Monitor.PulseAll(bell);
    }

    private void Serve()
    {
        using Workspace.Scope scope = Workspace.Enter();
        while (!disposed || !queue.IsEmpty)
        {
            if (!TryRunNext())
                AwaitWork();
        }
    }

    private bool TryRunNext()
    {
        if (!queue.TryDequeue(out (SendOrPostCallback Callback, object? State) item))
            return false;
        SetSynchronizationContext(this);
        item.Callback(item.State);
        return true;
    }

    private void AwaitWork()
    {
        for (long until = Stopwatch.GetTimestamp() + SpinTicks; Stopwatch.GetTimestamp() < until; Thread.SpinWait(8))
        {
            if (!queue.IsEmpty)
                return;
        }

        lock (bell)
        {
            Interlocked.Increment(ref sleepers);
            if (queue.IsEmpty && !disposed)
                Monitor.Wait(bell);
            Interlocked.Decrement(ref sleepers);
        }
    }
}
