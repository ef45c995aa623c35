using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Ttn.Numerics.Memory;
using Ttn.Numerics.Tensors;
using Lanes = System.Runtime.Intrinsics.Vector512<double>;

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
        // A row is its real parts, then its imaginary parts. The first holds each column's pivot, then its floor.
        int n = checked((int)gram.Rows.Count), width = (n + 15) & ~15;
        using var planes = Tensor.Rent([n + 1, width]);
        double* pivots = (double*)planes.Data, rows = pivots + 2 * width;
        long[] offsets = new long[2 * n];
        gram.Rows.Fill(0, offsets.AsSpan(0, n));
        gram.Columns.Fill(0, offsets.AsSpan(n));
        int rank = Factor(gram.Data, offsets, floor, pivots, rows, width);
        if (rank == 0)
            return null;
        Effort.Count(Effort.Product * n * rank * rank);
        var factor = Tensor.Rent([rank, n]);
        Interleave(rows, width, factor.Data, rank, n);
        return factor;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int Factor(Complex* gram, long[] offsets, double floor, double* pivots, double* rows, int width)
    {
        int n = offsets.Length / 2;
        double* floors = pivots + width;
        for (int i = 0; i < n; i++)
        {
            pivots[i] = gram[offsets[i] + offsets[n + i]].Real;
            floors[i] = Math.Max(floor, Cancelled * pivots[i]);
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
            for (int i = 0; i < width; i++)
            {
                Complex entry = i >= n ? default
                    : i < chosen ? Complex.Conjugate(gram[offsets[i] + offsets[n + chosen]])
                    : gram[offsets[chosen] + offsets[n + i]];
                (row[i], row[width + i]) = (entry.Real, entry.Imaginary);
            }
            SubtractEarlier(rows, row, chosen, width);

            // Under the earlier pivots stands only their rounding, which beside a faint row is not small.
            double root = Math.Sqrt(largest), inverse = 1 / root;
            for (int i = 0; i < n; i++)
            {
                double scale = floors[i] == double.MaxValue ? 0 : inverse;
                double real = row[i] * scale, imaginary = row[width + i] * scale;
                (row[i], row[width + i], pivots[i]) = (real, imaginary, pivots[i] - real * real - imaginary * imaginary);
            }
            (row[chosen], row[width + chosen], floors[chosen]) = (root, 0, double.MaxValue);
        }
    }

    /// <summary>row -= Σ conj(earlier[chosen]) · earlier, over the rows before it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void SubtractEarlier(double* rows, double* row, int chosen, int width)
    {
        for (int j = 0; j < width; j += 16)
        {
            Lanes real0 = default, real1 = default, imaginary0 = default, imaginary1 = default;
            for (double* earlier = rows; earlier < row; earlier += 2 * width)
            {
                Lanes x = Vector512.Create(earlier[chosen]), y = Vector512.Create(earlier[width + chosen]);
                Lanes r0 = Vector512.Load(earlier + j), i0 = Vector512.Load(earlier + width + j);
                Lanes r1 = Vector512.Load(earlier + j + 8), i1 = Vector512.Load(earlier + width + j + 8);
                real0 += Vector512.MultiplyAddEstimate(x, r0, y * i0);
                real1 += Vector512.MultiplyAddEstimate(x, r1, y * i1);
                imaginary0 += Vector512.MultiplyAddEstimate(x, i0, -y * r0);
                imaginary1 += Vector512.MultiplyAddEstimate(x, i1, -y * r1);
            }
            (Vector512.Load(row + j) - real0).Store(row + j);
            (Vector512.Load(row + j + 8) - real1).Store(row + j + 8);
            (Vector512.Load(row + width + j) - imaginary0).Store(row + width + j);
            (Vector512.Load(row + width + j + 8) - imaginary1).Store(row + width + j + 8);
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
