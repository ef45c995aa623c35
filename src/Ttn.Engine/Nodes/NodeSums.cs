using Ttn.Circuits.Gates;
using Ttn.Numerics.Algebra;
using Ttn.Numerics.Kernels;
using Ttn.Numerics.Memory;
using Ttn.Numerics.Tensors;
using Ttn.Planning.Sums;

namespace Ttn.Engine.Nodes;

/// <summary>A node's part in the expectation of a sum of Pauli strings.</summary>
/// <param name="state">It is not changed.</param>
/// <param name="part">The terms.</param>
/// <param name="below">Each child's operators, as [operator, bond, bond].</param>
internal sealed class NodeSums(NodeState state, SumPart part, Tensor[] below)
{
    /// <summary>⟨i|O|j⟩ between the states of the bond above, as [operator, bond, bond].</summary>
    public Tensor Environments()
    {
        var environments = Tensor.Rent([part.UpCount, state.Weights.Length, state.Weights.Length]);
        ILookup<int, SumTerm> byOperator = part.Terms.ToLookup(term => term.Up);
        Workspace.ForEach(part.UpCount, up =>
        {
            Tensor? sum = null;
            foreach (SumTerm[] alike in Alike(byOperator[up]))
            {
                Tensor ket = UnderChildren(alike);
                GateKernel.Apply(ket, PaulisOf(alike[0]));
                using Tensor? added = sum is null ? null : ket;
                Add(sum ??= ket, 1, added);
            }

            using (sum)
                Products.Multiply(state.Tensor.Matrix.Adjoint, sum!.Matrix, environments.Slice(up).Matrix, ProductForm.Plain);
        });
        return environments;
    }

    /// <summary>Σ_i weight_i ⟨i|O|i⟩, using Y = iXZ.</summary>
    public double Expectation()
    {
        // Terms within the node need no new tensor, and those that flip the same qubits share a pass over it.
        ILookup<bool, SumTerm> isWithin = part.Terms.ToLookup(term => Array.TrueForAll(term.Below, index => index < 0));
        SumTerm[][] within = [.. isWithin[true].GroupBy(term => term.Flip, (_, terms) => terms.ToArray())];
        SumTerm[][] across = [.. Alike(isWithin[false])];
        var strings = new PauliOverlaps(state.Tensor, state.Weights, isWithin[true].Count());
        double[] values = new double[within.Length + across.Length];
        Workspace.ForEach(values.Length, index =>
        {
            if (index < within.Length)
            {
                Complex[] overlaps = strings.Of(within[index][0].Flip, Array.ConvertAll(within[index], term => term.Sign));
                values[index] = within[index].Zip(overlaps, (term, overlap) => term.Weight * Real(term, overlap)).Sum();
                return;
            }

            SumTerm first = across[index - within.Length][0];
            using Tensor ket = UnderChildren(across[index - within.Length]);
            values[index] = Real(first, WeightedOverlaps.Pauli(state.Tensor, ket, first.Flip, first.Sign, state.Weights));
        });
        return values.Sum();
    }

    private static double Real(SumTerm term, Complex overlap) =>
        (overlap * NodeReadings.PowersOfI[Bits.Count(term.Flip & term.Sign) % 4]).Real;

    /// <summary>Terms that differ only in the last child's operator, and so take one product together.</summary>
    private static IEnumerable<SumTerm[]> Alike(IEnumerable<SumTerm> terms) => terms.GroupBy(
        term => (term.Flip, term.Sign, term.Below.Length > 1 ? string.Join(',', term.Below[..^1]) : ""),
        (_, alike) => alike.ToArray());

    private static void Add(Tensor sum, double weight, Tensor? term) =>
        term?.InPieces((start, count) => Vectors.AddMultiple(sum.Span(start, count), weight, term.Span(start, count)));

    private static List<BitOperator> PaulisOf(SumTerm term)
    {
        var paulis = new List<BitOperator>();
        for (int bit = 0; (term.Flip | term.Sign) >> bit != 0; bit++)
        {
            (bool flip, bool sign) = ((term.Flip >> bit & 1) != 0, (term.Sign >> bit & 1) != 0);
            if (flip || sign)
                paulis.Add(new BitOperator([bit], !flip ? Matrices.Z : sign ? Matrices.Y : Matrices.X));
        }

        return paulis;
    }

    /// <summary>A new tensor with the children's operators of such terms on their axes, summed with the terms' weights.</summary>
    private Tensor UnderChildren(SumTerm[] alike)
    {
        Tensor ket;
        if (Array.TrueForAll(alike, term => term.Below is [] or [.., < 0]))
        {
            ket = state.Tensor.Clone();
            Vectors.Scale(ket, alike.Sum(term => term.Weight));
        }
        else
        {
            using Tensor? mixed = alike.Length > 1 ? Mixed(alike) : null;
            MatrixView last = (mixed ?? below[^1].Slice(alike[0].Below[^1])).Matrix;
            ket = Products.OnAxis(last, state.Tensor, NodeState.AxisOf(part.Slots[^1]), mixed is null ? alike[0].Weight : 1);
        }

        for (int child = 0; child < below.Length - 1; child++)
        {
            if (alike[0].Below[child] is not (>= 0 and int index))
                continue;
            using Tensor before = ket;
            ket = Products.OnAxis(below[child].Slice(index).Matrix, before, NodeState.AxisOf(part.Slots[child]));
        }

        return ket;
    }

    private Tensor Mixed(SumTerm[] alike)
    {
        long bond = below[^1].Shape[1];
        var mixed = Tensor.Zeros([bond, bond]);
        foreach (SumTerm term in alike)
        {
            Add(mixed, term.Weight, term.Below[^1] < 0 ? null : below[^1].Slice(term.Below[^1]));
            for (long i = 0; i < bond && term.Below[^1] < 0; i++)
                mixed[i * bond + i] += term.Weight;
        }

        return mixed;
    }
}
