using Ttn.Circuits.Model;
using Ttn.Circuits.Text;

namespace Ttn.Circuits.Simplification;

/// <summary>
/// A circuit in three parts: the gates that all shots share, what depends on outcomes, and the final measurements.
/// </summary>
/// <param name="Gates">The opening gates.</param>
/// <param name="Bits">The classical memory after them. Never written: a shot takes a copy.</param>
/// <param name="Dynamic">
/// What follows them, from the first measurement or reset that the state depends on; empty for a unitary circuit. Jumps are to
/// places in this list.
/// </param>
/// <param name="QubitOfBit">The qubit that is measured into each classical bit at the very end.</param>
/// <param name="Registers">The registers that the counts show.</param>
internal sealed record CircuitParts(
    List<Gate> Gates, ClassicalBits Bits, List<Instruction> Dynamic, Dictionary<int, int> QubitOfBit, IReadOnlyList<Register> Registers)
{
    /// <summary>Where that first measurement or reset is.</summary>
    public SourcePlace? CollapsePlace { get; private init; }

    /// <summary>A circuit that measures nothing is taken to measure all its qubits into one register.</summary>
    /// <param name="circuit">The circuit.</param>
    /// <param name="initial">The basis state that it starts from, which says whether a reset at the start does anything.</param>
    public static CircuitParts Of(Circuit circuit, bool[]? initial)
    {
        IReadOnlyList<Instruction> all = circuit.Instructions;
        bool[] conditional = Conditional(all), dropped = new bool[all.Count];
        DropIdleResets(circuit, initial, conditional, dropped);
        Dictionary<int, int> finals = TakeFinalMeasurements(circuit, conditional, dropped);

        // Until the first collapse every shot goes the same way, so conditions and computations are worked out here.
        var bits = new ClassicalBits(circuit.BitCount + circuit.QubitCount);
        var gates = new List<Gate>();
        int start = 0;
        for (long turns = 0; start < all.Count && (dropped[start] || all[start] is not (Measure or Reset));)
        {
            switch (all[start++])
            {
                case Gate gate:
                    gates.Add(gate);
                    break;
                case ComputedGates computed:
                    gates.AddRange(computed.Gates(bits));
                    break;
                case Compute compute:
                    compute.Apply(bits);
                    break;
                case Jump jump:
                    start = jump.Follow(bits, start, ref turns);
                    if (gates.Count > Limit.Gates.Most)
                        throw Limit.Gates.Exceeded("this loop", jump.Place);
                    break;
            }
        }

        (List<Instruction> rest, Instruction? collapse) = start < all.Count
            ? (Rest(all, start, conditional, dropped), all[start])
            : ([], null);
        var parts = new CircuitParts(gates, bits, rest, finals, circuit.Registers)
        {
            CollapsePlace = (collapse as Measure)?.Place ?? (collapse as Reset)?.Place,
        };
        return circuit.Registers.Count > 0 && all.Any(instruction => instruction is Measure) ? parts : parts with
        {
            QubitOfBit = Enumerable.Range(0, circuit.QubitCount).ToDictionary(qubit => circuit.BitCount + qubit),
            Registers = [new Register("meas", circuit.BitCount, circuit.QubitCount)],
        };
    }

    /// <summary>Whether some jump may skip or repeat each instruction.</summary>
    private static bool[] Conditional(IReadOnlyList<Instruction> all)
    {
        int[] change = new int[all.Count + 1];
        for (int at = 0; at < all.Count; at++)
        {
            if (all[at] is not Jump jump)
                continue;
            change[Math.Min(at, jump.Target)]++;
            change[Math.Max(at + 1, jump.Target)]--;
        }

        bool[] conditional = new bool[all.Count];
        for (int at = 0, depth = 0; at < all.Count; at++)
            conditional[at] = (depth += change[at]) > 0;
        return conditional;
    }

    private static int[] QubitsChangedBy(Instruction instruction) => instruction switch
    {
        Gate gate => gate.Qubits,
        ComputedGates gates => gates.Qubits,
        Reset reset => [reset.Qubit],
        Measure measure => [measure.Qubit],
        _ => [],
    };

    private static void DropIdleResets(Circuit circuit, bool[]? initial, bool[] conditional, bool[] dropped)
    {
        bool[] used = initial is null ? new bool[circuit.QubitCount] : [.. initial];
        int last = circuit.Instructions.Count - 1;
        while (last >= 0 && circuit.Instructions[last] is not Reset)
            last--;
        for (int at = 0; at <= last; at++)
        {
            dropped[at] = circuit.Instructions[at] is Reset reset && !used[reset.Qubit] && !conditional[at];
            foreach (int qubit in dropped[at] ? [] : QubitsChangedBy(circuit.Instructions[at]))
                used[qubit] = true;
        }
    }

    /// <summary>A measurement can wait for the end if it always happens, and nothing later uses its qubit or its bit.</summary>
    private static Dictionary<int, int> TakeFinalMeasurements(Circuit circuit, bool[] conditional, bool[] dropped)
    {
        var finals = new Dictionary<int, int>();
        bool[] qubitUsed = new bool[circuit.QubitCount], bitUsed = new bool[circuit.BitCount];
        int first = 0;
        while (first < circuit.Instructions.Count && circuit.Instructions[first] is not Measure)
            first++;
        for (int at = circuit.Instructions.Count - 1; at >= first; at--)
        {
            Instruction instruction = circuit.Instructions[at];
            if (instruction is Measure last && !conditional[at] && !qubitUsed[last.Qubit] && !bitUsed[last.Bit])
            {
                finals.TryAdd(last.Bit, last.Qubit);
                dropped[at] = true;
                continue;
            }

            foreach (int qubit in QubitsChangedBy(instruction))
                qubitUsed[qubit] = true;
            foreach (int bit in instruction switch
            {
                Measure measure => [measure.Bit],
                Jump jump => jump.Reads,
                Compute compute => [.. compute.Reads, .. compute.Writes],
                ComputedGates gates => gates.Reads,
                _ => [],
            })
                bitUsed[bit] = true;
        }

        return finals;
    }

    /// <summary>
    /// The instructions from a place on. Within a loop that means from the loop's top, entered by a jump to the place.
    /// </summary>
    private static List<Instruction> Rest(IReadOnlyList<Instruction> all, int start, bool[] conditional, bool[] dropped)
    {
        int top = start;
        while (top > 0 && conditional[top] && conditional[top - 1])
            top--;
        int[] places = new int[all.Count - top + 1];
        places[0] = top < start ? 1 : 0;
        for (int at = top; at < all.Count; at++)
            places[at - top + 1] = places[at - top] + (dropped[at] ? 0 : 1);
        List<Instruction> rest = top < start ? [new Jump(places[start - top], _ => true, [])] : [];
        for (int at = top; at < all.Count; at++)
        {
            if (!dropped[at])
                rest.Add(all[at] is Jump jump ? jump with { Target = places[jump.Target - top] } : all[at]);
        }

        return rest;
    }
}
