using Ttn.Numerics.Kernels;
using Ttn.Planning.Trees;

namespace Ttn.Planning.Steps;

/// <summary>
/// Builds the step that applies a sum of branches, each a product of factors on disjoint qubits. On each edge a branch takes one
/// value of the bond, or as many as the factor that crosses that edge needs.
/// </summary>
/// <param name="tree">The tree.</param>
/// <param name="span">Connected nodes in preorder that hold every factor.</param>
/// <param name="branchCount">Each branch starts as the identity.</param>
internal sealed class StepBuilder(Tree tree, int[] span, int branchCount)
{
    private static readonly Term[] Idle = [new Term(0, [], [])];

    // Both are indexed by position in the span, then by branch.
    private readonly List<BitOperator>?[] operators = new List<BitOperator>?[span.Length * branchCount];
    private readonly OperatorPiece?[] pieces = new OperatorPiece?[span.Length * branchCount];

    /// <summary>For each node of a span, its children in the span, by rising slot.</summary>
    public static int[][] ChildrenWithin(Tree tree, int[] span)
    {
        int[][] children = new int[span.Length][];
        Array.Fill(children, []);
        for (int i = 1; i < span.Length; i++)
        {
            int parent = tree.Parent(span[i]), at = span[i - 1] == parent ? i - 1 : Array.BinarySearch(span, parent);
            children[at] = [.. children[at], span[i]];
        }

        return children;
    }

    /// <summary>Multiplies a branch by an operator inside one node.</summary>
    public void Add(int branch, int node, BitOperator factor) => (operators[IndexOf(node, branch)] ??= []).Add(factor);

    /// <summary>
    /// Multiplies a branch by a matrix. Within a branch, the spans of matrices that straddle nodes must be disjoint.
    /// </summary>
    public void Add(int branch, int[] targets, Complex[] matrix)
    {
        if (LocalOperators.NodeHolding(tree, targets) is int node)
        {
            foreach (BitOperator factor in OperatorNetwork.Listed(Array.ConvertAll(targets, tree.BitOf), matrix))
                Add(branch, node, factor);
            return;
        }

        foreach (OperatorPiece piece in OperatorNetwork.Of(tree, targets, matrix))
            pieces[IndexOf(piece.Node, branch)] = piece;
    }

    public Step Build()
    {
        int[][] children = ChildrenWithin(tree, span);
        var parts = new (int, NodeTask)[span.Length];
        var terms = new List<Term>();
        for (int i = 0; i < span.Length; i++)
        {
            terms.Clear();
            for (int branch = 0; branch < branchCount; branch++)
                AddTerms(terms, i, branch, children[i]);
            int[] slots = Array.ConvertAll(children[i], tree.Slot);
            parts[i] = (span[i], new NonlocalGate(slots, FirstValue(i, branchCount), [.. terms]));
        }

        return new Step(parts);
    }

    private void AddTerms(List<Term> terms, int position, int branch, int[] children)
    {
        OperatorPiece? piece = pieces[position * branchCount + branch];
        List<BitOperator>? own = operators[position * branchCount + branch];
        foreach (Term term in piece?.Terms ?? Idle)
        {
            int[] below = children.Length == 0 ? [] : new int[children.Length];
            for (int c = 0; c < below.Length; c++)
            {
                int crossing = piece is null ? -1 : Array.IndexOf(piece.Children, children[c]);
                below[c] = FirstValue(Array.BinarySearch(span, children[c]), branch) + (crossing < 0 ? 0 : term.Below[crossing]);
            }

            BitOperator[] all = own is null ? term.Operators : [.. own, .. term.Operators];
            terms.Add(new Term(FirstValue(position, branch) + term.Up, below, all));
        }
    }

    /// <summary>
    /// Where a branch's values start in the bond above a node. The top has no bond: there the branches are summed.
    /// </summary>
    private int FirstValue(int position, int branch)
    {
        int value = 0;
        for (int earlier = 0; earlier < branch && position > 0; earlier++)
            value += pieces[position * branchCount + earlier]?.Rank ?? 1;
        return value;
    }

    private int IndexOf(int node, int branch) => Array.BinarySearch(span, node) * branchCount + branch;
}
