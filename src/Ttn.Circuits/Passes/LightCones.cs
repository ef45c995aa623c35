using Ttn.Circuits.Gates;
using Ttn.Circuits.Model;
using static Ttn.Circuits.Gates.SmallMatrix;

namespace Ttn.Circuits.Passes;

/// <summary>The part of a circuit on which some Pauli strings depend, as a circuit of its own.</summary>
/// <param name="Wires">The wires that it keeps, rising: the i-th is its qubit i.</param>
/// <param name="Circuit">Its gates and initial state, on its own qubits.</param>
/// <param name="Strings">The strings, on its own qubits.</param>
internal sealed record Cone(int[] Wires, Circuit Circuit, List<(int Qubit, Pauli Pauli)[]> Strings);

/// <summary>
/// Finds the gates that can change an expectation value. It carries the operator back through the circuit, knowing of each qubit
/// only whether the operator is the identity there, commutes with one Pauli axis, or might be anything. A gate that shares that
/// axis wherever the two meet commutes with the operator and is dropped, so a layer of diagonal gates widens a cone by one step.
/// </summary>
internal sealed class LightCones
{
    private const int Anything = 0;

    private readonly List<Operation> gates = [];
    private readonly int[] wireOf;
    private readonly bool[]? initial;

    /// <summary>
    /// For each gate and each of its qubits: the wire, the gate before it there, and a bit for each axis it commutes with.
    /// </summary>
    private readonly List<(int Wire, int Before, int Axes)[]> pins = [];
    private readonly int[] last;

    public LightCones(Circuit unitary)
    {
        Circuit fused = Compiler.Fuse(unitary);
        (wireOf, initial, last) = (fused.WireOf, fused.Initial, [.. Enumerable.Repeat(-1, fused.QubitCount)]);
        foreach (Operation operation in fused.Opening)
        {
            if (operation is not Gate gate
                || gate.Controls.Length + gate.Targets.Length > 1 || !IsScalar(gate.Matrix, gate.Matrix[0]))
                Add(operation);
        }
    }

    public int GateCount => gates.Count;

    /// <summary>Gates looked at so far, by all searches.</summary>
    public long Effort { get; private set; }

    /// <summary>
    /// The gates on which any of the strings depends, by their rising numbers. Any more gates would do as well.
    /// </summary>
    public int[] Find(IEnumerable<(int Qubit, Pauli Pauli)[]> strings)
    {
        var axesOf = new Dictionary<int, int>();
        var ahead = new PriorityQueue<int, int>();
        foreach ((int qubit, Pauli pauli) in strings.SelectMany(factors => factors))
        {
            int wire = wireOf[qubit];
            axesOf[wire] = axesOf.GetValueOrDefault(wire, ~0) & 1 << (int)pauli;
            ahead.Enqueue(last[wire], -last[wire]);
        }

        var kept = new List<int>();
        for (int previous = -1; ahead.TryDequeue(out int index, out _) && index >= 0; previous = index)
        {
            if (index == previous)
                continue;
            Effort++;
            bool matters = Array.Exists(pins[index], pin => axesOf.TryGetValue(pin.Wire, out int axes) && (axes & pin.Axes) == 0);
            if (matters)
                kept.Add(index);
            foreach ((int wire, int before, int axes) in pins[index])
            {
                if (matters)
                    axesOf[wire] = pins[index].Length == 1
                        ? Turned(((Gate)gates[index]).Matrix, axesOf[wire])
                        : axesOf.GetValueOrDefault(wire, ~0) & axes;
                if (axesOf.ContainsKey(wire))
                    ahead.Enqueue(before, -before);
            }
        }

        kept.Reverse();
        return [.. kept];
    }

    /// <summary>These gates as a circuit, on only the wires that they or the strings touch.</summary>
    public Cone Extract(int[] kept, IReadOnlyList<(int Qubit, Pauli Pauli)[]> strings)
    {
        int[] wires = WiresOf(kept, strings);
        bool[]? start = initial is null ? null : Array.ConvertAll(wires, wire => initial[wire]);
        int Own(int wire) => Array.BinarySearch(wires, wire);
        return new Cone(
            wires,
            Circuit.Of(wires.Length, kept.Select(index => gates[index].On(Own))) with { Initial = start },
            [.. strings.Select(factors => Array.ConvertAll(factors, factor => (Own(wireOf[factor.Qubit]), factor.Pauli)))]);
    }

    /// <summary>The qubit that ends on a wire.</summary>
    public int QubitOn(int wire) => Array.IndexOf(wireOf, wire);

    public int[] WiresOf(int[] kept, IEnumerable<(int Qubit, Pauli Pauli)[]> strings)
    {
        var wires = new HashSet<int>(strings.SelectMany(factors => factors, (_, factor) => wireOf[factor.Qubit]));
        foreach (int index in kept)
        {
            foreach ((int wire, _, _) in pins[index])
                wires.Add(wire);
        }

        int[] sorted = [.. wires];
        Array.Sort(sorted);
        return sorted;
    }

    /// <summary>The axes with which a matrix commutes on its first qubit.</summary>
    private static int AxesOf(Complex[] matrix) =>
        (PauliAxis.Commutes(matrix, Pauli.X) ? 1 : 0) | (PauliAxis.Commutes(matrix, Pauli.Y) ? 2 : 0)
        | (PauliAxis.Commutes(matrix, Pauli.Z) ? 4 : 0);

    /// <summary>What an axis is before a one-qubit gate: another axis if U† P U is one, as for a Hadamard gate.</summary>
    private static int Turned(Complex[] u, int axes) => axes is 1 or 2 or 4
        ? AxesOf(Product(Unitaries.Adjoint(u), Product(PauliAxis.Projector((Pauli)(axes / 2), plus: true), u)))
        : Anything;

    /// <summary>The axes with which a gate commutes on one of its qubits.</summary>
    private static int AxesOf(Gate gate, int pin) => (pin - gate.Controls.Length, gate.Targets.Length) switch
    {
        ( < 0, _) => 1 << (int)Pauli.Z,
        (0, _) => AxesOf(gate.Matrix),
        (1, 2) => AxesOf(Reversed(gate.Matrix)),
        _ => Anything,
    };

    private void Add(Operation operation)
    {
        int[] wires = operation.Qubits;
        var own = new (int, int, int)[wires.Length];
        for (int i = 0; i < wires.Length; i++)
        {
            int axes = operation is PauliRotation rotation ? 1 << (int)rotation.Factors[i].Pauli : AxesOf((Gate)operation, i);
            own[i] = (wires[i], last[wires[i]], axes);
            last[wires[i]] = gates.Count;
        }
        pins.Add(own);
        gates.Add(operation);
    }
}
