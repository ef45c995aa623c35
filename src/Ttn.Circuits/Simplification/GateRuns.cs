using Ttn.Circuits.Model;

namespace Ttn.Circuits.Simplification;

/// <summary>
/// Simplifies the stretches of gates between the other instructions of a dynamic circuit. Swaps stay gates there.
/// </summary>
internal static class GateRuns
{
    /// <summary>
    /// The same program with each stretch replaced by its operations. A stretch also ends where a jump may land.
    /// </summary>
    public static List<Instruction> Simplify(IReadOnlyList<Instruction> program)
    {
        HashSet<int> landings = [.. program.OfType<Jump>().Select(jump => jump.Target)];
        int[] places = new int[program.Count + 1];
        var simplified = new List<Instruction>();
        var run = new List<Gate>();
        for (int at = 0; at <= program.Count; at++)
        {
            Instruction? instruction = at < program.Count ? program[at] : null;
            if (instruction is not Gate || landings.Contains(at))
            {
                simplified.AddRange(Simplify(run));
                run.Clear();
            }

            places[at] = simplified.Count;
            if (instruction is Gate gate)
                run.Add(gate);
            else if (instruction is not null)
                simplified.Add(instruction);
        }

        return simplified.ConvertAll(
            instruction => instruction is Jump jump ? jump with { Target = places[jump.Target] } : instruction);
    }

    /// <summary>The gates are simplified on their own qubits, so the time does not grow with the width of the circuit.</summary>
    private static IEnumerable<Operation> Simplify(List<Gate> gates)
    {
        int[] qubits = [.. gates.SelectMany(gate => gate.Qubits).Distinct()];
        if (gates.Count < 2 || qubits.Length == 0)
            return gates;
        Dictionary<int, int> own = qubits.Index().ToDictionary(pair => pair.Item, pair => pair.Index);
        return Simplifier.Simplify(
            qubits.Length, gates.Select(gate => gate.On(qubit => own[qubit])), renameSwaps: false).Operations.Select(
            Operation (operation) => operation is Fan fan
                ? new Fan(
                    qubits[fan.Centre], fan.Axis, Array.ConvertAll(
                        fan.Targets, target => target with { Qubits = Array.ConvertAll(target.Qubits, q => qubits[q]) }))
                : ((Gate)operation).On(qubit => qubits[qubit]));
    }
}
