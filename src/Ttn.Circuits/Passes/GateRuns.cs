using Ttn.Circuits.Model;

namespace Ttn.Circuits.Passes;

/// <summary>Treats each stretch of gates among a circuit's instructions as a unitary circuit of its own.</summary>
internal static class GateRuns
{
    /// <summary>Replaces each stretch by what a pass makes of it. A stretch also ends where a jump may land.</summary>
    public static Circuit Rewrite(Circuit circuit, Func<Circuit, Circuit> pass)
    {
        IReadOnlyList<Instruction> all = circuit.Instructions;
        HashSet<int> landings = [.. all.OfType<Jump>().Select(jump => jump.Target)];
        List<Gate> run = [];
        return circuit with { Instructions = all.Rewritten(Replace) };

        void Replace(int at, List<Instruction> made)
        {
            if (all[at] is not Gate gate)
            {
                made.Add(all[at]);
                return;
            }

            run.Add(gate);
            if (at + 1 < all.Count && all[at + 1] is Gate && !landings.Contains(at + 1))
                return;
            made.AddRange(OnOwnQubits(run, pass));
            run.Clear();
        }
    }

    /// <summary>The pass sees only the gates' own qubits, so its time does not grow with the width of the circuit.</summary>
    private static IEnumerable<Operation> OnOwnQubits(List<Gate> gates, Func<Circuit, Circuit> pass)
    {
        int[] qubits = [.. gates.SelectMany(gate => gate.Qubits).Distinct()];
        if (gates.Count < 2 || qubits.Length == 0)
            return gates;
        Dictionary<int, int> own = qubits.Index().ToDictionary(pair => pair.Item, pair => pair.Index);
        Circuit stretch = Circuit.Of(qubits.Length, gates.Select(gate => gate.On(qubit => own[qubit])));
        return pass(stretch with { KeepsSwaps = true, StartsAnywhere = true }).Opening.Select(
            operation => operation.On(qubit => qubits[qubit]));
    }
}
