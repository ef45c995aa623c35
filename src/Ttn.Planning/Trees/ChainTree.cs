namespace Ttn.Planning.Trees;

/// <summary>A matrix product state as a tree.</summary>
internal static class ChainTree
{
    /// <summary>One qubit a node, in qubit order, rooted in the middle so that both halves can work at once.</summary>
    public static Tree Of(int qubitCount) => Of([.. Enumerable.Range(0, qubitCount)]);

    /// <summary>One qubit a node, in the given order, rooted in the middle.</summary>
    public static Tree Of(int[] order)
    {
        if (order.Length == 0)
            return new Tree([-1], [[]]);
        int middle = order.Length / 2;
        int[] parents = new int[order.Length];
        int[][] qubits = new int[order.Length][];
        for (int site = 0; site < order.Length; site++)
            (parents[site], qubits[site]) = (site == middle ? -1 : site + Math.Sign(middle - site), [order[site]]);
        return new Tree(parents, qubits);
    }
}
