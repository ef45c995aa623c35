using System.Runtime.CompilerServices;
using Ttn.Numerics.Tensors;

namespace Ttn.Numerics.Kernels;

/// <summary>Resets one bit of a small state vector.</summary>
internal static class ResetKernel
{
    public static double ChanceOfOne(Tensor vector, int bit)
    {
        (double zero, double one) = (Weight(vector, bit, false), Weight(vector, bit, true));
        return one / (zero + one);
    }

    /// <summary>Keeps the part in which the bit has this value, with a norm of 1 and with the bit 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Apply(Tensor vector, int bit, bool value)
    {
        (int run, double factor) = (1 << bit, 1 / Math.Sqrt(Weight(vector, bit, value)));
        Span<Complex> entries = vector.Span(0, (int)vector.Length);
        for (int pair = 0, from = value ? run : 0; pair < entries.Length / 2; pair++)
        {
            int zero = pair + (pair & -run);
            Complex kept = entries[zero + from];
            (entries[zero], entries[zero + run]) = (new Complex(factor * kept.Real, factor * kept.Imaginary), default);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Weight(Tensor vector, int bit, bool value)
    {
        (int run, double sum) = (1 << bit, 0);
        ReadOnlySpan<Complex> entries = vector.Span(0, (int)vector.Length);
        for (int pair = 0, from = value ? run : 0; pair < entries.Length / 2; pair++)
            sum += Vectors.Weight(entries[pair + (pair & -run) + from]);
        return sum;
    }
}
