namespace Ttn.Numerics.Memory;

/// <summary>The memory and the help that numerical code on the current thread draws on.</summary>
/// <param name="pool">Where tensors are rented.</param>
/// <param name="share">Works through the pieces of a kernel with other threads, if there are any.</param>
internal sealed class Workspace(TensorPool pool, Action<int, Action<int>>? share = null)
{
    private static readonly Workspace Unlimited = new(new TensorPool(long.MaxValue));

    [ThreadStatic]
    private static Workspace? current;

    private long used;

    public static Workspace Current => current ?? Unlimited;

    public TensorPool Pool => pool;

    /// <summary>The part of the pool's bytes that were rented here.</summary>
    public long Used => Interlocked.Read(ref used);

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

    public void Count(long bytes) => Interlocked.Add(ref used, bytes);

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
