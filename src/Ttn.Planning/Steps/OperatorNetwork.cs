using Ttn.Circuits.Gates;
using Ttn.Numerics.Kernels;
using Ttn.Planning.Trees;

namespace Ttn.Planning.Steps;

/// <summary>One node's tensor in an <see cref="OperatorNetwork"/>.</summary>
/// <param name="Node">Where it is.</param>
/// <param name="Rank">The bond above it; 1 at the top.</param>
/// <param name="Children">The nodes to which each term's <see cref="Term.Below"/> refers.</param>
/// <param name="Terms">Its entries.</param>
internal sealed record OperatorPiece(int Node, int Rank, int[] Children, Term[] Terms);

/// <summary>
/// Writes a matrix on qubits of several nodes as a network over their span, with the smallest bond on every edge.
/// </summary>
internal static class OperatorNetwork
{
    /// <summary>A piece for each node of the span, in no particular order.</summary>
    public static OperatorPiece[] Of(Tree tree, int[] targets, Complex[] matrix)
    {
        int[] span = tree.Span(targets);
        int[] holders = [.. targets.Select(tree.NodeOf).Distinct()];
        int[][] held = Array.ConvertAll(holders, node => Array.FindAll(targets, qubit => tree.NodeOf(qubit) == node));
        int[][] bits = Array.ConvertAll(held, qubits => Array.ConvertAll(qubits, tree.BitOf));
        Complex[] tensor = ByNode(matrix, targets, held);
        return holders.Length == 2 ? AlongPath(tree, span, holders, bits, tensor) : OverTree(tree, span, holders, bits, tensor);
    }

    /// <summary>The operator as a term lists it: not at all if it is the identity.</summary>
    public static BitOperator[] Listed(int[] bits, Complex[] matrix) => SmallMatrix.IsIdentity(matrix) ? [] : [new(bits, matrix)];

    /// <summary>
    /// The matrix as a tensor with one axis for each node, whose index runs over a row-major matrix on its qubits.
    /// </summary>
    private static Complex[] ByNode(Complex[] matrix, int[] targets, int[][] held)
    {
        int width = targets.Length;
        var order = new List<int>(2 * width);
        foreach (int[] qubits in held)
        {
            foreach (int qubit in qubits)
                order.Add(Array.IndexOf(targets, qubit));
            foreach (int qubit in qubits)
                order.Add(width + Array.IndexOf(targets, qubit));
        }

        return Transposed(matrix, [.. Enumerable.Repeat(2, 2 * width)], [.. order]);
    }

    /// <summary>Between two nodes one decomposition serves every edge, and the nodes on the way only pass its index on.</summary>
    private static OperatorPiece[] AlongPath(Tree tree, int[] span, int[] ends, int[][] bits, Complex[] tensor)
    {
        (Complex[] Left, Complex[] Right)[] pairs = OperatorSchmidt.Split(tensor, 1 << 2 * bits[0].Length);
        int[][] children = StepBuilder.ChildrenWithin(tree, span);
        var pieces = new OperatorPiece[span.Length];
        for (int i = 0; i < span.Length; i++)
        {
            var terms = new Term[pairs.Length];
            for (int k = 0; k < terms.Length; k++)
            {
                int[] below = new int[children[i].Length];
                Array.Fill(below, k);
                terms[k] = new Term(i == 0 ? 0 : k, below, span[i] == ends[0] ? Listed(bits[0], pairs[k].Left)
                    : span[i] == ends[1] ? Listed(bits[1], pairs[k].Right) : []);
            }

            pieces[i] = new OperatorPiece(span[i], i == 0 ? 1 : pairs.Length, children[i], terms);
        }

        return pieces;
    }

    /// <summary>
    /// From the leaves up, each node splits its qubits and its children's bonds off what is left of the tensor.
    /// </summary>
    private static OperatorPiece[] OverTree(Tree tree, int[] span, int[] holders, int[][] bits, Complex[] tensor)
    {
        // An axis belongs to the node that will take it: it is that node's own qubits (Child is -1) or the bond to a child.
        List<(int Node, int Child, int Size)> axes = [.. holders.Select((node, i) => (node, -1, 1 << 2 * bits[i].Length))];
        var pieces = new OperatorPiece[span.Length];
        for (int i = span.Length - 1; i >= 0; i--)
        {
            int node = span[i];
            int[] order = [.. Enumerable.Range(0, axes.Count).OrderBy(a => axes[a].Node != node).ThenBy(a => axes[a].Child < 0)];
            tensor = Transposed(tensor, [.. axes.Select(axis => axis.Size)], order);
            axes = [.. order.Select(a => axes[a])];
            (int Node, int Child, int Size)[] bonds = [.. axes.Where(axis => axis.Node == node && axis.Child >= 0)];
            int[] own = Array.IndexOf(holders, node) is >= 0 and int holder ? bits[holder] : [];
            int rows = bonds.Aggregate(1 << 2 * own.Length, (size, bond) => size * bond.Size);
            Complex[][] factors = [tensor];
            if (i > 0 && own.Length == 0 && bonds.Length == 1)
            {
                factors = [.. Enumerable.Range(0, rows).Select(k => new Complex[rows])];
                for (int k = 0; k < rows; k++)
                    factors[k][k] = 1;
            }
            else if (i > 0)
            {
                (Complex[] Left, Complex[] Right)[] pairs = OperatorSchmidt.Split(tensor, rows);
                (factors, tensor) = ([.. pairs.Select(pair => pair.Left)], [.. pairs.SelectMany(pair => pair.Right)]);
            }

            int[] sizes = [.. bonds.Select(bond => bond.Size)];
            Term[] terms = [.. factors.SelectMany((factor, up) => Terms(factor, up, sizes, own))];
            pieces[i] = new OperatorPiece(node, factors.Length, [.. bonds.Select(bond => bond.Child)], terms);
            axes = [(tree.Parent(node), node, factors.Length), .. axes.Where(axis => axis.Node != node)];
        }

        return pieces;
    }

    /// <summary>The non-zero entries, and at least one, of a factor with the axes [bonds..., matrix on the bits].</summary>
    private static IEnumerable<Term> Terms(Complex[] factor, int up, int[] bonds, int[] bits)
    {
        int length = 1 << 2 * bits.Length, largest = SmallMatrix.Largest(factor) / length;
        for (int index = 0; index < factor.Length / length; index++)
        {
            Complex[] matrix = SmallMatrix.Cleaned(factor[(index * length)..((index + 1) * length)]);
            if (index != largest && Array.TrueForAll(matrix, entry => entry == Complex.Zero))
                continue;
            int[] below = new int[bonds.Length];
            for (int b = bonds.Length - 1, rest = index; b >= 0; b--)
                (rest, below[b]) = Math.DivRem(rest, bonds[b]);
            yield return new Term(up, below, Listed(bits, matrix));
        }
    }

    /// <summary>A row-major tensor whose i-th axis is axis order[i] of the given one.</summary>
    private static Complex[] Transposed(Complex[] tensor, int[] sizes, int[] order)
    {
        int[] strides = new int[sizes.Length];
        for (int axis = sizes.Length - 1, stride = 1; axis >= 0; stride *= sizes[axis--])
            strides[axis] = stride;
        var result = new Complex[tensor.Length];
        for (int index = 0; index < result.Length; index++)
        {
            int source = 0;
            for (int i = order.Length - 1, rest = index; i >= 0; rest /= sizes[order[i--]])
                source += rest % sizes[order[i]] * strides[order[i]];
            result[index] = tensor[source];
        }

        return result;
    }
}
