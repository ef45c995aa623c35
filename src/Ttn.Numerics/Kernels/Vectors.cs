using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Ttn.Numerics.Tensors;

namespace Ttn.Numerics.Kernels;

/// <summary>Passes over complex vectors.</summary>
internal static unsafe class Vectors
{
    /// <summary>Σ |x|².</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Weight(ReadOnlySpan<Complex> x)
    {
        fixed (Complex* entries = x)
        {
            Vector256<double> first = default, second = default;
            int i = 0;
            for (; i + 4 <= x.Length; i += 4)
            {
                Vector256<double> a = Vector256.Load((double*)(entries + i)), b = Vector256.Load((double*)(entries + i + 2));
                (first, second) = (first + a * a, second + b * b);
            }

            double sum = Vector256.Sum(first + second);
            for (; i < x.Length; i++)
                sum += Weight(x[i]);
            return sum;
        }
    }

    public static double Weight(Complex x) => x.Real * x.Real + x.Imaginary * x.Imaginary;

    public static double Weight(Tensor tensor) => tensor.SumOverPieces((start, count) => Weight(tensor.Span(start, count))).Real;

    /// <summary>y += factor · x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddMultiple(Span<Complex> y, Complex factor, ReadOnlySpan<Complex> x)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(y.Length, x.Length);
        var real = Vector256.Create(factor.Real);
        var imaginary = Vector256.Create(-factor.Imaginary, factor.Imaginary, -factor.Imaginary, factor.Imaginary);
        fixed (Complex* from = x, to = y)
        {
            int i = 0;
            for (; i + 2 <= x.Length; i += 2)
            {
                Vector256<double> entries = Vector256.Load((double*)(from + i));
                Vector256<double> swapped = Vector256.Shuffle(entries, Vector256.Create(1, 0, 3, 2L));
                (Vector256.Load((double*)(to + i)) + real * entries + imaginary * swapped).Store((double*)(to + i));
            }

            if (i < x.Length)
                y[i] += factor * x[i];
        }
    }

    public static void Scale(Span<Complex> x, double factor)
    {
        foreach (ref Complex entry in x)
            entry = new Complex(entry.Real * factor, entry.Imaginary * factor);
    }

    public static void Scale(Tensor tensor, double factor) =>
        tensor.InPieces((start, count) => Scale(tensor.Span(start, count), factor));

    /// <summary>
    /// Σ conj(bra[x ^ flip, r]) · (-1)^|x &amp; sign| · ket[x, r] · weights[r modulo their number], where x is the first
    /// axis: a Pauli string between two tensors, up to its power of i, without a copy of either.
    /// </summary>
    public static Complex PauliOverlap(Tensor bra, Tensor ket, long flip, long sign, double[] weights)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(bra.Length, ket.Length);
        long inner = ket.Length / ket.Shape[0];
        return ket.SumOverPieces((start, count) => PauliOverlap(bra.Data, ket.Data, start, count, inner, flip, sign, weights));
    }

    /// <summary>
    /// Σ |tensor[x, r]|² · weights[r modulo their number] over the x in which a bit is 0, and over those in which it is 1. Each
    /// is a
    /// sum of squares, so a tiny one keeps its digits.
    /// </summary>
    public static double[] OutcomeWeights(Tensor tensor, int bit, double[] weights)
    {
        long run = tensor.Length / tensor.Shape[0] << bit;
        Complex both = tensor.SumOverPieces((start, count) => OutcomeWeights(tensor.Data, start, count, run, weights));
        return [both.Real, both.Imaginary];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Complex OutcomeWeights(Complex* data, long start, int count, long run, double[] weights)
    {
        double zero = 0, one = 0;
        bool isOne = start / run % 2 == 1;
        int w = (int)(start % weights.Length);
        for (long i = start, end = start + count, runEnd = (start / run + 1) * run; i < end; runEnd += run, isOne = !isOne)
        {
            double sum = 0;
            for (long stop = Math.Min(end, runEnd); i < stop; i++, w = w + 1 == weights.Length ? 0 : w + 1)
                sum += Weight(data[i]) * weights[w];
            (zero, one) = isOne ? (zero, one + sum) : (zero + sum, one);
        }

        return new Complex(zero, one);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Complex PauliOverlap(
        Complex* bra, Complex* ket, long start, int count, long inner, long flip, long sign, double[] weights)
    {
        (long x, long r) = Math.DivRem(start, inner);
        int w = (int)(r % weights.Length);
        Vector128<double> straight = default, crossed = default;
        for (long i = start; i < start + count; i++)
        {
            double factor = weights[w] * (1 - 2 * (BitOperations.PopCount((ulong)(x & sign)) & 1));
            Vector128<double> left = Vector128.Load((double*)(bra + (x ^ flip) * inner + r)) * factor;
            Vector128<double> right = Vector128.Load((double*)(ket + i));
            straight += left * right;
            crossed += left * Vector128.Shuffle(right, Vector128.Create(1, 0L));
            w = w + 1 == weights.Length ? 0 : w + 1;
            if (++r == inner)
                (x, r) = (x + 1, 0);
        }

        return new Complex(straight[0] + straight[1], crossed[0] - crossed[1]);
    }
}
