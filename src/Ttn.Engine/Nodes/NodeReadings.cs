using Ttn.Circuits.Gates;
using Ttn.Engine.Protocol;
using Ttn.Numerics.Algebra;
using Ttn.Numerics.Kernels;
using Ttn.Numerics.Tensors;

namespace Ttn.Engine.Nodes;

/// <summary>A node's part in reading amplitudes, densities and overlaps. None of it changes the state.</summary>
internal static class NodeReadings
{
    public static readonly Complex[] PowersOfI = [1, Complex.ImaginaryOne, -1, -Complex.ImaginaryOne];

    /// <summary>The subtree's amplitudes as [1, free values, bond], and the power of two that was divided out of them.</summary>
    public static (Tensor Amplitudes, int Exponent) Contract(NodeState state, Contract task, Tensor[] below)
    {
        Tensor source = state.Tensor;
        var result = Tensor.Rent([1L << Bits.Count(task.Free), .. source.Shape[1..]]);
        for (long row = 0, bits = 0; row < result.Shape[0]; row++, bits = Bits.Next(bits, task.Free))
            source.Slice(task.Value | bits).CopyTo(result.Slice(row));

        // Children that shrink the tensor go first.
        foreach (int slot in Enumerable.Range(0, below.Length)
            .OrderBy(slot => (double)below[slot].Shape[1] / below[slot].Shape[2]))
        {
            using Tensor before = result;
            result = Products.OnAxis(below[slot].Slice(0).Matrix, before, NodeState.AxisOf(slot));
        }

        double weight = Vectors.Weight(result);
        int exponent = weight > 0 ? Math.ILogB(weight) / 2 : 0;
        Vectors.Scale(result, Math.ScaleB(1, -exponent));
        return (result.Reshape([1, result.Length / state.Weights.Length, state.Weights.Length]), exponent);
    }

    /// <summary>
    /// ⟨i|j⟩ between two states' bases of the bond above, as [1, the bra's, the ket's]. Each child's matrix goes onto the side
    /// that it shrinks, so no tensor grows.
    /// </summary>
    public static Tensor Overlap(Tensor bra, Tensor ket, Tensor[] below)
    {
        Tensor? left = null, right = null;
        foreach ((int slot, Tensor edge) in below.Index())
        {
            bool onKet = edge.Shape[1] <= edge.Shape[2];
            using Tensor? before = onKet ? right : left;
            if (onKet)
                right = Products.OnAxis(edge.Slice(0).Matrix, before ?? ket, NodeState.AxisOf(slot));
            else
                left = Products.OnAxis(edge.Slice(0).Matrix.Adjoint, before ?? bra, NodeState.AxisOf(slot));
        }

        using (left)
        using (right)
        {
            Tensor overlaps = Products.Multiply((left ?? bra).Matrix.Adjoint, (right ?? ket).Matrix);
            return overlaps.Reshape([1, .. overlaps.Shape]);
        }
    }

    /// <summary>The reduced density matrix of these bits. They are swapped to the top and back, which needs no copy.</summary>
    public static Complex[] Density(NodeState state, int[] bits)
    {
        int qubits = Bits.Count(state.Tensor.Shape[0] - 1), side = 1 << bits.Length;
        BitOperator[] swaps = Swaps([.. Enumerable.Range(0, qubits).Except(bits), .. bits]);
        long[] shape = state.Tensor.Shape;
        using var density = Tensor.Rent([side, side]);
        GateKernel.Apply(state.Tensor, swaps);
        MatrixView kept = state.Tensor.Reshape([side, state.Tensor.Length / side]).Matrix;
        Products.Multiply(kept, kept.Adjoint, density.Matrix, new ProductForm(1, Weights: state.Weights));
        GateKernel.Apply(state.Tensor.Reshape(shape), [.. Enumerable.Reverse(swaps)]);
        return density.ToArray();
    }

    /// <summary>The swaps that bring bit <c>order[i]</c> of a tensor's first index to place i.</summary>
    public static BitOperator[] Swaps(int[] order)
    {
        int[] now = [.. Enumerable.Range(0, order.Length)];
        List<BitOperator> swaps = [];
        for (int bit = 0; bit < now.Length; bit++)
        {
            int from = Array.IndexOf(now, order[bit]);
            if (from != bit)
                swaps.Add(new BitOperator([from, bit], Matrices.Swap));
            (now[bit], now[from]) = (now[from], now[bit]);
        }

        return [.. swaps];
    }
}
