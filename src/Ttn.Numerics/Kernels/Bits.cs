using System.Numerics;

namespace Ttn.Numerics.Kernels;

/// <summary>Indices whose bits are qubits.</summary>
internal static class Bits
{
    public static int Count(long mask) => BitOperations.PopCount((ulong)mask);

    public static long MaskOf(ReadOnlySpan<int> positions)
    {
        long mask = 0;
        foreach (int position in positions)
            mask |= 1L << position;
        return mask;
    }

    /// <summary>Spreads the low bits of a value over the set bits of a mask.</summary>
    public static long Deposit(long value, long mask)
    {
        long result = 0;
        for (; value != 0 && mask != 0; value >>= 1, mask &= mask - 1)
            result |= mask & -mask & -(value & 1);
        return result;
    }

    /// <summary>The reverse of <see cref="Deposit"/>.</summary>
    public static long Extract(long value, long mask)
    {
        long result = 0;
        for (long bit = 1; (value & mask) != 0; bit <<= 1, mask &= mask - 1)
            result |= (value & mask & -mask) != 0 ? bit : 0;
        return result;
    }

    /// <summary>The next larger value that has only bits of the mask; 0 after the last.</summary>
    public static long Next(long value, long mask) => (value - mask) & mask;
}
