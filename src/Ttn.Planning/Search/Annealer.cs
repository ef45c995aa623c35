using Ttn.Planning.Costs;

namespace Ttn.Planning.Search;

/// <summary>
/// Simulated annealing of a binary forest by rotations, ((a b) c) → (a (b c)). A rotation changes one edge and two nodes,
/// and is judged by the ratio of their costs, so that cheap regions are put in order as well as dear ones.
/// </summary>
internal sealed class Annealer
{
    /// <summary>Bonds beyond this are equally hopeless; what crosses them still tells trees apart.</summary>
    private const int MostBits = 40;

    private const int OperationsPerMove = 16;

    /// <summary>Most visits of a binary tree vanish when its small nodes are merged.</summary>
    private const double Visit = Rates.Visit / 16;

    private readonly Hypergraph graph;
    private readonly BinaryForest forest;
    private readonly double capBits;
    private readonly double cap;
    private readonly Edge[] edges;
    private readonly int[] partSizes;
    private readonly int[] pinCounts;

    /// <summary>The nets that cross the edge above each node, rising, each as net × 2³² + its pins below.</summary>
    private readonly long[][] cuts;
    private readonly long[] scratch;

    /// <param name="model">The workload.</param>
    /// <param name="forest">Changed in place. Its children are numbered before their parents.</param>
    public Annealer(CostModel model, BinaryForest forest)
    {
        (graph, this.forest, capBits) = (model.Interactions.Graph, forest, Math.Min(model.CapBits, MostBits));
        cap = Rates.Size(capBits);
        (edges, cuts, partSizes) = (new Edge[forest.NodeCount], new long[forest.NodeCount][], new int[forest.NodeCount]);
        (scratch, pinCounts) = (new long[graph.NetCount], new int[graph.NetCount]);
        for (int net = 0; net < graph.NetCount; net++)
            pinCounts[net] = graph.Pins(net).Length;
        int[] children = forest.Children;
        for (int node = 0; node < forest.NodeCount; node++)
            partSizes[node] = node < forest.LeafCount ? 1 : partSizes[children[2 * node]] + partSizes[children[2 * node + 1]];
        for (int at = 2 * forest.NodeCount - 1; at >= 2 * forest.LeafCount; at--)
            partSizes[children[at]] = partSizes[at / 2];
    }

    /// <summary>
    /// Cools to zero within the given number of operations, from a temperature that so many can afford. Returns false, and
    /// changes nothing, if they would not pay for a few moves at each node; that also bounds the memory of the cuts.
    /// </summary>
    public bool TryRun(double operations, Random random)
    {
        int[] children = forest.Children;
        int first = forest.LeafCount, count = forest.NodeCount - first;
        double perSweep = OperationsPerMove * count;
        for (int node = 0; node < forest.NodeCount; node++)
        {
            edges[node] = node < first ? Leaf(node) : Union(children[2 * node], children[2 * node + 1]);
            cuts[node] = scratch[..edges[node].Length];
            if (4 * (perSweep += edges[node].Length) > operations)
                return false;
        }

        operations = Math.Min(operations, perSweep * 40 * count);
        double hottest = Math.Min(1, Math.Sqrt(operations / perSweep) / 30);
        for (double left = operations; left > 0; left -= 2)
        {
            int draw = random.Next(4 * count), node = first + (draw >> 2), outerAt = 2 * node + (draw & 1);
            int inner = children[outerAt ^ 1], innerAt = 2 * inner + ((draw >> 1) & 1);
            if (inner < first)
                continue;
            int a = children[innerAt], b = children[innerAt ^ 1], c = children[outerAt];
            left -= OperationsPerMove + edges[b].Length + edges[c].Length;
            Edge joined = Union(b, c);
            double before = Cost(edges[a], edges[b], edges[inner]) + Cost(edges[inner], edges[c], edges[node]);
            double after = Cost(edges[b], edges[c], joined) + Cost(joined, edges[a], edges[node]);
            double temperature = hottest * Math.Max(0, left / operations - 0.05);
            if (after > before && after >= before * Math.Pow(random.NextDouble(), -temperature))
                continue;
            (children[innerAt], children[outerAt], edges[inner]) = (c, a, joined);
            if (cuts[inner].Length < joined.Length)
                cuts[inner] = new long[joined.Length + joined.Length / 2];
            Array.Copy(scratch, cuts[inner], joined.Length);
        }

        return true;
    }

    private static double Cost(in Edge a, in Edge b, in Edge c) =>
        a.Bond * b.Bond * c.Bond * (a.Cost.PerEntry + b.Cost.PerEntry + c.Cost.PerEntry)
        + a.Cost.PerEnd + b.Cost.PerEnd + c.Cost.PerEnd;

    private static double Power(double bits) => 1L << (int)Math.Min(bits, 60);

    private Edge Leaf(int qubit)
    {
        Load load = default;
        int length = 0;
        foreach (int net in graph.Nets(qubit))
            (scratch[length++], load) = (((long)net << 32) + 1, load + graph.Loads[net]);
        return Describe(load, 1, length, partSizes[qubit]);
    }

    /// <summary>The edge above two subtrees together. Its nets are left in the scratch list.</summary>
    private Edge Union(int first, int second)
    {
        ReadOnlySpan<long> x = cuts[first].AsSpan(0, edges[first].Length), y = cuts[second].AsSpan(0, edges[second].Length);
        Load load = edges[first].Load + edges[second].Load;
        long[] union = scratch;
        int i = 0, j = 0, length = 0;
        while (i < x.Length && j < y.Length)
        {
            long p = x[i], q = y[j];
            if ((p ^ q) >> 32 != 0)
            {
                int step = p < q ? 1 : 0;
                union[length++] = Math.Min(p, q);
                i += step;
                j += 1 - step;
                continue;
            }

            int net = (int)(p >> 32);
            (i, j, load) = (i + 1, j + 1, load - graph.Loads[net]);
            if ((int)p + (int)q == pinCounts[net])
                load -= graph.Loads[net];
            else
                union[length++] = p + (int)q;
        }

        ReadOnlySpan<long> rest = i < x.Length ? x[i..] : y[j..];
        rest.CopyTo(union.AsSpan(length));
        return Describe(load, edges[first].Qubits + edges[second].Qubits, length + rest.Length, partSizes[first]);
    }

    private Edge Describe(Load load, int qubits, int length, int partSize)
    {
        int side = Math.Min(qubits, partSize - qubits);
        double bits = Math.Min(load.Bits, side), bond = Math.Min(Power(bits), cap);
        EdgeCost cost = EdgeCost.Of(load, bond, Power(side), Visit);

        // Past the cap the work stops growing, but fidelity is lost, which must weigh as well.
        double penalty = bits > capBits ? 1 + bits - capBits : 1;
        return new Edge(load, qubits, length, bond, new EdgeCost(cost.PerEntry * penalty, cost.PerEnd * penalty));
    }

    private readonly record struct Edge(Load Load, int Qubits, int Length, double Bond, EdgeCost Cost);
}
