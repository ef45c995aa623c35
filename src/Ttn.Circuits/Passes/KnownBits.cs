using Ttn.Circuits.Gates;
using Ttn.Circuits.Model;
using static Ttn.Circuits.Gates.SmallMatrix;

namespace Ttn.Circuits.Passes;

/// <summary>
/// Treats a qubit that is in a known basis state as a classical bit: a gate that it controls vanishes or loses that control, and
/// one that only turns it into another basis state is worked out here. What comes of it becomes the circuit's initial state.
/// </summary>
internal sealed class KnownBits
{
    private readonly List<Operation> kept = [];

    /// <summary>The value from which each wire starts. It changes for as long as no gate on the wire has been kept.</summary>
    private readonly bool[] values;

    /// <summary>
    /// For each such wire, the one-qubit gates since it was last in a basis state. Null once a gate on it is kept.
    /// </summary>
    private readonly Complex[]?[] pending;

    private Complex phase = 1;

    private KnownBits(Circuit circuit)
    {
        values = circuit.Initial is { } initial ? [.. initial] : new bool[circuit.QubitCount];
        pending = new Complex[circuit.QubitCount][];
        Array.Fill(pending, Identity2);
    }

    public static Circuit Propagate(Circuit circuit)
    {
        var bits = new KnownBits(circuit);
        foreach (Operation operation in circuit.Opening)
        {
            if (operation is PauliRotation rotation)
                bits.Add(rotation);
            else
                bits.Add((Gate)operation);
        }
        for (int wire = 0; wire < circuit.QubitCount; wire++)
            bits.Release(wire);
        if (bits.phase != 1)
            bits.kept.Add(new Gate([], [bits.phase / bits.phase.Magnitude]));
        return circuit with { Opening = bits.kept, Initial = bits.values };
    }

    private bool IsKnown(int wire) => pending[wire] == Identity2;

    private void Add(PauliRotation rotation)
    {
        bool IsSign((int Qubit, Pauli Pauli) factor) => factor.Pauli == Pauli.Z && IsKnown(factor.Qubit);

        bool negative = rotation.Factors.Count(factor => IsSign(factor) && values[factor.Qubit]) % 2 == 1;
        rotation = negative ? rotation.Negated() : rotation;
        rotation = rotation with { Factors = Array.FindAll(rotation.Factors, factor => !IsSign(factor)) };
        if (rotation.Factors.Length < PauliLadders.ShortestString)
        {
            Add(PauliAxis.AsGate(rotation));
            return;
        }
        Array.ForEach(rotation.Qubits, Release);
        kept.Add(rotation);
    }

    private void Add(Gate gate)
    {
        if (Array.Exists(gate.Controls, control => IsKnown(control.Qubit)))
        {
            if (Array.Exists(gate.Controls, control => IsKnown(control.Qubit) && values[control.Qubit] != control.Value))
                return;
            gate = gate with { Controls = Array.FindAll(gate.Controls, control => !IsKnown(control.Qubit)) };
        }

        if (gate is { Controls: [], Targets: [int only] } && pending[only] is { } before)
        {
            gate = gate with { Matrix = Product(gate.Matrix, before) };
            pending[only] = Identity2;
            if (WithoutKnown(gate, 0) is { } rest)
                phase *= rest.Matrix[0];
            else
                pending[only] = gate.Matrix;
            return;
        }

        for (int target = 0; target < gate.Targets.Length; target++)
        {
            if (IsKnown(gate.Targets[target]) && WithoutKnown(gate, target) is { } smaller)
            {
                Add(smaller);
                return;
            }
        }

        if (!TryStayProduct(gate))
            Keep(gate);
    }

    /// <summary>
    /// Works out a gate on several targets that no kept gate has touched, if it leaves them unentangled. Fusion makes such gates:
    /// in cx a,b; cx b,a, neither bit is a control throughout. Under a control the targets must be bits that stay as they are.
    /// </summary>
    private bool TryStayProduct(Gate gate)
    {
        bool isControlled = gate.Controls.Length > 0;
        if (gate.Targets.Length < 2
            || !Array.TrueForAll(gate.Targets, wire => isControlled ? IsKnown(wire) : pending[wire] is not null))
            return false;
        Complex[][] before = Array.ConvertAll(gate.Targets, StateOf);
        Complex[] state = ProductStates.Applied(gate.Matrix, before);
        Complex[][] after = isControlled ? before : ProductStates.NearestFactors(state);
        if (ProductStates.FactorBetween(after, state) is not { } factor)
            return false;
        Keep(new Gate([], [factor], gate.Controls));
        for (int i = 0; i < after.Length && !isControlled; i++)
        {
            (int wire, Complex zero, Complex one) = (gate.Targets[i], after[i][0], after[i][1]);
            (values[wire], pending[wire]) = (false, Identity2);
            Add(new Gate([wire], [zero, -Complex.Conjugate(one), one, Complex.Conjugate(zero)]));
        }

        return true;
    }

    private Complex[] StateOf(int wire) =>
        values[wire] ? [pending[wire]![1], pending[wire]![3]] : [pending[wire]![0], pending[wire]![2]];

    private void Keep(Gate gate)
    {
        if (gate is { Targets: [], Controls: [] })
        {
            phase *= gate.Matrix[0];
        }
        else if (gate is { Targets: [], Controls: [.. var others, var last] })
        {
            if (!IsNegligible(gate.Matrix[0] - 1))
                Add(new Gate([last.Qubit], Dense(gate with { Controls = [last] }), others));
        }
        else
        {
            Array.ForEach(gate.Targets, Release);
            foreach (Control control in gate.Controls)
                Release(control.Qubit);
            kept.Add(gate);
        }
    }

    /// <summary>
    /// If the gate takes a known target to one value whatever the other qubits are, notes that value, and returns what the gate
    /// does to the others. Under a control the value must stay as it is.
    /// </summary>
    private Gate? WithoutKnown(Gate gate, int target)
    {
        int wire = gate.Targets[target], side = Side(gate.Matrix), bit = side >> 1 >> target, from = values[wire] ? bit : 0;
        int Spread(int index) => (index & -bit) << 1 | index & (bit - 1);
        Complex[] Part(int to)
        {
            var part = new Complex[gate.Matrix.Length / 4];
            for (int i = 0; i < part.Length; i++)
                part[i] = gate.Matrix[(Spread(i / (side / 2)) | to) * side + (Spread(i % (side / 2)) | from)];
            return part;
        }

        (Complex[] staying, Complex[] flipped) = (Part(from), Part(from ^ bit));
        bool stays = Array.TrueForAll(flipped, IsNegligible);
        if (!stays && !(gate.Controls.Length == 0 && Array.TrueForAll(staying, IsNegligible)))
            return null;
        values[wire] ^= !stays;
        int[] others = [.. gate.Targets[..target], .. gate.Targets[(target + 1)..]];
        return gate with { Targets = others, Matrix = stays ? staying : flipped };
    }

    private void Release(int wire)
    {
        if (pending[wire] is { } matrix && matrix != Identity2)
            kept.Add(new Gate([wire], matrix));
        pending[wire] = null;
    }
}
