using System.Runtime.CompilerServices;
using Ttn.Numerics.Simd;
using Ttn.Numerics.Tensors;

namespace Ttn.Numerics.Algebra;

/// <summary>
/// Solves a real tridiagonal matrix by the QL iteration with implicit shifts. The vectors are rotated while the processor waits
/// for the next square root, so on small matrices it is several times as fast as LAPACK. And unlike divide and conquer, it keeps
/// the digits of the small eigenvalues of a graded matrix.
/// </summary>
internal static unsafe class ImplicitQl
{
    /// <summary>On average. The faintest values of a graded matrix take many sweeps, in which the others converge too.</summary>
    private const int MostSweepsForValue = 30;

    /// <summary>An entry whose square is under this could make a rotation underflow, and is nothing beside any weight.</summary>
    private const double Tiny = 1e-200;

    private const double SquaredRounding = 1.2e-32;

    /// <summary>Takes over the matrix; null if the iteration does not converge.</summary>
    public static TridiagonalEigenproblem? TrySolve(Tridiagonal reduced)
    {
        // The iteration finds the values at the top first, and wants the large entries at the bottom.
        int n = reduced.Diagonal.Length, width = (n + 7) & ~7;
        double[] values = new double[n], beside = new double[n];
        using var work = Tensor.Zeros([n, width / 2]);
        double* rows = (double*)work.Data;
        for (int i = 0; i < n; i++)
        {
            (values[i], beside[i]) = (reduced.Diagonal[n - 1 - i], i < n - 1 ? reduced.OffDiagonal[n - 2 - i] : 0);
            rows[(long)i * width + n - 1 - i] = 1;
        }
        fixed (double* d = values, e = beside)
        {
            bool converged = VectorWidth.Current switch
            {
                512 => Iterate<Simd512>(d, e, n, rows, width),
                256 => Iterate<Simd256>(d, e, n, rows, width),
                _ => Iterate<Simd128>(d, e, n, rows, width),
            };
            if (!converged || !Array.TrueForAll(values, double.IsFinite))
                return null;
        }
        int[] order = new int[n];
        for (int i = 0; i < n; i++)
            order[i] = i;
        Array.Sort(values, order);
        Array.Reverse(values);
        var vectors = Tensor.Rent([n, n / 2 + 1]);
        for (long i = 0; i < n; i++)
            new Span<double>(rows + (long)order[i] * width, n).CopyTo(new Span<double>((double*)vectors.Data + i * n, n));
        return new TridiagonalEigenproblem(values, reduced, vectors);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool Iterate<TVector>(double* d, double* e, int n, double* rows, int width)
        where TVector : unmanaged, ISimd<TVector>
    {
        for (int top = 0, sweeps = 0; top < n - 1;)
        {
            int bottom = top;
            while (bottom < n - 1 && e[bottom] * e[bottom] > SquaredRounding * Math.Abs(d[bottom] * d[bottom + 1]) + Tiny)
                bottom++;
            if (bottom == top)
            {
                top++;
                continue;
            }
            if (++sweeps > MostSweepsForValue * n)
                return false;

            // Wilkinson's shift, and then the bulge is chased from the bottom to the top.
            double half = (d[top + 1] - d[top]) / 2, gap = half + Math.CopySign(Math.Sqrt(half * half + e[top] * e[top]), half);
            double g = d[bottom] - d[top] + e[top] * e[top] / gap, sine = 1, cosine = 1, carried = 0;
            for (int i = bottom - 1; i >= top; i--)
            {
                double f = sine * e[i], b = cosine * e[i], r = e[i + 1] = Math.Sqrt(f * f + g * g);
                (sine, cosine) = r > 1e-150 ? (f / r, g / r) : (0, 1);
                g = d[i + 1] - carried;
                r = (d[i] - g) * sine + 2 * cosine * b;
                carried = sine * r;
                (d[i + 1], g) = (g + carried, cosine * r - b);
                TVector s = TVector.Broadcast(sine), c = TVector.Broadcast(cosine);
                TVector* upper = (TVector*)(rows + (long)i * width), lower = (TVector*)(rows + (i + 1L) * width);
                for (TVector* end = lower; upper < end; upper++, lower++)
                {
                    TVector x = *upper, y = *lower;
                    *lower = TVector.AddProduct(c * y, s, x);
                    *upper = TVector.SubtractProduct(c * x, s, y);
                }
            }
            (d[top], e[top], e[bottom]) = (d[top] - carried, g, 0);
        }
        return true;
    }
}
