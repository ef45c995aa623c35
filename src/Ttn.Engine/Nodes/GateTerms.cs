using Ttn.Numerics.Algebra;
using Ttn.Numerics.Kernels;
using Ttn.Numerics.Tensors;
using Ttn.Planning.Steps;

namespace Ttn.Engine.Nodes;

/// <summary>
/// Applies a node's part of a gate's terms: operators on its own qubits, and its children's matrices on their axes.
/// </summary>
internal static class GateTerms
{
    /// <summary>The tensor under each value of the gate bond above: [bond, qubits, children..., up].</summary>
    /// <param name="tensor">The node's tensor, which is not changed.</param>
    /// <param name="task">The terms.</param>
    /// <param name="below">The matrices of each child that takes part, as [gate bond, new dimension, old].</param>
    public static Tensor Apply(Tensor tensor, NonlocalGate task, Tensor[] below)
    {
        long[] shape = [Math.Max(1, task.UpRank), .. tensor.Shape];
        for (int i = 0; i < below.Length; i++)
            shape[1 + NodeState.AxisOf(task.Slots[i])] = below[i].Shape[1];
        var blocks = Tensor.Rent(shape);
        bool[] begun = new bool[shape[0]];
        foreach (Term term in task.Terms)
        {
            AddTerm(tensor, term, task.Slots, below, blocks.Slice(term.Up), begun[term.Up]);
            begun[term.Up] = true;
        }

        return blocks;
    }

    /// <summary>The tensor joined with its first child's, [1, the child's qubit and bond below, bond], under the gate.</summary>
    public static Tensor Apply(Tensor tensor, GateWithChild task, Tensor child)
    {
        Tensor joined = Products.OnAxis(child.Slice(0).Matrix, tensor, NodeState.AxisOf(0));
        long[] shape = joined.Shape;
        GateKernel.Apply(joined.Reshape([2 * shape[0], shape[1] / 2, .. shape[2..]]), [task.Gate]);
        return joined.Reshape(shape);
    }

    private static void AddTerm(Tensor tensor, Term term, int[] slots, Tensor[] below, Tensor target, bool accumulate)
    {
        if (slots.Length == 0 && !accumulate)
        {
            GateKernel.Apply(tensor, term.Operators, target);
            return;
        }

        Tensor? own = term.Operators.Length > 0 ? Tensor.Rent(tensor.Shape) : null;
        if (own is not null)
            GateKernel.Apply(tensor, term.Operators, own);
        for (int i = 0; i < slots.Length - 1; i++)
        {
            Tensor next = Products.OnAxis(below[i].Slice(term.Below[i]).Matrix, own ?? tensor, NodeState.AxisOf(slots[i]));
            own?.Dispose();
            own = next;
        }

        Tensor last = own ?? tensor;
        if (slots.Length == 0)
        {
            target.InPieces((start, count) => Vectors.AddMultiple(target.Span(start, count), 1, last.Span(start, count)));
        }
        else
        {
            int axis = NodeState.AxisOf(slots[^1]);
            Products.Multiply(
                below[^1].Slice(term.Below[^1]).Matrix, last.Unfold(axis), target.Unfold(axis), new ProductForm(1, accumulate));
        }

        own?.Dispose();
    }
}
