using System.Runtime.CompilerServices;
using Ttn.Numerics.Memory;
using Ttn.Numerics.Simd;
using Ttn.Numerics.Tensors;

namespace Ttn.Numerics.Algebra;

/// <summary>Factors a Gram matrix as R†R, largest pivot first, and stops where what is left no longer matters.</summary>
[SkipLocalsInit]
internal static unsafe class PivotedCholesky
{
    /// <summary>A pivot under this share of the entry that it started from is that entry's rounding.</summary>
    private const double Cancelled = 1e-14;

    /// <summary>R as [rank, side], its rows ever fainter; null if the rank is 0.</summary>
    /// <param name="gram">Only its upper triangle is read.</param>
    /// <param name="floor">Pivots up to this are left out.</param>
    public static Tensor? Of(MatrixView gram, double floor)
    {
        // A row is its real parts, then its imaginary parts. Before the rows stand each column's pivot, its floor, and
        // a 1 until it has been chosen.
        int n = checked((int)gram.Rows.Count), width = Padding.RowOf((n + 15) & ~15);
        using var planes = Tensor.Rent([n + 2, width]);
        double* pivots = (double*)planes.Data, rows = pivots + 4 * width;
        planes.Span(0, 2 * width).Clear();
        long[] offsets = new long[2 * n];
        gram.Rows.Fill(0, offsets.AsSpan(0, n));
        gram.Columns.Fill(0, offsets.AsSpan(n));
        int rank = VectorWidth.Current switch
        {
            512 => Factor<Simd512>(gram.Data, offsets, floor, pivots, rows, width),
            256 => Factor<Simd256>(gram.Data, offsets, floor, pivots, rows, width),
            _ => Factor<Simd128>(gram.Data, offsets, floor, pivots, rows, width),
        };
        if (rank == 0)
            return null;
        Effort.Count(Effort.Product * n * rank * rank);
        var factor = Tensor.Rent([rank, n]);
        Interleave(rows, width, factor.Data, rank, n);
        return factor;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int Factor<TVector>(Complex* gram, long[] offsets, double floor, double* pivots, double* rows, int width)
        where TVector : unmanaged, ISimd<TVector>
    {
        int n = offsets.Length / 2;
        double* floors = pivots + width, unused = floors + width;
        for (int i = 0; i < n; i++)
        {
            pivots[i] = gram[offsets[i] + offsets[n + i]].Real;
            (floors[i], unused[i]) = (Math.Max(floor, Cancelled * pivots[i]), 1);
        }
        for (int rank = 0; ; rank++)
        {
            (int chosen, double largest) = (-1, 0);
            for (int i = 0; i < n; i++)
            {
                if (pivots[i] > largest && pivots[i] > floors[i])
                    (chosen, largest) = (i, pivots[i]);
            }
            if (chosen < 0)
                return rank;
            double* row = rows + 2L * rank * width;
            Complex* above = gram + offsets[n + chosen], beside = gram + offsets[chosen];
            for (int i = 0; i < chosen; i++)
                (row[i], row[width + i]) = (above[offsets[i]].Real, -above[offsets[i]].Imaginary);
            for (int i = chosen; i < n; i++)
                (row[i], row[width + i]) = (beside[offsets[n + i]].Real, beside[offsets[n + i]].Imaginary);
            for (int i = n; i < width; i++)
                row[i] = row[width + i] = 0;
            SubtractEarlier<TVector>(rows, row, chosen, n, width);

            // Under the earlier pivots stands only their rounding, which beside a faint row is not small.
            double root = Math.Sqrt(largest);
            for (long i = 0; i < n; i += TVector.Lanes)
            {
                TVector scale = *(TVector*)(unused + i) * TVector.Broadcast(1 / root);
                TVector real = *(TVector*)(row + i) *= scale, imaginary = *(TVector*)(row + width + i) *= scale;
                *(TVector*)(pivots + i) -= TVector.AddProduct(real * real, imaginary, imaginary);
            }
            (row[chosen], row[width + chosen], floors[chosen], unused[chosen]) = (root, 0, double.MaxValue, 0);
        }
    }

    /// <summary>row -= Σ conj(earlier[chosen]) · earlier, over the rows before it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void SubtractEarlier<TVector>(double* rows, double* row, long chosen, long n, long width)
        where TVector : unmanaged, ISimd<TVector>
    {
        for (long j = 0; j < n; j += 2 * TVector.Lanes)
        {
            // Each of the four real products of two complex numbers has its own sum, so that none waits for another.
            TVector rr0 = default, ii0 = default, ri0 = default, ir0 = default;
            TVector rr1 = default, ii1 = default, ri1 = default, ir1 = default;
            for (double* earlier = rows; earlier < row; earlier += 2 * width)
            {
                TVector x = TVector.Broadcast(earlier[chosen]), y = TVector.Broadcast(earlier[width + chosen]);
                TVector* real = (TVector*)(earlier + j), imaginary = (TVector*)(earlier + width + j);
                TVector r = real[0], i = imaginary[0];
                (rr0, ri0) = (TVector.AddProduct(rr0, x, r), TVector.AddProduct(ri0, x, i));
                (ir0, ii0) = (TVector.AddProduct(ir0, y, r), TVector.AddProduct(ii0, y, i));
                (r, i) = (real[1], imaginary[1]);
                (rr1, ri1) = (TVector.AddProduct(rr1, x, r), TVector.AddProduct(ri1, x, i));
                (ir1, ii1) = (TVector.AddProduct(ir1, y, r), TVector.AddProduct(ii1, y, i));
            }
            TVector* ownReal = (TVector*)(row + j), ownImaginary = (TVector*)(row + width + j);
            (ownReal[0], ownReal[1]) = (ownReal[0] - (rr0 + ii0), ownReal[1] - (rr1 + ii1));
            (ownImaginary[0], ownImaginary[1]) = (ownImaginary[0] - (ri0 - ir0), ownImaginary[1] - (ri1 - ir1));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Interleave(double* rows, int width, Complex* target, int rank, int n)
    {
        for (int k = 0; k < rank; k++, rows += 2 * width, target += n)
        {
            for (int i = 0; i < n; i++)
                target[i] = new Complex(rows[i], rows[width + i]);
        }
    }
}
