namespace Ttn.Numerics.Threads;

/// <summary>A callback that waits for a compute thread.</summary>
internal readonly record struct PostedWork(SendOrPostCallback Callback, object? State);

/// <summary>The work that one compute thread has posted, in order. Other threads take from it only when they are idle.</summary>
internal sealed class ThreadQueue
{
    private readonly Queue<PostedWork> queue = new();
    private readonly Lock gate = new();

    public void Add(PostedWork work)
    {
        lock (gate)
            queue.Enqueue(work);
    }

    public PostedWork? Take()
    {
        lock (gate)
            return queue.TryDequeue(out PostedWork work) ? work : null;
    }
}
