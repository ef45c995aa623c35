namespace Ttn.Numerics.Memory;

/// <summary>Blocks that wait to be rented again, by size. The last one to come goes first. The caller holds a lock.</summary>
internal sealed class IdleBlocks
{
    private readonly Dictionary<long, Stack<TensorPool.Block>> bySize = [];

    public long Bytes { get; private set; }

    public void Add(TensorPool.Block block)
    {
        if (!bySize.TryGetValue(block.Bytes, out Stack<TensorPool.Block>? blocks))
            bySize[block.Bytes] = blocks = new Stack<TensorPool.Block>();
        blocks.Push(block);
        Bytes += block.Bytes;
    }

    public TensorPool.Block? Take(long bytes)
    {
        if (!bySize.TryGetValue(bytes, out Stack<TensorPool.Block>? blocks) || !blocks.TryPop(out TensorPool.Block? block))
            return null;
        Bytes -= bytes;
        return block;
    }

    /// <summary>The block whose size is nearest to this one, if it differs by at most a half.</summary>
    public TensorPool.Block? TakeNearest(long bytes)
    {
        long nearest = 0;
        foreach ((long size, Stack<TensorPool.Block> blocks) in bySize)
        {
            if (blocks.Count > 0 && 2 * Math.Abs(size - bytes) <= bytes && Math.Abs(size - bytes) < Math.Abs(nearest - bytes))
                nearest = size;
        }

        return Take(nearest);
    }

    /// <summary>Hands over all blocks, and returns their bytes.</summary>
    public long MoveTo(IdleBlocks other) => Empty(other.Add);

    /// <summary>Gives all blocks back to the system.</summary>
    public void Free() => Empty(static block => block.Dispose());

    private long Empty(Action<TensorPool.Block> take)
    {
        foreach (Stack<TensorPool.Block> blocks in bySize.Values)
        {
            while (blocks.TryPop(out TensorPool.Block? block))
                take(block);
        }

        (long emptied, Bytes) = (Bytes, 0);
        return emptied;
    }
}
