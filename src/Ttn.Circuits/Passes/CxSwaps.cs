using Ttn.Circuits.Gates;
using Ttn.Circuits.Model;

namespace Ttn.Circuits.Passes;

/// <summary>Finds swaps that are spelled as three CX, before fusion can blend them with their neighbours.</summary>
internal static class CxSwaps
{
    /// <summary>Puts a swap in the place of each cx a,b; cx b,a; cx a,b that nothing on a or b interrupts.</summary>
    public static Circuit Recognize(Circuit circuit)
    {
        if (circuit.KeepsSwaps)
            return circuit;
        var kept = new List<Operation?>();

        // For each qubit, where the last gate on it is if that is a CX, and the opposite CX directly before that; else -1.
        var recent = new (int Last, int Opposite)[circuit.QubitCount];
        Array.Fill(recent, (-1, -1));
        foreach (Operation operation in circuit.Opening)
        {
            kept.Add(operation);
            if (operation is not Gate gate || !IsCx(gate))
            {
                foreach (int qubit in operation.Qubits)
                    recent[qubit] = (-1, -1);
                continue;
            }

            int a = gate.Controls[0].Qubit, b = gate.Targets[0];
            (int last, int opposite) = recent[a];
            bool alternates = last >= 0 && last == recent[b].Last && ((Gate)kept[last]!).Targets[0] == a;
            recent[a] = recent[b] = (kept.Count - 1, alternates ? last : -1);
            if (alternates && opposite >= 0)
            {
                (kept[opposite], kept[last], kept[^1]) = (null, null, new Gate([a, b], SmallMatrix.Swap));
                recent[a] = recent[b] = (-1, -1);
            }
        }

        return circuit with { Opening = [.. kept.OfType<Operation>()] };
    }

    public static bool IsCx(Gate gate) => gate is { Controls: [{ Value: true }], Matrix: [var a, var b, var c, var d] }
        && a == Complex.Zero && b == Complex.One && c == Complex.One && d == Complex.Zero;
}
