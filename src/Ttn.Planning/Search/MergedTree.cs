using Ttn.Planning.Costs;
using Ttn.Planning.Trees;

namespace Ttn.Planning.Search;

/// <summary>
/// Builds the tree in which groups of nodes are merged. It falls into independent parts at the edges that no step crosses;
/// each part gets its own root, and the parts hang from nodes without qubits by bonds of 1.
/// </summary>
internal sealed class MergedTree
{
    private const int FanOut = 4, MostPackedQubits = 6;

    /// <param name="tree">The tree before merging.</param>
    /// <param name="groups">For each node, the topmost node of its group.</param>
    /// <param name="loads">What crosses each edge.</param>
    /// <param name="bits">log2 of each bond.</param>
    public MergedTree(Tree tree, int[] groups, Load[] loads, double[] bits)
    {
        var merged = new Node[tree.NodeCount];
        List<List<Node>> parts = [];
        for (int old = 0; old < tree.NodeCount; old++)
        {
            Node node = merged[old] = groups[old] == old ? new Node() : merged[groups[old]];
            node.Qubits.AddRange(tree.Qubits(old));
            node.Bits += tree.Qubits(old).Count;
            if (groups[old] != old)
                continue;
            if (loads[old].Steps == 0)
                parts.Add(node.Part = []);
            else
            {
                Node parent = merged[tree.Parent(old)];
                (node.Part, node.Parent, node.Edge) = (parent.Part, parent, old);
                node.Bits += bits[old];
                parent.Bits += bits[old];
            }

            node.Part.Add(node);
        }

        (Tree, OldEdges) = Number(Join(Roots(parts)));
    }

    public Tree Tree { get; }

    /// <summary>For each edge, the edge of the given tree that it was, or 0 if it joins independent parts.</summary>
    public int[] OldEdges { get; }

    /// <summary>The largest node if it stands out, which spares it all orthonormalization; else the centre by entries.</summary>
    private static Node Centre(List<Node> part)
    {
        Node largest = part[0];
        for (int index = part.Count - 1; index >= 0; index--)
            largest = part[index].Bits > largest.Bits ? part[index] : largest;
        if (largest.Bits >= 12 && part.TrueForAll(node => node == largest || node.Bits <= largest.Bits - 1))
            return largest;

        // Every node weighs at least a little, so that a part of tiny nodes is balanced by their number.
        for (int index = part.Count - 1; index >= 0; index--)
        {
            part[index].Mass += Rates.Size(Math.Max(part[index].Bits, 10) - Math.Max(largest.Bits, 10));
            if (index > 0)
                part[index].Parent!.Mass += part[index].Mass;
        }

        return part.FindLast(node => 2 * node.Mass > part[0].Mass)!;
    }

    private static Node Join(List<Node> roots)
    {
        while (roots.Count > 1)
        {
            List<Node> joints = [];
            foreach (Node[] some in roots.Chunk(FanOut))
                joints.Add(some.Length == 1 ? some[0] : new Node { Children = [.. some] });
            roots = joints;
        }

        return roots.Count == 0 ? new Node() : roots[0];
    }

    /// <summary>Roots each part at its centre, and packs parts of a few qubits into shared nodes.</summary>
    private static List<Node> Roots(List<List<Node>> parts)
    {
        List<Node> roots = [];
        Node? pack = null;
        foreach (List<Node> part in parts)
        {
            if (part is [{ Qubits.Count: < MostPackedQubits } small])
            {
                if (pack?.Qubits.Count + small.Qubits.Count <= MostPackedQubits)
                    pack!.Qubits.AddRange(small.Qubits);
                else if (small.Qubits.Count > 0)
                    roots.Add(pack = small);
                continue;
            }

            roots.Add(Centre(part));
            (Node? node, Node? parent, int edge) = (roots[^1], null, 0);
            while (node is not null)
            {
                (Node? next, int nextEdge) = (node.Parent, node.Edge);
                (node.Parent, node.Edge) = (parent, edge);
                (node, parent, edge) = (next, node, nextEdge);
            }

            foreach (Node member in part)
                member.Parent?.Children.Add(member);
        }

        return roots;
    }

    private static (Tree Tree, int[] OldEdges) Number(Node root)
    {
        List<Node> nodes = [];
        List<int> parents = [], edges = [];
        var waiting = new Stack<Node>([root]);
        while (waiting.TryPop(out Node? node))
        {
            node.Qubits.Sort();
            parents.Add(node.ParentNumber);
            edges.Add(node.Edge);
            for (int slot = node.Children.Count - 1; slot >= 0; slot--)
            {
                node.Children[slot].ParentNumber = nodes.Count;
                waiting.Push(node.Children[slot]);
            }

            nodes.Add(node);
        }

        return (new Tree(parents, nodes.ConvertAll(node => node.Qubits.ToArray())), [.. edges]);
    }

    private sealed class Node
    {
        public List<int> Qubits { get; } = [];

        public List<Node> Children { get; init; } = [];

        /// <summary>The nodes of its independent part, parents first.</summary>
        public List<Node> Part { get; set; } = [];

        public Node? Parent { get; set; }

        public int ParentNumber { get; set; } = -1;

        public int Edge { get; set; }

        public double Bits { get; set; }

        public double Mass { get; set; }
    }
}
