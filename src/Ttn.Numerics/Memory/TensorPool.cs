namespace Ttn.Numerics.Memory;

/// <summary>
/// Native memory for tensors under one budget. Returned blocks are kept for reuse, within the same budget. Threads that work
/// side by side each keep their own small blocks, which are then still in that core's cache and need no shared lock.
/// </summary>
internal sealed class TensorPool(long budget, NativeAllocator? allocator = null)
{
    private const long ResizedFrom = 256 << 10, LargestOfThread = 256 << 10, MostOfThread = 8 << 20;

    private readonly long idleLimit = Math.Clamp(budget / 16, 64 << 20, 192 << 20);

    private readonly NativeAllocator allocator = allocator ?? new NativeAllocator();
    private readonly IdleBlocks idle = new();

    /// <summary>Each is its own lock, which may be taken while <see cref="gate"/> is held.</summary>
    private readonly IdleBlocks?[] ofThreads = new IdleBlocks[PerThread.Slots];
    private readonly Lock gate = new();

    /// <summary>Bytes that are rented, or that threads keep.</summary>
    private long handedOut;

    public long Budget => budget;

    /// <summary>Bytes rented and not yet returned.</summary>
    public long Used
    {
        get
        {
            long used = handedOut;
            foreach (IdleBlocks? kept in ofThreads)
                used -= kept?.Bytes ?? 0;
            return used;
        }
    }

    /// <summary>The most that <see cref="Used"/> has been. A small block that a thread rents again does not raise it.</summary>
    public long Peak { get; private set; }

    private IdleBlocks OfThisThread => LazyInitializer.EnsureInitialized(ref ofThreads[PerThread.Slot], static () => new());

    /// <summary>Whether there would be room for so many more bytes, if no others than these were rented.</summary>
    public bool CouldHold(long rented, double wanted) => wanted <= budget && rented + allocator.SizeFor((long)wanted) <= budget;

    public Block Rent(double wanted, Workspace? renter = null)
    {
        if (wanted > budget)
            throw new MemoryBudgetException(Used + wanted, budget);
        long bytes = allocator.SizeFor((long)wanted);
        Block? block = TakeFromThisThread(bytes, renter) ?? TryRent(bytes);
        if (block is null)
            Reclaim();
        block ??= TryRent(bytes) ?? throw new MemoryBudgetException(Used + bytes, Math.Min(budget, Used + bytes - 1));
        (block.Renter = renter)?.Count(bytes);
        return block;
    }

    /// <summary>Gives the system back all idle blocks, and those of tensors that were dropped with an abandoned run.</summary>
    public void Reclaim()
    {
        GC.Collect();
        GC.WaitForPendingFinalizers();
        lock (gate)
            FreeAllIdle();
    }

    private static bool StaysWithThread(long bytes, Workspace? renter) =>
        bytes <= LargestOfThread && renter is { IsShared: true };

    private Block? TakeFromThisThread(long bytes, Workspace? renter)
    {
        if (!StaysWithThread(bytes, renter))
            return null;
        IdleBlocks kept = OfThisThread;
        lock (kept)
            return kept.Take(bytes);
    }

    private Block? TryRent(long bytes)
    {
        lock (gate)
        {
            if ((idle.Take(bytes) ?? TryAllocate(bytes)) is not { } block)
                return null;
            handedOut += bytes;
            Peak = handedOut > Peak ? Math.Max(Peak, Used) : Peak;
            return block;
        }
    }

    private Block? TryAllocate(long bytes)
    {
        if (handedOut + bytes > budget)
            FreeAllIdle();
        if (handedOut + bytes > budget)
            return null;
        if (handedOut + idle.Bytes + bytes > budget)
            idle.Free();
        nint address = ResizeIdle(bytes) is not 0 and var resized ? resized : allocator.Allocate(bytes);
        return address == 0 ? null : new Block(this, address, bytes);
    }

    /// <summary>
    /// The memory of an idle block of a near size, or 0. Growing bonds ask for ever new sizes, and a block that is mapped anew
    /// costs a page fault for every 4 kB.
    /// </summary>
    private nint ResizeIdle(long bytes)
    {
        if (bytes < ResizedFrom || idle.TakeNearest(bytes) is not { } near)
            return 0;
        nint address = allocator.Resize(near.Address, near.Bytes, bytes);
        if (address == 0)
            idle.Add(near);
        else
            near.Abandon();
        return address;
    }

    private void Return(Block block)
    {
        block.Renter?.Count(-block.Bytes);
        if (StaysWithThread(block.Bytes, block.Renter) && TryKeepOnThisThread(block))
            return;
        lock (gate)
        {
            handedOut -= block.Bytes;
            long limit = idleLimit + handedOut / 4;
            if (block.Bytes > limit)
            {
                block.Dispose();
                return;
            }

            if (idle.Bytes + block.Bytes > limit)
                idle.Free();
            idle.Add(block);
        }
    }

    /// <summary>
    /// A thread whose store is full gives it up, since most of it has the sizes of bonds that have grown since.
    /// </summary>
    private bool TryKeepOnThisThread(Block block)
    {
        IdleBlocks kept = OfThisThread;
        lock (kept)
        {
            if (kept.Bytes + block.Bytes <= MostOfThread)
            {
                kept.Add(block);
                return true;
            }
        }

        lock (gate)
        {
            lock (kept)
                handedOut -= kept.MoveTo(idle);
        }

        return false;
    }

    private void FreeAllIdle()
    {
        foreach (IdleBlocks kept in ofThreads.OfType<IdleBlocks>())
        {
            lock (kept)
                handedOut -= kept.MoveTo(idle);
        }

        idle.Free();
    }

    /// <summary>
    /// A piece of native memory. One that is dropped, as in a message to a stopped actor, is freed by its finalizer.
    /// </summary>
    internal sealed class Block(TensorPool pool, nint address, long bytes) : IDisposable
    {
        ~Block()
        {
            lock (pool.gate)
                pool.handedOut -= bytes;
            Renter?.Count(-bytes);
            pool.allocator.Free(address, bytes);
        }

        public Workspace? Renter { get; set; }

        public nint Address => address;

        public long Bytes => bytes;

        public void Return() => pool.Return(this);

        /// <summary>Its memory has gone to another block.</summary>
        public void Abandon()
        {
            address = 0;
            Dispose();
        }

        /// <summary>Frees a block that is no longer rented. Only the pool does this.</summary>
        public void Dispose()
        {
            if (address != 0)
                pool.allocator.Free(address, bytes);
            GC.SuppressFinalize(this);
        }
    }
}
