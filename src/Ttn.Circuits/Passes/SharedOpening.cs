using Ttn.Circuits.Model;
using Ttn.Circuits.Text;

namespace Ttn.Circuits.Passes;

/// <summary>
/// Until the first collapse or noise every shot goes the same way, so conditions and computations are worked out here, and the
/// gates on that way become the opening. What is left starts with that instruction, or with a jump to it if it lies within a
/// loop.
/// </summary>
internal static class SharedOpening
{
    public static Circuit Unroll(Circuit circuit)
    {
        IReadOnlyList<Instruction> all = circuit.Instructions;
        (ClassicalBits bits, List<Operation> opening) = (circuit.Bits.Clone(), [.. circuit.Opening]);
        int next = 0;
        for (long turns = 0; next < all.Count && all[next] is not (Collapse or Noise);)
        {
            switch (all[next++])
            {
                case Operation operation:
                    opening.Add(operation);
                    break;
                case ComputedGates computed:
                    opening.AddRange(computed.Gates(bits));
                    break;
                case Compute compute:
                    compute.Apply(bits);
                    break;
                case Jump jump:
                    next = jump.Follow(bits, next, ref turns);
                    if (opening.Count > Limit.Gates.Most)
                        throw Limit.Gates.Exceeded("this loop", jump.Place);
                    break;
            }
        }

        return circuit with { Opening = opening, Bits = bits, Instructions = next < all.Count ? From(all, next) : [] };
    }

    /// <summary>The instruction at which the shots of an unrolled dynamic circuit part.</summary>
    public static Instruction EndOf(Circuit circuit) =>
        circuit.Instructions[circuit.Instructions[0] is Jump entry ? entry.Target : 0];

    private static List<Instruction> From(IReadOnlyList<Instruction> all, int start)
    {
        bool[] conditional = all.Conditional();
        int top = start;
        while (top > 0 && conditional[top] && conditional[top - 1])
            top--;
        int shift = top < start ? 1 - top : -top;
        IEnumerable<Instruction> rest = top < start ? all.Skip(top).Prepend(new Jump(start, _ => true, [])) : all.Skip(top);
        return [.. rest.Select(one => one is Jump jump ? jump with { Target = jump.Target + shift } : one)];
    }
}
