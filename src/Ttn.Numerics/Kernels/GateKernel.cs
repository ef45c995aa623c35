using System.Numerics;
using Ttn.Numerics.Memory;
using Ttn.Numerics.Simd;
using Ttn.Numerics.Tensors;

namespace Ttn.Numerics.Kernels;

/// <summary>Applies gates inside a node, in place, grouped so that each trip through memory serves many of them.</summary>
internal static class GateKernel
{
    /// <summary>How many waiting operators are looked at for one that fits the pass.</summary>
    private const int Lookahead = 128;

    /// <summary>The most bits that one pass acts on, so that its sheets stay in the cache.</summary>
    private const int MostBits = 10;

    /// <summary>A tensor of up to this many entries stays in the cache, so each of a few gates takes its own pass.</summary>
    private const int CachedEntries = 1 << 11, FewGates = 4;

    public static void Apply(Tensor tensor, IReadOnlyList<BitOperator> operators) => Apply(tensor, operators, tensor);

    /// <summary>Writes the result to <paramref name="target"/>, which has the source's shape or is the source.</summary>
    public static void Apply(Tensor source, IReadOnlyList<BitOperator> operators, Tensor target)
    {
        Effort.Count(Effort.Entry * source.Length * operators.Count);
        bool oneByOne = operators.Count == 1
            || (operators.Count is > 1 and <= FewGates && source.Length <= CachedEntries);
        for (int i = 0; i < operators.Count && oneByOne; i++)
            oneByOne = SingleGateKernel.Suits(operators[i]);
        if (oneByOne)
        {
            for (int i = 0; i < operators.Count; i++)
                SingleGateKernel.Apply(i == 0 ? source : target, operators[i], target);
            return;
        }

        if (source != target)
            source.CopyTo(target);
        if (operators.Count > 0)
            InPasses(target, operators);
    }

    private static void InPasses(Tensor tensor, IReadOnlyList<BitOperator> operators)
    {
        // Three bits of a small tensor are left to fill the vector lanes.
        int room = Math.Clamp(BitOperations.Log2((ulong)tensor.Length) - 3, 2, MostBits);
        var waiting = new List<BitOperator>(Math.Min(Lookahead, operators.Count));
        var taken = new List<BitOperator>();
        for (int next = 0; next < operators.Count || waiting.Count > 0; taken.Clear())
        {
            long active = 0;
            do
            {
                while (waiting.Count < Lookahead && next < operators.Count)
                    waiting.Add(operators[next++]);
            }
            while (taken.Count < 4 * Lookahead && Grow(waiting, taken, ref active, room));
            if (VectorWidth.Current == 512)
                new GatePass<Simd512>(tensor, active, taken).Run();
            else if (VectorWidth.Current == 256)
                new GatePass<Simd256>(tensor, active, taken).Run();
            else
                new GatePass<Simd128>(tensor, active, taken).Run();
        }
    }

    /// <summary>
    /// Takes every operator that is free to go and lies within the active bits. Failing that, adds the bits of the free
    /// operator that needs the fewest. Returns false when neither is possible.
    /// </summary>
    private static bool Grow(List<BitOperator> waiting, List<BitOperator> taken, ref long active, int room)
    {
        long blocked = 0, best = 0;
        int kept = 0, before = waiting.Count;
        for (int i = 0; i < before; i++)
        {
            BitOperator candidate = waiting[i];
            long targets = Bits.MaskOf(candidate.Targets), missing = targets & ~active;
            bool free = ((targets | candidate.ControlMask) & blocked) == 0;
            if (free && missing == 0)
            {
                taken.Add(candidate);
                continue;
            }

            if (free && (best == 0 || Bits.Count(missing) < Bits.Count(best)))
                best = missing;
            blocked |= targets | candidate.ControlMask;
            waiting[kept++] = candidate;
        }

        waiting.RemoveRange(kept, before - kept);
        if (kept < before)
            return true;
        if (best == 0 || (active != 0 && Bits.Count(active | best) > room))
            return false;
        active |= best;
        return true;
    }
}
