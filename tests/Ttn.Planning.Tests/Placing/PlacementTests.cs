using Ttn.Planning.Costs;
using Ttn.Planning.Placing;
using Ttn.Planning.Trees;
using Ttn.Reference;
using static Ttn.Planning.Tests.Costs.Layouts;

namespace Ttn.Planning.Tests.Placing;

public class PlacementTests
{
    private const long Ample = 1L << 40;

    [Theory]
    [InlineData(2, 0.03)]
    [InlineData(3, 0.05)]
    [InlineData(4, 0.08)]
    public void A_long_job_on_a_chain_is_split_evenly_into_one_shard_a_worker(int workers, double slack)
    {
        Prediction plan = Chain(64, 24, cap: 256);
        var placement = Placement.Of(plan, Equal(workers));

        Assert.All(placement.WorkerWork, work => Assert.InRange(work * workers / plan.Work, 1 - slack, 1 + slack));
        Assert.All(placement.ShardOf, shard => Assert.Equal(0, shard));
        Assert.InRange(placement.Seconds * workers / plan.Work, 1, 1.2);
    }

    [Fact]
    public void Work_follows_threads()
    {
        Prediction plan = Chain(100, 24, cap: 256);

        Assert.InRange(Placement.Of(plan, [new(1, Ample), new(3, Ample)]).WorkerWork[1] / plan.Work, 0.72, 0.78);
    }

    [Fact]
    public void A_job_of_milliseconds_stays_on_one_worker() =>
        Assert.Single(Placement.Of(Chain(30, 4), Equal(3)).WorkerOf.Distinct());

    [Fact]
    public void A_job_of_a_second_is_spread_over_all_workers()
    {
        Prediction plan = Enumerable.Range(1, 200).Select(depth => Chain(60, depth, cap: 32)).First(plan => plan.Work >= 1);

        Assert.Equal(3, Placement.Of(plan, Equal(3)).WorkerOf.Distinct().Count());
    }

    [Fact]
    public void Tight_memory_comes_before_speed()
    {
        Prediction plan = Chain(200, 16, cap: 128);
        long whole = (long)Placement.Of(plan, Equal(1)).WorkerBytes[0];
        Capacity[] workers = [new(4, whole / 4), new(1, whole / 2), new(1, whole / 2)];
        var placement = Placement.Of(plan, workers);

        Assert.All(workers.Zip(placement.WorkerBytes), pair => Assert.InRange(pair.Second, 1, pair.First.MemoryBytes));
    }

    [Fact]
    public void What_cannot_fit_is_shared_out_by_budget()
    {
        var placement = Placement.Of(Chain(200, 16, cap: 128), [new(1, 1000), new(1, 3000)]);

        Assert.InRange(placement.WorkerBytes[1] / placement.WorkerBytes[0], 2.8, 3.2);
    }

    [Fact]
    public void The_cut_moves_to_a_light_edge_nearby()
    {
        Tree tree = ChainTree.Of(100);
        double[] traffic = Each(tree, 1e8);
        traffic[tree.NodeOf(47)] = 1;
        var placement = Placement.Of(Uniform(tree) with { EdgeTraffic = traffic }, Equal(2));

        Assert.Equal(48, placement.WorkerOf.Count(worker => worker == 0));
    }

    [Fact]
    public void Steps_that_wait_for_each_other_gain_nothing_from_workers()
    {
        var through = Enumerable.Range(0, 200).Select(step => Pair(step % 8, 15 - step % 8));
        Prediction serial = Model(16, through).Predict(ChainTree.Of(16)), parallel = Chain(64, 24, cap: 256);

        Assert.InRange(Placement.Of(serial, Equal(16)).Seconds, 0.8 * serial.Work, 1.1 * serial.Work);
        Assert.InRange(Placement.Of(parallel, Equal(64)).Seconds, parallel.Span, parallel.Work / 8);
    }

    [Fact]
    public void Astronomical_bounds_give_finite_figures()
    {
        var random = new Random(1);
        Prediction plan = Model(1000, RandomGates.Gates(random, 1000, 5000)).Predict(ChainTree.Of(1000));
        var placement = Placement.Of(plan, Equal(8));

        Assert.True(plan.Entries > 1e80);
        Assert.All([placement.Seconds, .. placement.WorkerBytes, .. placement.WorkerWork], x => Assert.True(double.IsFinite(x)));
        Assert.Equal(8, placement.WorkerOf.Distinct().Count());
    }

    [Theory]
    [InlineData(TreeFamily.Chain)]
    [InlineData(TreeFamily.Binary)]
    [InlineData(TreeFamily.Irregular)]
    public void Shards_are_maximal_connected_subtrees_numbered_from_zero(TreeFamily shape)
    {
        var random = new Random(2);
        for (int trial = 0; trial < 60; trial++)
        {
            Tree tree = RandomTrees.Of(random, 1 + trial, shape);
            Capacity[] workers =
                [.. Enumerable.Range(0, random.Next(1, 9)).Select(_ => new Capacity(random.Next(1, 4), random.Next(1, 9999)))];
            var placement = Placement.Of(Uniform(tree), workers);
            int[] shards = new int[workers.Length];

            for (int node = 0; node < tree.NodeCount; node++)
            {
                int worker = placement.WorkerOf[node], parent = tree.Parent(node);
                bool joined = parent >= 0 && placement.WorkerOf[parent] == worker;
                Assert.Equal(joined ? placement.ShardOf[parent] : shards[worker]++, placement.ShardOf[node]);
            }

            Assert.Equal(tree.NodeCount, placement.WorkerWork.Sum());
        }
    }

    [Fact]
    public void A_huge_tree_fills_many_workers_with_few_shards_each()
    {
        const int Count = 100_000;
        int[] nodes = [.. Enumerable.Range(0, Count)];
        var tree = new Tree([.. nodes.Select(node => (node + 1) / 2 - 1)], [.. nodes.Select(node => new[] { node })]);
        var placement = Placement.Of(Uniform(tree), Equal(64));

        Assert.All(placement.WorkerWork, work => Assert.InRange(work * 64 / Count, 0.98, 1.02));
        Assert.InRange(placement.ShardOf.Max(), 0, Math.Log2(Count));
    }

    private static Prediction Chain(int qubits, int depth, int? cap = null) =>
        Model(qubits, Brickwork(qubits, depth), cap).Predict(ChainTree.Of(qubits));

    private static Capacity[] Equal(int count) => [.. Enumerable.Repeat(new Capacity(1, Ample), count)];

    private static double[] Each(Tree tree, double value) => [.. Enumerable.Repeat(value, tree.NodeCount)];

    /// <summary>A second of work in every node.</summary>
    private static Prediction Uniform(Tree tree) =>
        new(tree, Each(tree, 1), Each(tree, 1), Each(tree, 8), Each(tree, 1), Each(tree, 100), Each(tree, 10), Span: 1);
}
