using System.Runtime.CompilerServices;
using Ttn.Numerics.Tensors;

namespace Ttn.Numerics.Kernels;

/// <summary>Measures one bit of a small state vector.</summary>
internal static class ResetKernel
{
    public static double ChanceOfOne(Tensor vector, int bit)
    {
        (double zero, double one) = (Weight(vector, bit, false), Weight(vector, bit, true));
        return one / (zero + one);
    }

    /// <summary>Moves the part in which the bit has this value to the first half, with a norm of 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Apply(Tensor vector, int bit, bool value)
    {
        (int run, double factor) = (1 << bit, 1 / Math.Sqrt(Weight(vector, bit, value)));
        Span<Complex> entries = vector.Span(0, (int)vector.Length);
        for (int pair = 0, from = value ? run : 0; pair < entries.Length / 2; pair++)
        {
            Complex kept = entries[pair + (pair & -run) + from];
            entries[pair] = new Complex(factor * kept.Real, factor * kept.Imaginary);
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
