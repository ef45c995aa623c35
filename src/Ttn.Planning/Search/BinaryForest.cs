using Ttn.Planning.Trees;

namespace Ttn.Planning.Search;

/// <summary>
/// Binary trees whose leaves, numbered first, are the qubits. Independent parts of a circuit are separate trees.
/// </summary>
internal sealed class BinaryForest(int leafCount)
{
    public int LeafCount { get; } = leafCount;

    public int NodeCount { get; private set; } = leafCount;

    /// <summary>The children of inner node v are at 2v and 2v + 1.</summary>
    public int[] Children { get; } = new int[4 * leafCount];

    /// <summary>
    /// For each independent part, a chain of its qubits in the given order, joined from both ends to the middle.
    /// </summary>
    public static BinaryForest Chains(int leafCount, List<int[]> orders)
    {
        var forest = new BinaryForest(leafCount);
        foreach (int[] order in orders)
        {
            if (order.Length < 2)
                continue;
            int left = order[0], right = order[^1];
            for (int site = 1; site < order.Length / 2; site++)
                left = forest.Join(left, order[site]);
            for (int site = order.Length - 2; site >= order.Length / 2; site--)
                right = forest.Join(right, order[site]);
            forest.Join(left, right);
        }

        return forest;
    }

    /// <summary>Adds a node above two roots and returns it.</summary>
    public int Join(int left, int right)
    {
        (Children[2 * NodeCount], Children[2 * NodeCount + 1]) = (left, right);
        return NodeCount++;
    }

    /// <summary>One tree, with all roots under a new node.</summary>
    public Tree ToTree()
    {
        int[] parents = new int[NodeCount + 1];
        int[][] qubits = new int[NodeCount + 1][];
        Array.Fill(parents, NodeCount);
        parents[NodeCount] = -1;
        for (int node = 0; node <= NodeCount; node++)
            qubits[node] = node < LeafCount ? [node] : [];
        for (int at = 2 * LeafCount; at < 2 * NodeCount; at++)
            parents[Children[at]] = at / 2;
        return new Tree(parents, qubits);
    }
}
