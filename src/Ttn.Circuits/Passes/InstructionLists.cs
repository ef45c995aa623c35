using Ttn.Circuits.Model;

namespace Ttn.Circuits.Passes;

/// <summary>What passes need to know of a list of instructions, and the way to change one without breaking its jumps.</summary>
internal static class InstructionLists
{
    /// <summary>Whether some jump may skip or repeat each instruction.</summary>
    public static bool[] Conditional(this IReadOnlyList<Instruction> all)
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

    public static int[] QubitsTouched(this Instruction instruction) => instruction switch
    {
        Operation operation => operation.Qubits,
        SignedRotation signed => signed.Rotation.Qubits,
        ComputedGates gates => gates.Qubits,
        Noise noise => noise.Qubits,
        Collapse collapse => [collapse.Qubit],
        _ => [],
    };

    /// <summary>A new list, to which <paramref name="replace"/> adds what stands for each place.</summary>
    public static List<Instruction> Rewritten(this IReadOnlyList<Instruction> all, Action<int, List<Instruction>> replace)
    {
        int[] places = new int[all.Count + 1];
        List<Instruction> made = [];
        for (int at = 0; at < all.Count; at++)
        {
            replace(at, made);
            places[at + 1] = made.Count;
        }

        for (int at = 0; at < made.Count; at++)
        {
            if (made[at] is Jump jump)
                made[at] = jump with { Target = places[jump.Target] };
        }

        return made;
    }

    public static IReadOnlyList<Instruction> Without(this IReadOnlyList<Instruction> all, HashSet<int> dropped) =>
        dropped.Count == 0 ? all : all.Rewritten((at, made) =>
        {
            if (!dropped.Contains(at))
                made.Add(all[at]);
        });
}
