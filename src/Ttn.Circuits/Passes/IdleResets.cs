using Ttn.Circuits.Model;

namespace Ttn.Circuits.Passes;

/// <summary>Drops the resets of qubits that are still in |0⟩, with which many programs start.</summary>
internal static class IdleResets
{
    public static Circuit Drop(Circuit circuit)
    {
        if (circuit.StartsAnywhere)
            return circuit;
        IReadOnlyList<Instruction> all = circuit.Instructions;
        int last = all.Count - 1;
        while (last >= 0 && all[last] is not Reset)
            last--;
        bool[] used = circuit.Initial is null ? new bool[circuit.QubitCount] : [.. circuit.Initial];
        bool[] conditional = last < 0 ? [] : all.Conditional();
        HashSet<int> idle = [];
        for (int at = 0; at <= last; at++)
        {
            if (all[at] is Reset reset && !used[reset.Qubit] && !conditional[at])
                idle.Add(at);
            else
                Array.ForEach(all[at].QubitsTouched(), qubit => used[qubit] = true);
        }

        return circuit with { Instructions = all.Without(idle) };
    }
}
