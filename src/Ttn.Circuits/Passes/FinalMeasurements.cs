using Ttn.Circuits.Model;

namespace Ttn.Circuits.Passes;

/// <summary>
/// Moves a measurement to the end if it always happens, and nothing later uses its qubit or its bit. A circuit that measures
/// nothing is taken to measure all its qubits there, into one register.
/// </summary>
internal static class FinalMeasurements
{
    public static Circuit Defer(Circuit circuit)
    {
        IReadOnlyList<Instruction> all = circuit.Instructions;
        int first = 0;
        while (first < all.Count && all[first] is not Measure)
            first++;
        bool[] conditional = all.Conditional(), qubitUsed = new bool[circuit.QubitCount], bitUsed = new bool[circuit.BitCount];
        (Dictionary<int, int> finals, HashSet<int> moved, SortedSet<int> early) = ([], [], []);
        bool gatesFollow = false;
        for (int at = all.Count - 1; at >= first; at--)
        {
            if (all[at] is Measure last && !conditional[at] && !qubitUsed[last.Qubit] && !bitUsed[last.Bit])
            {
                finals.TryAdd(last.Bit, last.Qubit);
                moved.Add(at);

                // Its errors act on the qubit, so an earlier measurement of that cannot pass it.
                qubitUsed[last.Qubit] = circuit.MeasureErrors.GetValueOrDefault(last.Qubit) is { Before.Length: > 0 };
                if (gatesFollow)
                    early.Add(last.Qubit);
                continue;
            }

            gatesFollow |= all[at].QubitsTouched().Length > 0;
            foreach (int qubit in all[at].QubitsTouched())
                qubitUsed[qubit] = true;
            foreach (int bit in BitsUsedBy(all[at]))
                bitUsed[bit] = true;
        }

        circuit = circuit with { Instructions = all.Without(moved), FinalMeasurements = finals, MeasuredEarly = early };
        return circuit.Registers.Count > 0 && first < all.Count ? circuit : circuit with
        {
            BitCount = circuit.BitCount + circuit.QubitCount,
            Bits = new ClassicalBits(circuit.BitCount + circuit.QubitCount),
            FinalMeasurements = Enumerable.Range(0, circuit.QubitCount).ToDictionary(qubit => circuit.BitCount + qubit),
            Registers = [new Register("meas", circuit.BitCount, circuit.QubitCount)],
        };
    }

    private static int[] BitsUsedBy(Instruction instruction) => instruction switch
    {
        Measure measure => [measure.Bit],
        Jump jump => jump.Reads,
        Compute compute => [.. compute.Reads, .. compute.Writes],
        ComputedGates gates => gates.Reads,
        _ => [],
    };
}
