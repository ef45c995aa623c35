using Ttn.Engine.Protocol;
using Ttn.Numerics.Algebra;
using Ttn.Numerics.Kernels;
using Ttn.Numerics.Tensors;

namespace Ttn.Engine.Nodes;

/// <summary>A node's part in the probabilities of some qubits' outcomes.</summary>
/// <param name="state">It is left as it was.</param>
/// <param name="task">The qubits.</param>
/// <param name="below">Each child's projectors, as [outcomes, bond, bond].</param>
internal sealed class NodeMarginals(NodeState state, Marginal task, Tensor[] below)
{
    private readonly long own = 1L << Bits.Count(task.Free);
    private readonly long others = below.Aggregate(1L, (count, projectors) => count * projectors.Shape[0]);

    /// <summary>⟨i|P|j⟩ between the states of the bond above, as [outcomes, bond, bond].</summary>
    public Tensor Projectors()
    {
        var projectors = Tensor.Rent([own * others, state.Weights.Length, state.Weights.Length]);
        ForEachOutcome((outcome, bra, ket) =>
            Products.Multiply(bra.Matrix.Adjoint, ket.Matrix, projectors.Slice(outcome).Matrix, ProductForm.Plain));
        return projectors;
    }

    public double[] Probabilities()
    {
        double[] probabilities = new double[own * others];
        ForEachOutcome(
            (outcome, bra, ket) => probabilities[outcome] = WeightedOverlaps.Pauli(bra, ket, 0, 0, state.Weights).Real);
        return probabilities;
    }

    /// <summary>
    /// Gives each outcome's number, the part of the tensor that has it, and that part under the children's projectors. The qubits
    /// are swapped to the top and back, so that each part is a slice.
    /// </summary>
    private void ForEachOutcome(Action<long, Tensor, Tensor> use)
    {
        (Tensor tensor, long[] shape) = (state.Tensor, state.Tensor.Shape);
        int Rank(int bit) => (int)(2 * (task.Fixed >> bit & 1) + (task.Free >> bit & 1));

        BitOperator[] swaps = NodeReadings.Swaps([.. Enumerable.Range(0, Bits.Count(shape[0] - 1)).OrderBy(Rank)]);
        GateKernel.Apply(tensor, swaps);
        long sets = 1L << Bits.Count(task.Fixed);
        Tensor bra = tensor.Reshape([sets, own, shape[0] / sets / own, .. shape[1..]])
            .Slice(Bits.Extract(task.Value, task.Fixed));
        Descend(bra, child: 0, outcomeBelow: 0);
        GateKernel.Apply(tensor.Reshape(shape), [.. Enumerable.Reverse(swaps)]);

        void Descend(Tensor ket, int child, long outcomeBelow)
        {
            for (long outcome = 0; child == below.Length && outcome < own; outcome++)
                use(outcome * others + outcomeBelow, bra.Slice(outcome), ket.Slice(outcome));
            for (long outcome = 0; child < below.Length && outcome < below[child].Shape[0]; outcome++)
            {
                using Tensor next = Products.OnAxis(
                    below[child].Slice(outcome).Matrix, ket, 1 + NodeState.AxisOf(task.Slots[child]));
                Descend(next, child + 1, outcomeBelow * below[child].Shape[0] + outcome);
            }
        }
    }
}
