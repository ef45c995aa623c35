namespace Ttn.Planning.Trees;

/// <summary>
/// A rooted tree whose nodes hold qubits. Nodes are numbered in preorder, so the root is 0 and a subtree is a range of
/// numbers. An edge is named by the node below it. Trees can be thousands of levels deep: never recurse over one.
/// </summary>
internal sealed class Tree
{
    public const int Root = 0;

    private readonly int[] parents;
    private readonly int[][] qubits;
    private readonly int[][] children;
    private readonly int[] slots;
    private readonly int[] depths;
    private readonly int[] ends;
    private readonly (int Node, int Bit)[] homes;

    /// <summary>Builds a tree from nodes in any numbering; children keep their relative order.</summary>
    /// <param name="parentOf">Each node's parent, and -1 for the root.</param>
    /// <param name="qubitsOf">Each node's qubits; together, each of 0..n-1 once.</param>
    public Tree(IReadOnlyList<int> parentOf, IReadOnlyList<int[]> qubitsOf)
    {
        int count = parentOf.Count;
        ILookup<int, int> below = Enumerable.Range(0, count).ToLookup(node => parentOf[node]);
        (parents, slots, depths, ends) = (new int[count], new int[count], new int[count], new int[count]);
        (qubits, children) = (new int[count][], new int[count][]);
        var waiting = new Stack<(int Given, int Parent, int Slot)>([(below[-1].Single(), -1, 0)]);
        for (int node = 0; node < count; node++)
        {
            (int given, parents[node], slots[node]) = waiting.Pop();
            qubits[node] = qubitsOf[given];
            int[] own = [.. below[given]];
            children[node] = new int[own.Length];
            for (int slot = own.Length - 1; slot >= 0; slot--)
                waiting.Push((own[slot], node, slot));
            if (node != Root)
            {
                children[parents[node]][slots[node]] = node;
                depths[node] = depths[parents[node]] + 1;
            }
        }

        homes = new (int, int)[qubits.Sum(own => own.Length)];
        for (int node = count - 1; node >= 0; node--)
        {
            ends[node] = children[node].Length == 0 ? node + 1 : ends[children[node][^1]];
            for (int bit = 0; bit < qubits[node].Length; bit++)
                homes[qubits[node][bit]] = (node, bit);
        }
    }

    public int NodeCount => parents.Length;

    public int QubitCount => homes.Length;

    /// <summary>A state vector.</summary>
    public static Tree OneNode(int qubits) => new([-1], [[.. Enumerable.Range(0, qubits)]]);

    /// <summary>The node above, or -1 for the root.</summary>
    public int Parent(int node) => parents[node];

    public IReadOnlyList<int> Children(int node) => children[node];

    /// <summary>The node's position among its parent's children.</summary>
    public int Slot(int node) => slots[node];

    public int Depth(int node) => depths[node];

    /// <summary>The subtree of a node is the nodes from it up to, but without, this number.</summary>
    public int SubtreeEnd(int node) => ends[node];

    /// <summary>The node's own qubits. The i-th is bit i of the index of its tensor's first axis.</summary>
    public IReadOnlyList<int> Qubits(int node) => qubits[node];

    public int NodeOf(int qubit) => homes[qubit].Node;

    /// <summary>The qubit's position among the qubits of its node.</summary>
    public int BitOf(int qubit) => homes[qubit].Bit;

    /// <summary>Whether the other has the same nodes, with the same qubits in the same order.</summary>
    public bool IsSameAs(Tree other) => parents.SequenceEqual(other.parents) && homes.SequenceEqual(other.homes);

    /// <summary>
    /// The smallest connected set of nodes that holds these qubits, in preorder: the first is their lowest common ancestor.
    /// </summary>
    public int[] Span(IEnumerable<int> touched)
    {
        var seen = new HashSet<int>(touched.Select(NodeOf));
        var open = new PriorityQueue<int, int>(seen.Select(node => (node, -node)));
        int[] span = new int[seen.Count];
        int count = 0;
        while (open.TryDequeue(out int node, out _))
        {
            if (count == span.Length)
                Array.Resize(ref span, 2 * count);
            span[count++] = node;
            if (open.Count > 0 && seen.Add(parents[node]))
                open.Enqueue(parents[node], -parents[node]);
        }

        Array.Resize(ref span, count);
        Array.Reverse(span);
        return span;
    }
}
