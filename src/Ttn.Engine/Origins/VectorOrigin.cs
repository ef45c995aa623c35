using System.Numerics;
using Ttn.Engine.Nodes;
using Ttn.Engine.Protocol;
using Ttn.Engine.Storage;
using Ttn.Numerics.Algebra;
using Ttn.Numerics.Decompositions;
using Ttn.Numerics.Kernels;
using Ttn.Numerics.Tensors;
using Ttn.Planning.Trees;

namespace Ttn.Engine.Origins;

/// <summary>A dense vector, in which qubit q is bit q of the index.</summary>
internal sealed class VectorOrigin(string name, Func<Stream> open, NpyFile file) : Origin(name, open)
{
    /// <summary>Single precision leaves a norm this far from 1. Any further is a mistake, not rounding.</summary>
    private const double Tolerance = 1e-5;

    private const int EntriesAtOnce = 1 << 16;

    public override int Qubits { get; } = BitOperations.IsPow2(file.Length)
        ? BitOperations.Log2((ulong)file.Length)
        : throw new InvalidDataException($"it has {file.Length} entries, and a state of n qubits has 2^n");

    /// <summary>
    /// With the qubits in preorder, a node's own and the bonds to its children are neighbouring axes of what is left of the
    /// vector, once those children are split off. So the nodes are split off from the last to the first.
    /// </summary>
    protected override GivenNode[] ReadNodes(Stream stream, Tree tree)
    {
        Tensor rest = ReadVector(stream);
        int[] leastSignificantFirst = [.. Enumerable.Range(0, tree.NodeCount).Reverse().SelectMany(tree.Qubits)];
        GateKernel.Apply(rest, NodeReadings.Swaps(leastSignificantFirst));
        var nodes = new GivenNode[tree.NodeCount];
        long before = rest.Length;
        for (int node = nodes.Length - 1; ; node--)
        {
            long[] axes =
                [1L << tree.Qubits(node).Count, .. tree.Children(node).Select(child => (long)nodes[child].Weights.Length)];
            if (node == 0)
            {
                nodes[node] = new GivenNode(rest.Reshape([.. axes, 1]), [1]);
                return nodes;
            }

            (before, long side) = (before / axes[0], Tensor.Product(axes));
            using Tensor whole = rest.Reshape([before, side, rest.Length / before / side]);
            var basis = DominantBasis.Of(whole.Unfold(1), [1], new Truncation(int.MaxValue, 0));
            using Tensor rows = basis.Rows;
            nodes[node] = new GivenNode(Tensor.Of(rows.Matrix.Adjoint).Reshape([.. axes, basis.Weights.Length]), basis.Weights);
            rest = Products.OnAxis(rows.Matrix, whole, 1);
        }
    }

    private Tensor ReadVector(Stream stream)
    {
        var vector = Tensor.Rent([file.Length]);
        stream.Position = file.Start;
        for (long start = 0; start < file.Length; start += EntriesAtOnce)
            file.ReadEntries(stream, vector.Span(start, (int)Math.Min(EntriesAtOnce, file.Length - start)));
        double norm = Math.Sqrt(Vectors.Weight(vector));
        if (!(Math.Abs(norm - 1) <= Tolerance))
        {
            vector.Dispose();
            throw new InvalidDataException($"its norm is {norm:G6}, and a state's is 1");
        }

        Vectors.Scale(vector, 1 / norm);
        return vector;
    }
}
