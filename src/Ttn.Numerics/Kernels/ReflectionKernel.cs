using System.Runtime.CompilerServices;
using Ttn.Numerics.Simd;
using Ttn.Numerics.Tensors;

namespace Ttn.Numerics.Kernels;

/// <summary>
/// Applies Householder reflections H = 1 − τ v v† to a strip: one column of a matrix in each vector lane, with row i as vector 2i
/// of real and 2i + 1 of imaginary parts. A strip stays in the cache while all reflections pass over it.
/// </summary>
[SkipLocalsInit]
internal static unsafe class ReflectionKernel<TVector>
    where TVector : unmanaged, ISimd<TVector>
{
    /// <summary>
    /// Reads the columns from <paramref name="first"/> on. Past the matrix's last column, that one is repeated.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Load(in MatrixView matrix, long* rows, long first, TVector* strip)
    {
        long* columns = stackalloc long[TVector.Lanes];
        bool adjacent = ColumnsFrom(matrix, first, columns);
        TVector sign = TVector.Broadcast(matrix.Conjugated ? -1.0 : 1.0);
        for (long i = 0; i < matrix.Rows.Count; i++)
        {
            Planes<TVector>.Load(matrix.Data + rows[i], columns, adjacent, out strip[2 * i], out TVector imaginary);
            strip[2 * i + 1] = sign * imaginary;
        }
    }

    /// <summary>The reverse of <see cref="Load"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Store(in MatrixView matrix, long* rows, long first, TVector* strip)
    {
        long* columns = stackalloc long[TVector.Lanes];
        bool adjacent = ColumnsFrom(matrix, first, columns);
        TVector sign = TVector.Broadcast(matrix.Conjugated ? -1.0 : 1.0);
        for (long i = 0; i < matrix.Rows.Count; i++)
            Planes<TVector>.Store(matrix.Data + rows[i], columns, adjacent, strip[2 * i], sign * strip[2 * i + 1]);
    }

    /// <summary>
    /// Applies the reflections from <paramref name="first"/> to <paramref name="last"/>, which may count up or down. One pass
    /// over the strip both applies a reflection and forms v† · strip for the next.
    /// </summary>
    /// <param name="strip">Of <paramref name="height"/> rows.</param>
    /// <param name="height">The length of each vector.</param>
    /// <param name="vectors">One after another. Vector k is zero before entry k.</param>
    /// <param name="taus">One for each vector.</param>
    /// <param name="first">The reflection that acts first.</param>
    /// <param name="last">The reflection that acts last.</param>
    /// <param name="adjoint">Whether H† is applied in place of each H.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Apply(TVector* strip, long height, Complex* vectors, Complex[] taus, int first, int last, bool adjoint)
    {
        TVector real = default, imaginary = default;
        int step = first <= last ? 1 : -1;
        for (int applied = first, next = first; ; (applied, next) = (next, next + step))
        {
            bool isLast = next == last + step;
            next = isLast ? last : next;
            TVector rr = default, ii = default, ri = default, ir = default;
            long top = Math.Min(applied, next);
            double* v = (double*)(vectors + applied * height + top), u = (double*)(vectors + next * height + top);
            for (TVector* row = strip + 2 * top, end = strip + 2 * height; row < end; row += 2, v += 2, u += 2)
            {
                TVector x = row[0], y = row[1];
                Planes<TVector>.AddProduct(ref x, ref y, v, 0, real, imaginary);
                row[0] = x;
                row[1] = y;
                TVector a = TVector.Broadcast(u[0]), b = TVector.Broadcast(u[1]);
                (rr, ri) = (TVector.AddProduct(rr, a, x), TVector.AddProduct(ri, a, y));
                (ir, ii) = (TVector.AddProduct(ir, b, x), TVector.AddProduct(ii, b, y));
            }

            if (isLast)
                return;
            (real, imaginary) = (default, default);
            TVector tauImaginary = TVector.Broadcast(adjoint ? taus[next].Imaginary : -taus[next].Imaginary);
            Planes<TVector>.AddProduct(
                ref real, ref imaginary, TVector.Broadcast(-taus[next].Real), tauImaginary, rr + ii, ri - ir);
        }
    }

    /// <summary>The offsets of a strip's columns, and whether they are adjacent.</summary>
    private static bool ColumnsFrom(in MatrixView matrix, long first, long* columns)
    {
        int count = (int)Math.Min(TVector.Lanes, matrix.Columns.Count - first);
        matrix.Columns.FillPadded(first, count, new Span<long>(columns, TVector.Lanes));
        return count == TVector.Lanes && Planes<TVector>.AreAdjacent(columns);
    }
}
