using System.Runtime.CompilerServices;
using Ttn.Numerics.Memory;
using Ttn.Numerics.Tensors;

namespace Ttn.Numerics.Tests;

public sealed class TensorPoolTests
{
    [Fact]
    public void An_allocation_past_the_budget_is_refused_with_the_amount_and_leaves_the_pool_usable()
    {
        var pool = new TensorPool(1 << 20);
        using Workspace.Scope scope = new Workspace(pool).Enter();
        using var held = Tensor.Rent([1 << 15]);

        MemoryBudgetException refusal = Assert.Throws<MemoryBudgetException>(() => Tensor.Rent([1 << 16]));

        Assert.Equal(3 << 19, refusal.Needed);
        Assert.Throws<MemoryBudgetException>(() => Tensor.Rent([1L << 40, 1L << 40]));
        using var fitting = Tensor.Rent([1 << 15]);
        Assert.Equal(1 << 20, pool.Used);
    }

    [Fact]
    public void Idle_blocks_serve_other_sizes_whole_and_are_counted_at_those()
    {
        var pool = new TensorPool(1 << 26);
        using Workspace.Scope scope = new Workspace(pool).Enter();
        foreach (int length in new[] { 1 << 16, 5 << 14, 7 << 14, 3 << 15, 1 << 16 })
        {
            using var tensor = Tensor.Zeros([length]);
            tensor[length - 1] = length;
            Assert.Equal((Tensor.EntryBytes * length, length), (pool.Used, tensor[length - 1].Real));
        }

        pool.Reclaim();
        Assert.Equal(0, pool.Used);
    }

    [Fact]
    public void Small_blocks_that_other_threads_keep_count_as_free_and_make_way_for_a_large_one()
    {
        var pool = new TensorPool(1 << 24);
        var shared = new Workspace(pool, share: (_, _) => throw new InvalidOperationException());
        using Workspace.Scope scope = shared.Enter();
        foreach (int length in new[] { 1 << 8, 1 << 13, 1 << 8 })
        {
            // The second round returns more than one thread may keep.
            Tensor[] small = [.. Enumerable.Range(0, 100).Select(_ => Tensor.Rent([length]))];
            Assert.Equal((1600L * length, 1600L * length), (pool.Used, shared.Used));
            var other = new Thread(() => Array.ForEach(small, tensor => tensor.Dispose()));
            other.Start();
            other.Join();
            Assert.Equal((0, 0), (pool.Used, shared.Used));
        }

        using var whole = Tensor.Rent([1 << 20]);
        Assert.Throws<MemoryBudgetException>(() => Tensor.Rent([1 << 8]));
    }

    [Fact]
    public void A_dropped_tensor_is_reclaimed()
    {
        var pool = new TensorPool(1 << 20);
        using Workspace.Scope scope = new Workspace(pool).Enter();
        Drop();

        pool.Reclaim();

        Assert.Equal((0, 1 << 19), (pool.Used, pool.Peak));

        [MethodImpl(MethodImplOptions.NoInlining)]
        static void Drop() => Tensor.Rent([1 << 15]);
    }

    [Fact]
    public void A_disposed_tensor_cannot_be_read_and_is_returned_once()
    {
        var pool = new TensorPool(1 << 20);
        using Workspace.Scope scope = new Workspace(pool).Enter();
        var tensor = Tensor.Rent([4]);

        tensor.Dispose();
        tensor.Dispose();

        Assert.Throws<ObjectDisposedException>(() => tensor[0]);
        Assert.Equal(0, pool.Used);
    }
}
