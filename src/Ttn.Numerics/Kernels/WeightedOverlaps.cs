using System.Runtime.CompilerServices;
using Ttn.Numerics.Simd;
using Ttn.Numerics.Tensors;

namespace Ttn.Numerics.Kernels;

/// <summary>
/// Sums over a node's tensor, in which x is the first axis and the last is weighted by the squared Schmidt values.
/// </summary>
internal static unsafe class WeightedOverlaps
{
    /// <summary>
    /// Σ conj(bra[x ^ flip, r]) · (-1)^|x &amp; sign| · ket[x, r] · weights[r modulo their number]: a Pauli string between two
    /// tensors, up to its power of i, without a copy of either.
    /// </summary>
    public static Complex Pauli(Tensor bra, Tensor ket, long flip, long sign, double[] weights)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(bra.Length, ket.Length);
        var rows = PauliRows.Of(ket, flip, sign);
        double[] lanes = ForLanes(weights);
        return ket.SumOverPieces((start, count) => VectorWidth.Dividing(rows.Length) switch
        {
            512 => Pauli<Simd512>(bra.Data, ket.Data, start, count, rows, lanes),
            256 => Pauli<Simd256>(bra.Data, ket.Data, start, count, rows, lanes),
            _ => Pauli<Simd128>(bra.Data, ket.Data, start, count, rows, lanes),
        });
    }

    /// <summary>
    /// Σ |tensor[x, r]|² · weights[r modulo their number] over the x in which a bit is 0, and over those in which it is 1. Each
    /// is a sum of squares, so a tiny one keeps its digits.
    /// </summary>
    public static double[] Outcomes(Tensor tensor, int bit, double[] weights)
    {
        long run = tensor.Length / tensor.Shape[0] << bit;
        double[] lanes = ForLanes(weights);
        Complex both = tensor.SumOverPieces((start, count) => VectorWidth.Dividing(run) switch
        {
            512 => Outcomes<Simd512>(tensor.Data, start, count, run, lanes),
            256 => Outcomes<Simd256>(tensor.Data, start, count, run, lanes),
            _ => Outcomes<Simd128>(tensor.Data, start, count, run, lanes),
        });
        return [both.Real, both.Imaginary];
    }

    /// <summary>
    /// Each weight twice, for a real and an imaginary part, and the list repeated until it fills whole vectors.
    /// </summary>
    private static double[] ForLanes(double[] weights)
    {
        double[] lanes = new double[2 * weights.Length * (weights.Length % 4 == 0 ? 1 : 4)];
        for (int i = 0, w = 0; i < lanes.Length; i += 2, w = w + 1 == weights.Length ? 0 : w + 1)
            lanes[i] = lanes[i + 1] = weights[w];
        return lanes;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Complex Outcomes<TVector>(Complex* data, long start, int count, long run, double[] lanes)
        where TVector : unmanaged, ISimd<TVector>
    {
        TVector zero = default, one = default;
        bool isOne = start / run % 2 == 1;
        long w = 2 * start % lanes.Length, end = start + count;
        fixed (double* weights = lanes)
        {
            for (long i = start, runEnd = (start / run + 1) * run; i < end; runEnd += run, isOne = !isOne)
            {
                TVector sum = default;
                for (long stop = Math.Min(end, runEnd); i < stop; i += Pairs<TVector>.Count)
                {
                    TVector entries = *(TVector*)(data + i);
                    sum += entries * entries * *(TVector*)(weights + w);
                    w = w + TVector.Lanes == lanes.Length ? 0 : w + TVector.Lanes;
                }

                (zero, one) = isOne ? (zero, one + sum) : (zero + sum, one);
            }
        }

        return new Complex(TVector.Sum(zero), TVector.Sum(one));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Complex Pauli<TVector>(Complex* bra, Complex* ket, long start, int count, PauliRows rows, double[] lanes)
        where TVector : unmanaged, ISimd<TVector>
    {
        TVector straight = default, crossed = default;
        long w = 2 * start % lanes.Length, end = start + count;
        fixed (double* weights = lanes)
        {
            for (long i = start, row = start / rows.Length; i < end; row++)
            {
                TVector sign = TVector.Broadcast(rows.SignOf(row));
                Complex* flipped = bra + ((row ^ rows.Flip) - row) * rows.Length;
                for (long stop = Math.Min(end, (row + 1) * rows.Length); i < stop; i += Pairs<TVector>.Count)
                {
                    TVector left = *(TVector*)(flipped + i) * (sign * *(TVector*)(weights + w)), right = *(TVector*)(ket + i);
                    straight += left * right;
                    crossed += left * TVector.SwapPairs(right);
                    w = w + TVector.Lanes == lanes.Length ? 0 : w + TVector.Lanes;
                }
            }
        }

        return new Complex(TVector.Sum(straight), Pairs<TVector>.AlternatingSum(crossed));
    }
}
