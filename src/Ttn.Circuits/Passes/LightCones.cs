using Ttn.Circuits.Channels;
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
/// Channels count as gates, but one that acts qubit by qubit widens nothing.
/// </summary>
internal sealed class LightCones
{
    private readonly List<Pinned> gates = [];
    private readonly Dictionary<QuantumChannel, (int[] Axes, int[]? Kept)> channels = [];
    private readonly Circuit fused;
    private readonly int[] last;

    /// <param name="lowered">One channel from start to end.</param>
    public LightCones(Circuit lowered)
    {
        fused = GateRuns.Rewrite(Compiler.Fuse(lowered), Compiler.Fuse);
        last = [.. Enumerable.Repeat(-1, fused.QubitCount)];
        foreach (Instruction instruction in fused.Opening.Concat(fused.Instructions))
        {
            if (instruction is not Gate gate
                || gate.Controls.Length + gate.Targets.Length > 1 || !IsScalar(gate.Matrix, gate.Matrix[0]))
                Add(instruction);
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
            int wire = fused.WireOf[qubit];
            axesOf[wire] = axesOf.GetValueOrDefault(wire, ~0) & 1 << (int)pauli;
            ahead.Enqueue(last[wire], -last[wire]);
        }

        var kept = new List<int>();
        for (int previous = -1; ahead.TryDequeue(out int index, out _) && index >= 0; previous = index)
        {
            if (index == previous)
                continue;
            Effort++;
            (Instruction gate, Pin[] pins, int[]? keeps) = gates[index];
            bool matters = Array.Exists(pins, pin => axesOf.TryGetValue(pin.Wire, out int axes) && (axes & pin.Axes) == 0);
            if (matters)
                kept.Add(index);
            for (int i = 0; i < pins.Length; i++)
            {
                (int wire, int before, int axes) = pins[i];
                if (matters && (keeps is null || axesOf.ContainsKey(wire)))
                {
                    axesOf[wire] = gate is Gate { Matrix: var matrix } && pins.Length == 1
                        ? Commutation.Before(matrix, axesOf[wire])
                        : axesOf.GetValueOrDefault(wire, ~0) & (keeps?[i] ?? axes);
                }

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
        int Own(int wire) => Array.BinarySearch(wires, wire);
        Instruction[] own = [.. kept.Select(index => Renamed(gates[index].Gate, Own)).OfType<Instruction>()];
        Circuit circuit = SharedOpening.Unroll(new Circuit(wires.Length, 0, [], own)
        {
            Initial = fused.Initial is { } initial ? Array.ConvertAll(wires, wire => initial[wire]) : null,
            IsNoisy = fused.IsNoisy,
        });
        return new Cone(wires, circuit, [.. strings.Select(
            factors => Array.ConvertAll(factors, factor => (Own(fused.WireOf[factor.Qubit]), factor.Pauli)))]);
    }

    /// <summary>The qubit that ends on a wire.</summary>
    public int QubitOn(int wire) => Array.IndexOf(fused.WireOf, wire);

    public int[] WiresOf(int[] kept, IEnumerable<(int Qubit, Pauli Pauli)[]> strings)
    {
        var wires = new HashSet<int>(strings.SelectMany(factors => factors, (_, factor) => fused.WireOf[factor.Qubit]));
        foreach (int index in kept)
        {
            foreach (Pin pin in gates[index].Keeps is null ? gates[index].Pins : [])
                wires.Add(pin.Wire);
        }

        int[] sorted = [.. wires];
        Array.Sort(sorted);
        return sorted;
    }

    /// <summary>A channel loses what it does to wires outside the cone, whose new names are negative.</summary>
    private static Instruction? Renamed(Instruction instruction, Converter<int, int> rename)
    {
        if (instruction is not Noise noise)
            return instruction is Reset reset ? reset with { Qubit = rename(reset.Qubit) } : ((Operation)instruction).On(rename);
        int[] qubits = Array.ConvertAll(noise.Qubits, rename);
        return qubits.Min() >= 0
            ? noise with { Qubits = qubits }
            : Mixtures.Marginal(noise.Channel, place => qubits[place] >= 0)?.On(qubits);
    }

    private void Add(Instruction instruction)
    {
        (int[] axes, int[]? keeps) = instruction is Operation operation
            ? (Commutation.Of(operation), null)
            : AxesOf((instruction as Noise)?.Channel ?? Mixtures.Reset);
        int[] wires = instruction.QubitsTouched();
        var pins = new Pin[wires.Length];
        for (int i = 0; i < wires.Length; i++)
            (pins[i], last[wires[i]]) = (new Pin(wires[i], last[wires[i]], axes[i]), gates.Count);
        gates.Add(new Pinned(instruction, pins, keeps));
    }

    private (int[], int[]?) AxesOf(QuantumChannel channel) => channels.TryGetValue(channel, out (int[], int[]?) known)
        ? known
        : channels[channel] = (Commutation.Of(channel), Commutation.KeptBy(channel));

    /// <summary>One of a gate's wires, the gate before it there, and the axes with which it commutes there.</summary>
    private readonly record struct Pin(int Wire, int Before, int Axes);

    /// <summary>A gate with its pins; for a channel that acts qubit by qubit, also the axes that it keeps on each.</summary>
    private readonly record struct Pinned(Instruction Gate, Pin[] Pins, int[]? Keeps);
}
