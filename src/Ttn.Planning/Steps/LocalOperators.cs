using Ttn.Circuits.Gates;
using Ttn.Circuits.Model;
using Ttn.Numerics.Kernels;
using Ttn.Planning.Trees;

namespace Ttn.Planning.Steps;

/// <summary>Gates whose qubits share a node, as operators on the bits of that node.</summary>
internal static class LocalOperators
{
    /// <summary>The node that holds all of these qubits, if one does; for no qubits, the root.</summary>
    public static int? NodeHolding(Tree tree, int[] qubits)
    {
        int node = qubits.Length == 0 ? Tree.Root : tree.NodeOf(qubits[0]);
        foreach (int qubit in qubits)
        {
            if (tree.NodeOf(qubit) != node)
                return null;
        }

        return node;
    }

    public static BitOperator Of(Tree tree, Gate gate)
    {
        long mask = 0, value = 0;
        foreach (Control control in gate.Controls)
        {
            mask |= 1L << tree.BitOf(control.Qubit);
            value |= control.Value ? 1L << tree.BitOf(control.Qubit) : 0;
        }

        return new BitOperator(Array.ConvertAll(gate.Targets, tree.BitOf), gate.Matrix, mask, value);
    }

    public static LocalRotation Of(Tree tree, PauliRotation rotation)
    {
        (long flip, long sign, Complex turned) = (0, 0, rotation.Turned);
        foreach ((int qubit, Pauli pauli) in rotation.Factors)
        {
            flip |= pauli == Pauli.Z ? 0 : 1L << tree.BitOf(qubit);
            sign |= pauli == Pauli.X ? 0 : 1L << tree.BitOf(qubit);
            turned *= pauli == Pauli.Y ? Complex.ImaginaryOne : 1;
        }
        return new LocalRotation(flip, sign, rotation.Still, turned);
    }

    /// <summary>One target of a fan, with a control wherever that spares a kernel work.</summary>
    public static IEnumerable<BitOperator> Of(Tree tree, Fan fan, FanTarget target)
    {
        bool plusActs = !SmallMatrix.IsIdentity(target.WhenPlus), minusActs = !SmallMatrix.IsIdentity(target.WhenMinus);
        if (fan.Axis != Pauli.Z || (plusActs && minusActs && target.Qubits.Length == 1))
        {
            yield return Of(tree, new Gate([fan.Centre, .. target.Qubits], PauliAxis.Joined(fan.Axis, target)));
            yield break;
        }

        if (plusActs)
            yield return Of(tree, new Gate(target.Qubits, target.WhenPlus, [new Control(fan.Centre, false)]));
        if (minusActs)
            yield return Of(tree, new Gate(target.Qubits, target.WhenMinus, [new Control(fan.Centre)]));
    }
}
