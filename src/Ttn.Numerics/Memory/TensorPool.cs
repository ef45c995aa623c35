namespace Ttn.Numerics.Memory;

/// <summary>Native memory for tensors under one budget. Returned blocks are kept for reuse, within the same budget.</summary>
internal sealed class TensorPool(long budget, NativeAllocator? allocator = null)
{
    private const long ResizedFrom = 256 << 10;

    private readonly long idleLimit = Math.Clamp(budget / 16, 64 << 20, 192 << 20);

    private readonly NativeAllocator allocator = allocator ?? new NativeAllocator();
    private readonly Dictionary<long, Stack<Block>> idle = [];
    private readonly Lock gate = new();
    private long idleBytes;

    public long Budget => budget;

    /// <summary>Bytes rented and not yet returned.</summary>
    public long Used { get; private set; }

    /// <summary>The most that <see cref="Used"/> has been.</summary>
    public long Peak { get; private set; }

    /// <summary>Three quarters of what the machine or container has, which leaves room for the runtime and for others.</summary>
    public static long DefaultBudget()
    {
        // What .NET calls available is the limit of its own heap, which in a container is already only three quarters.
        GCMemoryInfo memory = GC.GetGCMemoryInfo();
        long total = GC.GetConfigurationVariables().GetValueOrDefault("GCHighMemPercent") is long percent and > 0
            ? memory.HighMemoryLoadThresholdBytes / percent * 100
            : memory.TotalAvailableMemoryBytes;
        return total / 4 * 3;
    }

    /// <summary>Whether there would be room for so many more bytes, if no others than these were rented.</summary>
    public bool CouldHold(long rented, double wanted) => wanted <= budget && rented + allocator.SizeFor((long)wanted) <= budget;

    public Block Rent(double wanted, Workspace? renter = null)
    {
        if (wanted > budget)
            throw new MemoryBudgetException(Used + wanted, budget);
        long bytes = allocator.SizeFor((long)wanted);
        if (TryRent(bytes, renter) is { } block)
            return block;
        Reclaim();
        return TryRent(bytes, renter)
            ?? throw new MemoryBudgetException(Used + bytes, Math.Min(budget, Used + bytes - 1));
    }

    /// <summary>Gives the system back all idle blocks, and those of tensors that were dropped with an abandoned run.</summary>
    public void Reclaim()
    {
        GC.Collect();
        GC.WaitForPendingFinalizers();
        lock (gate)
            FreeIdle();
    }

    private Block? TryRent(long bytes, Workspace? renter)
    {
        lock (gate)
        {
            if (idle.TryGetValue(bytes, out Stack<Block>? blocks) && blocks.TryPop(out Block? block))
            {
                idleBytes -= bytes;
            }
            else
            {
                if (Used + bytes > budget)
                    return null;
                if (Used + idleBytes + bytes > budget)
                    FreeIdle();
                nint address = ResizeIdle(bytes) is not 0 and var resized ? resized : allocator.Allocate(bytes);
                if (address == 0)
                    return null;
                block = new Block(this, address, bytes);
            }

            Used += bytes;
            (block.Renter = renter)?.Count(bytes);
            Peak = Math.Max(Peak, Used);
            return block;
        }
    }

    /// <summary>
    /// The memory of an idle block of a near size, or 0. Growing bonds ask for ever new sizes, and a block that is mapped anew
    /// costs a page fault for every 4 kB.
    /// </summary>
    private nint ResizeIdle(long bytes)
    {
        if (bytes < ResizedFrom)
            return 0;
        long nearest = 0;
        foreach ((long size, Stack<Block> blocks) in idle)
        {
            if (blocks.Count > 0 && 2 * Math.Abs(size - bytes) <= bytes && Math.Abs(size - bytes) < Math.Abs(nearest - bytes))
                nearest = size;
        }

        nint address = nearest == 0 ? 0 : allocator.Resize(idle[nearest].Peek().Address, nearest, bytes);
        if (address != 0)
        {
            idle[nearest].Pop().Abandon();
            idleBytes -= nearest;
        }

        return address;
    }

    private void Return(Block block)
    {
        lock (gate)
        {
            Used -= block.Bytes;
            block.Renter?.Count(-block.Bytes);
            long limit = idleLimit + Used / 4;
            if (block.Bytes > limit)
            {
                block.Dispose();
                return;
            }

            if (idleBytes + block.Bytes > limit)
                FreeIdle();
            if (!idle.TryGetValue(block.Bytes, out Stack<Block>? blocks))
                idle[block.Bytes] = blocks = new Stack<Block>();
            blocks.Push(block);
            idleBytes += block.Bytes;
        }
    }

    private void FreeIdle()
    {
        foreach (Stack<Block> blocks in idle.Values)
        {
            while (blocks.TryPop(out Block? block))
                block.Dispose();
        }

        idleBytes = 0;
    }

    /// <summary>
    /// A piece of native memory. One that is dropped, as in a message to a stopped actor, is freed by its finalizer.
    /// </summary>
    internal sealed class Block(TensorPool pool, nint address, long bytes) : IDisposable
    {
        ~Block()
        {
            lock (pool.gate)
                pool.Used -= bytes;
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
