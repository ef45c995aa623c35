using Ttn.Planning.Trees;

namespace Ttn.Planning.Costs;

/// <summary>
/// The load on each edge of a tree and the bounds that follow from it, in time linear in pins and nodes up to a logarithm.
/// </summary>
internal sealed class Crossings
{
    private readonly Tree tree;

    public Crossings(Hypergraph graph, Tree tree)
    {
        this.tree = tree;
        Loads = new Load[tree.NodeCount];
        Tops = new int[graph.NetCount];
        var ancestors = new Ancestors(tree);
        int[] buffer = new int[graph.VertexCount];
        for (int net = 0; net < graph.NetCount; net++)
        {
            // With the pins in preorder, +1 at each and -1 where neighbours meet sums to 1 on each subtree that holds a pin.
            ReadOnlySpan<int> pins = graph.Pins(net);
            Span<int> nodes = buffer.AsSpan(0, pins.Length);
            for (int at = 0; at < pins.Length; at++)
                nodes[at] = tree.NodeOf(pins[at]);
            nodes.Sort();
            Load load = graph.Loads[net];
            int top = nodes[0];
            Loads[top] += load;
            for (int at = 1; at < nodes.Length; at++)
            {
                int common = ancestors.Common(nodes[at - 1], nodes[at]);
                Loads[nodes[at]] += load;
                Loads[common] -= load;
                top = Math.Min(top, common);
            }

            Loads[Tops[net] = top] -= load;
        }

        for (int node = tree.NodeCount - 1; node > Tree.Root; node--)
        {
            Loads[tree.Parent(node)] += Loads[node];
            Visits += Loads[node].Steps;
        }
    }

    /// <summary>The sum of the nets that cross the edge above each node.</summary>
    public Load[] Loads { get; }

    /// <summary>The lowest common ancestor of each net's pins.</summary>
    public int[] Tops { get; }

    /// <summary>How many times a step crosses an edge, in all.</summary>
    public double Visits { get; }

    /// <summary>
    /// log2 of each bond's bound: the crossing bits or the measured bond, under the cap, and at either end of the edge no
    /// more than the node's other dimensions together.
    /// </summary>
    public double[] Bounds(double capBits, int[]? measuredBonds)
    {
        double[] bits = new double[tree.NodeCount];
        double[] sizes = new double[tree.NodeCount];
        for (int node = tree.NodeCount - 1; node >= Tree.Root; node--)
        {
            sizes[node] += tree.Qubits(node).Count;
            if (node == Tree.Root)
                break;
            bits[node] = measuredBonds?[node] > 0
                ? Math.Min(Math.Log2(measuredBonds[node]), capBits)
                : Math.Min(Math.Min(Loads[node].Bits, capBits), sizes[node]);
            sizes[tree.Parent(node)] += bits[node];
        }

        for (int node = 1; node < tree.NodeCount; node++)
        {
            if (!(measuredBonds?[node] > 0))
                bits[node] = Math.Min(bits[node], Math.Max(0, sizes[tree.Parent(node)] - bits[node]));
            sizes[node] += bits[node];
        }

        return bits;
    }
}
