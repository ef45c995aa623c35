namespace Ttn.Numerics.Memory;

/// <summary>The memory and the help that numerical code on the current thread draws on.</summary>
/// <param name="pool">Where tensors are rented.</param>
/// <param name="share">Works through the pieces of a kernel with other threads, if there are any.</param>
internal sealed class Workspace(TensorPool pool, Action<int, Action<int>>? share = null)
{
    /// <summary>So many numbers fill two cache lines, which some processors fetch together.</summary>
    private const int Spacing = 16;

    private static readonly Workspace Unlimited = new(new TensorPool(long.MaxValue));

    [ThreadStatic]
    private static Workspace? current;

    /// <summary>What each thread has rented less what it has returned, at every <see cref="Spacing"/>th place.</summary>
    private readonly long[] used = new long[(PerThread.Slots + 1) * Spacing];

    public static Workspace Current => current ?? Unlimited;

    public TensorPool Pool => pool;

    /// <summary>The part of the pool's bytes that were rented here.</summary>
    public long Used => used.Sum();

    /// <summary>Whether several threads work in it.</summary>
    public bool IsShared => share is not null;

    /// <summary>
    /// Called when only the other workspaces of the pool stand in the way of a tensor, with the number of earlier calls for it.
    /// It says whether to try again.
    /// </summary>
    public Func<int, bool>? MakeRoom { get; set; }

    private Action<int, Action<int>>? Share => share;

    /// <summary>
    /// Runs the pieces of a kernel, on several threads if some are idle. Callers cut work by its size alone, never by the
    /// number of threads, so that every sum has the same order and every result the same bits.
    /// </summary>
    public static void ForEach(int pieces, Action<int> body)
    {
        if (pieces > 1 && Current.Share is { } helped)
        {
            helped(pieces, body);
            return;
        }

        for (int piece = 0; piece < pieces; piece++)
            body(piece);
    }

    public TensorPool.Block Rent(double bytes)
    {
        for (int tries = 0; ; tries++)
        {
            try
            {
                return pool.Rent(bytes, this);
            }
            catch (MemoryBudgetException) when (MakeRoom is not null && pool.CouldHold(Used, bytes))
            {
                if (!MakeRoom(tries))
                    throw;
            }
        }
    }

    public void Count(long bytes) => Interlocked.Add(ref used[(PerThread.Slot + 1) * Spacing], bytes);

    /// <summary>Makes this the current thread's workspace until the scope ends.</summary>
    public Scope Enter()
    {
        var scope = new Scope(current);
        current = this;
        return scope;
    }

    internal readonly struct Scope(Workspace? outer) : IDisposable
    {
        public void Dispose() => current = outer;
    }
}
