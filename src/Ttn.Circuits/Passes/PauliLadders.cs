using Ttn.Circuits.Gates;
using Ttn.Circuits.Model;
using static Ttn.Circuits.Gates.SmallMatrix;

namespace Ttn.Circuits.Passes;

/// <summary>
/// Finds rotations about Pauli strings that are spelled as a ladder of CX around a rotation of one qubit. It works from the
/// inside out: a gate that undoes the one before the rotation is dropped with it, and changes the string instead.
/// </summary>
internal sealed class PauliLadders
{
    /// <summary>A shorter string stays as it was written, for <see cref="PairFusion"/> to multiply out.</summary>
    public const int ShortestString = 3;

    private readonly IReadOnlyList<Operation> gates;

    /// <summary>For each wire, the places of the gates on it that no ladder has taken.</summary>
    private readonly List<int>[] onWire;

    /// <summary>By the place of the rotation in their middle.</summary>
    private readonly Dictionary<int, Ladder> ladders = [];

    private PauliLadders(Circuit circuit)
    {
        gates = circuit.Opening;
        onWire = [.. Enumerable.Range(0, circuit.QubitCount).Select(_ => new List<int>())];
    }

    public static Circuit Recognize(Circuit circuit)
    {
        var found = new PauliLadders(circuit);
        for (int at = 0; at < circuit.Opening.Count; at++)
            found.Add(at);
        Operation?[] kept = [.. circuit.Opening];
        foreach ((int middle, Ladder ladder) in found.ladders)
        {
            if (ladder.Factors.Count < ShortestString)
                continue;
            kept[middle] = new PauliRotation([.. ladder.Factors.Select(one => (one.Key, one.Value))], ladder.Plus, ladder.Minus);
            ladder.Taken.ForEach(at => kept[at] = null);
        }
        return circuit with { Opening = [.. kept.OfType<Operation>()] };
    }

    /// <summary>The wires and the target's axis, if it is a CX, a CY or a CZ.</summary>
    private static (int Control, int Target, Pauli Axis)? RungOf(Operation operation) =>
        operation is Gate { Controls: [{ Value: true } control], Targets: [int target] } gate
        && PauliAxis.SignedOf(gate.Matrix) is (Pauli axis, true)
            ? (control.Qubit, target, axis)
            : null;

    private void Add(int at)
    {
        bool taken = gates[at] is Gate { Controls: [], Targets: [int only] } ? TryTurn(at, only)
            : RungOf(gates[at]) is var (control, target, axis)
                && (TryWiden(at, (target, axis), (control, Pauli.Z)) || TryWiden(at, (control, Pauli.Z), (target, axis)));
        foreach (int wire in taken ? [] : gates[at].Qubits)
            onWire[wire].Add(at);
    }

    /// <summary>A rung on both sides carries the string from one of its wires to the other, unless it commutes with it.</summary>
    private bool TryWiden(int closing, (int Wire, Pauli Axis) inner, (int Wire, Pauli Axis) outer)
    {
        if (onWire[inner.Wire] is not [.., int opening, int middle] || onWire[outer.Wire] is not [.., int last] || last != opening
            || ladders.ContainsKey(opening) || RungOf(gates[opening]) != RungOf(gates[closing])
            || LadderAt(middle) is not { } ladder || ladder.Factors[inner.Wire] == inner.Axis)
        {
            return false;
        }
        (ladders[middle], onWire[outer.Wire][^1], ladder.Factors[outer.Wire]) = (ladder, middle, outer.Axis);
        Take(ladder, inner.Wire, closing);
        return true;
    }

    /// <summary>A change of basis on both sides turns one factor to another axis.</summary>
    private bool TryTurn(int closing, int wire)
    {
        if (onWire[wire] is not [.., int opening, int middle] || !ladders.TryGetValue(middle, out Ladder? ladder)
            || ladders.ContainsKey(opening) || gates[opening] is not Gate { Controls: [], Targets: [_], Matrix: var before })
        {
            return false;
        }
        Complex[] after = ((Gate)gates[closing]).Matrix;
        Complex[] turned = Product(after, Product(PauliAxis.Matrix(ladder.Factors[wire]), before));
        if (!IsIdentity(Product(after, before)) || PauliAxis.SignedOf(turned) is not var (axis, plus))
            return false;
        ladder.Factors[wire] = axis;
        if (!plus)
            (ladder.Plus, ladder.Minus) = (ladder.Minus, ladder.Plus);
        Take(ladder, wire, closing);
        return true;
    }

    private void Take(Ladder ladder, int wire, int closing)
    {
        ladder.Taken.AddRange(onWire[wire][^2], closing);
        onWire[wire].RemoveAt(onWire[wire].Count - 2);
    }

    /// <summary>A Pauli gate starts no ladder: that would hide from <see cref="KnownBits"/> that bits stay bits.</summary>
    private Ladder? LadderAt(int middle)
    {
        if (ladders.TryGetValue(middle, out Ladder? ladder))
            return ladder;
        if (gates[middle] is not Gate { Controls: [], Targets: [int wire] } gate || PauliAxis.Of(gate.Matrix) is not { } axis)
            return null;
        (Complex[] plus, Complex[] minus) = PauliAxis.Branches(gate.Matrix, axis);
        return IsNegligible(plus[0] + minus[0])
            ? null
            : new Ladder { Factors = { [wire] = axis }, Plus = plus[0], Minus = minus[0] };
    }

    private sealed class Ladder
    {
        public Dictionary<int, Pauli> Factors { get; } = [];

        /// <summary>The places of the gates around its middle.</summary>
        public List<int> Taken { get; } = [];

        public Complex Plus { get; set; }

        public Complex Minus { get; set; }
    }
}
