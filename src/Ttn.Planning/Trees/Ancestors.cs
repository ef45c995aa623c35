namespace Ttn.Planning.Trees;

/// <summary>Lowest common ancestors in logarithmic time, from one skew-binary jump pointer a node.</summary>
internal sealed class Ancestors
{
    private readonly Tree tree;
    private readonly int[] jumps;

    public Ancestors(Tree tree)
    {
        this.tree = tree;
        jumps = new int[tree.NodeCount];
        for (int node = 1; node < jumps.Length; node++)
        {
            int parent = tree.Parent(node), once = jumps[parent], twice = jumps[once];
            jumps[node] = tree.Depth(parent) - tree.Depth(once) == tree.Depth(once) - tree.Depth(twice) ? twice : parent;
        }
    }

    /// <summary>
    /// The lowest common ancestor of two nodes, <paramref name="first"/> ≤ <paramref name="last"/>, and of all between.
    /// </summary>
    public int Common(int first, int last)
    {
        while (tree.SubtreeEnd(first) <= last)
            first = tree.SubtreeEnd(jumps[first]) <= last ? jumps[first] : tree.Parent(first);
        return first;
    }
}
