using Ttn.Engine.Protocol;
using Ttn.Engine.Runs;
using Ttn.Planning.Trees;

namespace Ttn.Engine.Outputs;

/// <summary>The outcomes of a batch of shots.</summary>
/// <param name="tree">Says which node holds a wire.</param>
/// <param name="first">The number of the first shot.</param>
/// <param name="count">How many shots there are.</param>
internal sealed class Outcomes(Tree tree, long first, int count)
{
    public long First => first;

    public int Count => count;

    /// <summary>For each node that holds qubits, the value of its qubits in each shot.</summary>
    public long[]?[] ByNode { get; } = new long[tree.NodeCount][];

    public int NodesHeard { get; set; }

    public bool this[int shot, int wire] => (ByNode[tree.NodeOf(wire)]![shot] >> tree.BitOf(wire) & 1) != 0;
}

/// <summary>Sends shots through the tree in batches, a few at a time so that they keep several nodes busy.</summary>
internal static class Shots
{
    private const int BatchesAhead = 4, SmallestBatch = 64, LargestBatch = 4096;

    /// <summary>The entries that one batch may keep waiting in the nodes, and the outcomes it may gather.</summary>
    private const long WaitingEntries = 1 << 20, GatheredOutcomes = 1 << 21;

    /// <summary>
    /// Draws the shots numbered from <paramref name="first"/>. Batches reach <paramref name="take"/> in any order.
    /// </summary>
    public static async Task DrawAsync(TreeState state, long seed, long first, int count, Action<Outcomes> take)
    {
        await state.FlushAsync();
        Tree tree = state.Tree;
        int[] independent = [.. Enumerable.Range(0, tree.NodeCount).Where(node => state.Ledger[node].Bond == 1)];
        int holders = Enumerable.Range(0, tree.NodeCount).Count(node => tree.Qubits(node).Count > 0);
        int size = BatchSize(state, count);
        var open = new Dictionary<long, Outcomes>();
        for (long next = first, end = first + count; next < end || open.Count > 0;)
        {
            for (; next < end && open.Count < BatchesAhead; next += size)
            {
                var batch = new ShotBatch(seed, next, (int)Math.Min(size, end - next));
                open[next] = new Outcomes(tree, next, batch.Count);
                foreach (int node in independent)
                    state.StartShots(node, batch);
            }

            ShotsDrawn drawn = await state.NextShotsAsync();
            Outcomes outcomes = open[drawn.First];
            outcomes.ByNode[drawn.Node] = drawn.Outcomes;
            if (++outcomes.NodesHeard == holders && open.Remove(drawn.First))
                take(outcomes);
        }
    }

    /// <summary>Depends on the bonds alone, not on threads or budgets, so that a seed gives the same counts everywhere.</summary>
    private static int BatchSize(TreeState state, int count)
    {
        Tree tree = state.Tree;
        long[] waiting = new long[tree.NodeCount];
        for (int node = 0; node < tree.NodeCount; node++)
        {
            NodeStatus status = state.Ledger[node];
            int widest = tree.Children(node).Aggregate(1, (most, child) => Math.Max(most, state.Ledger[child].Bond));
            waiting[node] = (status.Bond == 1 ? 0 : waiting[tree.Parent(node)])
                + (status.Entries >> tree.Qubits(node).Count) / widest;
        }

        long size = Math.Min(WaitingEntries / waiting.Max(), GatheredOutcomes / tree.NodeCount);
        return (int)Math.Clamp(Math.Min(size, Math.Max(128, (count + 7L) / 8)), SmallestBatch, LargestBatch);
    }
}
