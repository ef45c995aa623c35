using System.Runtime.InteropServices;
using Ttn.Circuits.Model;
using Ttn.Planning.Steps;
using Ttn.Planning.Trees;

namespace Ttn.Planning.Sums;

/// <summary>
/// Writes a sum of Pauli strings as one upward pass, with few operators on each edge. At a node, each term is a part below the
/// edge above and a rest. Terms with the same part share its operator, and terms with the same rest are summed into one; the best
/// mix is a least vertex cover (Ren, Li, Jiang and Shuai, J. Chem. Phys. 153, 084118). A molecule's n⁴ terms need about n²
/// operators.
/// </summary>
internal sealed class SumNetwork
{
    private readonly Tree tree;
    private readonly int[] span;

    /// <summary>For each node of the span, the terms that it is the next to take up.</summary>
    private readonly List<OpenTerm>?[] waiting;

    /// <summary>Equal lists are one object. Number 0 is the empty list.</summary>
    private readonly List<Cell> cells = [new(-1, 0, 0, 0)];

    private readonly Dictionary<Cell, int> numbers = [];

    private SumNetwork(Tree tree, int[] span) => (this.tree, this.span, waiting) = (tree, span, new List<OpenTerm>?[span.Length]);

    /// <summary>The step for terms on the tree's wires, of which there is at least one, and none is the identity.</summary>
    public static Step StepOf(Tree tree, IReadOnlyList<PauliTerm> terms)
    {
        var network = new SumNetwork(
            tree, tree.Span(terms.SelectMany(term => term.Factors, (_, factor) => factor.Qubit).Distinct()));
        foreach (PauliTerm term in terms)
            network.Add(term);
        int[][] children = StepBuilder.ChildrenWithin(tree, network.span);

        // Going backwards through the preorder takes children before parents, and each subtree in one stretch.
        var parts = new (int, NodeTask)[children.Length];
        for (int at = parts.Length - 1; at >= 0; at--)
            parts[at] = (network.span[at], network.PartAt(at, children[at]));
        return new Step(parts);
    }

    private void Add(PauliTerm term)
    {
        (int Node, int Qubit, Pauli Pauli)[] factors = Array.ConvertAll(
            term.Factors, one => (tree.NodeOf(one.Qubit), one.Qubit, one.Pauli));
        Array.Sort(factors, (a, b) => a.Node.CompareTo(b.Node));
        (int own, long flip, long sign) = (0, 0, 0);
        for (int i = 0; i < factors.Length; i++)
        {
            long bit = 1L << tree.BitOf(factors[i].Qubit);
            (flip, sign) = (factors[i].Pauli == Pauli.Z ? flip : flip | bit, factors[i].Pauli == Pauli.X ? sign : sign | bit);
            if (i + 1 == factors.Length || factors[i + 1].Node != factors[i].Node)
                (own, flip, sign) = (Number(new Cell(factors[i].Node, flip, sign, own)), 0, 0);
        }

        Pass(new OpenTerm(term.Coefficient, own, 0));
    }

    private int Number(Cell cell)
    {
        ref int number = ref CollectionsMarshal.GetValueRefOrAddDefault(numbers, cell, out bool known);
        if (!known)
        {
            number = cells.Count;
            cells.Add(cell);
        }

        return number;
    }

    private void Pass(OpenTerm term)
    {
        int next = Math.Max(cells[term.Factors].Node, cells[term.Links].Node);
        (waiting[Array.BinarySearch(span, next)] ??= []).Add(term);
    }

    private SumPart PartAt(int at, int[] children)
    {
        (int node, int[] slots) = (span[at], Array.ConvertAll(children, tree.Slot));
        var matrix = new TermMatrix();
        foreach ((double weight, int factors, int links) in waiting[at]!)
        {
            Cell own = cells[factors].Node == node ? cells[factors] : new Cell(node, 0, 0, factors);
            (int below, int rest) = (0, links);
            for (; cells[rest].Node == node; rest = cells[rest].Next)
                below = Number(cells[rest] with { Next = below });
            matrix.Add((own.First, own.Second, below), (own.Next, rest), weight);
        }

        waiting[at] = null;
        List<SumTerm> terms = [];
        void Write(int up, double weight, int row)
        {
            (long flip, long sign, int links) = matrix.Rows[row];
            int[] below = new int[slots.Length];
            Array.Fill(below, -1);
            for (; links != 0; links = cells[links].Next)
                below[Array.BinarySearch(slots, (int)cells[links].First)] = (int)cells[links].Second;
            terms.Add(new SumTerm(up, weight, flip, sign, below));
        }

        void PassUp(int up, double weight, int column) => Pass(new OpenTerm(
            weight, matrix.Columns[column].Factors, Number(
                new Cell(tree.Parent(node), tree.Slot(node), up, matrix.Columns[column].Links))));

        bool[] shared = at == 0 ? new bool[matrix.Rows.Count] : VertexCover.Rows(matrix.ColumnsOf, matrix.Columns.Count);
        Dictionary<int, int> summed = [];
        int count = 0;
        for (int row = 0; row < shared.Length; row++)
        {
            int own = shared[row] ? count++ : -1;
            if (shared[row])
                Write(own, 1, row);
            foreach ((int column, double weight) in matrix.ColumnsOf[row].Zip(matrix.WeightsOf[row]))
            {
                if (shared[row])
                {
                    PassUp(own, weight, column);
                    continue;
                }

                if (summed.TryAdd(column, count))
                {
                    count++;
                    if (at > 0)
                        PassUp(summed[column], 1, column);
                }

                Write(summed[column], weight, row);
            }
        }

        return new SumPart(slots, at == 0 ? 0 : count, [.. terms]);
    }

    /// <summary>
    /// The head of a list whose nodes fall. In a list of factors it holds a node's flips and signs; in a list of links, the slot
    /// of one of the node's children and which of that child's operators.
    /// </summary>
    private readonly record struct Cell(int Node, long First, long Second, int Next);

    /// <summary>
    /// A term with the factors that no node has taken up yet, and the operators into which the others have gone.
    /// </summary>
    private readonly record struct OpenTerm(double Weight, int Factors, int Links);

    /// <summary>The terms at a node: a row for each distinct part below its edge, and a column for each distinct rest.</summary>
    private sealed class TermMatrix
    {
        private readonly Dictionary<(long, long, int), int> rows = [];
        private readonly Dictionary<(int, int), int> columns = [];

        public List<(long Flip, long Sign, int Links)> Rows { get; } = [];

        public List<(int Factors, int Links)> Columns { get; } = [];

        public List<List<int>> ColumnsOf { get; } = [];

        public List<List<double>> WeightsOf { get; } = [];

        public void Add((long, long, int) part, (int, int) rest, double weight)
        {
            if (rows.TryAdd(part, Rows.Count))
            {
                Rows.Add(part);
                ColumnsOf.Add([]);
                WeightsOf.Add([]);
            }

            if (columns.TryAdd(rest, Columns.Count))
                Columns.Add(rest);
            ColumnsOf[rows[part]].Add(columns[rest]);
            WeightsOf[rows[part]].Add(weight);
        }
    }
}
