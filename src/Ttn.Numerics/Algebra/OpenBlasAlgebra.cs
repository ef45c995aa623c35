using Ttn.Numerics.Kernels;
using Ttn.Numerics.Memory;
using Ttn.Numerics.Simd;
using Ttn.Numerics.Tensors;

namespace Ttn.Numerics.Algebra;

/// <summary>
/// Linear algebra on OpenBLAS. LAPACK is column-major, so it sees a tensor [n, m] as the transposed m x n matrix.
/// </summary>
internal unsafe class OpenBlasAlgebra : LinearAlgebra
{
    private const int QrBlock = 32;

    /// <summary>The side from which LAPACK beats our QL iteration, which gains more from wide vectors.</summary>
    private static int DivideAndConquerFrom => VectorWidth.Current == 512 ? 200 : 120;

    public override string Name => "openblas";

    public override (Tensor R, Tensor Inverse)? Cholesky(Tensor hermitian)
    {
        int n = checked((int)hermitian.Shape[0]);
        Tensor factor = Buffer(n, n);
        hermitian.CopyTo(factor);
        OpenBlas.Zpotrf((byte)'L', n, factor.Data, n, out int info);
        if (info != 0)
        {
            factor.Dispose();
            return null;
        }

        for (long row = 1; row < n; row++)
            factor.Span(row * n, (int)row).Clear();
        Tensor r = factor.Clone();
        OpenBlas.Ztrtri((byte)'L', (byte)'N', n, factor.Data, n, out info);
        Check(info, "ztrtri");
        return (r, factor);
    }

    protected override Isometry QrOfTall(MatrixView matrix, MatrixView r)
    {
        int m = checked((int)matrix.Rows.Count), n = checked((int)matrix.Columns.Count), block = Math.Min(QrBlock, n);
        Tensor reflectors = ColumnMajor(matrix), factors = Buffer(block, n);
        using Tensor work = Buffer(block, n);
        OpenBlas.Zgeqrt(m, n, block, reflectors.Data, m, factors.Data, block, work.Data, out int info);
        Check(info, "zgeqrt");
        using var upper = Tensor.Zeros([n, n]);
        for (long column = 0; column < n; column++)
            reflectors.Span(column * m, (int)column + 1).CopyTo(upper.Span(column * n, n));
        upper.Matrix.Transposed.CopyTo(r);
        return new Reflectors(reflectors, factors);
    }

    protected override Spectrum? TryLeftSingular(MatrixView matrix)
    {
        long k = Math.Min(matrix.Rows.Count, matrix.Columns.Count);
        double[] values = new double[k];
        using Tensor u = Buffer(matrix.Rows.Count, k);
        bool IsSound() => Array.TrueForAll(values, double.IsFinite) && double.IsFinite(Vectors.Weight(u));

        // Divide and conquer can fail to converge. It destroys its input, so the slower routine starts from a new copy.
        return (TryDivideAndConquer(matrix, values, u) && IsSound()) || (TryQrIteration(matrix, values, u) && IsSound())
            ? new Spectrum(values, Tensor.Of(u.Matrix.Conjugate))
            : null;
    }

    protected override TridiagonalEigenproblem? TryEigen(Tridiagonal reduced)
    {
        if (reduced.Diagonal.Length < DivideAndConquerFrom)
            return base.TryEigen(reduced);
        int n = reduced.Diagonal.Length, length = checked(n * n + 4 * n + 1), info;
        Tensor vectors = Buffer(n, n / 2 + 1);
        using Tensor work = Buffer(n, n / 2 + 4), integerWork = Buffer(n, 3);
        double[] values = reduced.Diagonal;
        fixed (double* diagonal = values, offDiagonal = reduced.OffDiagonal)
        {
            OpenBlas.Dstedc((byte)'I', n, diagonal, offDiagonal, (double*)vectors.Data, n,
                (double*)work.Data, length, (int*)integerWork.Data, 5 * n + 3, out info);
        }

        Array.Reverse(values);
        if (info == 0 && Array.TrueForAll(values, double.IsFinite))
            return new TridiagonalEigenproblem(values, reduced, vectors);
        vectors.Dispose();
        return null;
    }

    protected virtual bool TryDivideAndConquer(MatrixView matrix, double[] values, Tensor u)
    {
        int m = checked((int)matrix.Rows.Count), n = checked((int)matrix.Columns.Count), k = values.Length, most = Math.Max(m, n);
        using Tensor a = ColumnMajor(matrix), vt = Buffer(k, n), integerWork = Buffer(k, 2);
        using Tensor work = Buffer(most, 2L * k * k / most + 70), realWork = Buffer(k, Math.Max(3L * k + 4, most + k + 1L));
        fixed (double* s = values)
        {
            OpenBlas.Zgesdd((byte)'S', m, n, a.Data, m, s, u.Data, m, vt.Data, k, work.Data, checked((int)work.Length),
                (double*)realWork.Data, (int*)integerWork.Data, out int info);
            return info == 0;
        }
    }

    private static bool TryQrIteration(MatrixView matrix, double[] values, Tensor u)
    {
        int m = checked((int)matrix.Rows.Count), n = checked((int)matrix.Columns.Count);
        using Tensor a = ColumnMajor(matrix), work = Buffer(Math.Max(m, n), 70), realWork = Buffer(values.Length, 3);
        fixed (double* s = values)
        {
            OpenBlas.Zgesvd((byte)'S', (byte)'N', m, n, a.Data, m, s, u.Data, m, null, 1, work.Data, checked((int)work.Length),
                (double*)realWork.Data, out int info);
            return info == 0;
        }
    }

    /// <summary>
    /// Room for a column-major matrix. OpenBLAS's zgemv reads one stride past the end, so two spare columns follow it. Every
    /// call to LAPACK needs one first, so this is also where a thread is readied for it.
    /// </summary>
    private static Tensor Buffer(long rows, long columns)
    {
        OpenBlas.HoldToThisThread();
        return Tensor.Rent([columns, rows], spare: 2 * Math.Max(rows, columns) + 16);
    }

    private static Tensor ColumnMajor(MatrixView matrix)
    {
        Tensor copy = Buffer(matrix.Rows.Count, matrix.Columns.Count);
        matrix.CopyTo(copy.Matrix.Transposed);
        return copy;
    }

    /// <summary>For the routines that do not iterate, and so fail only if they are called wrongly.</summary>
    private static void Check(int info, string routine)
    {
        if (info != 0)
            throw new ArithmeticException($"LAPACK's {routine} failed with code {info}.");
    }

    /// <summary>
    /// Q as LAPACK leaves it: Householder vectors and their block factors. Applying them costs less than forming Q.
    /// </summary>
    private sealed class Reflectors(Tensor vectors, Tensor factors) : Isometry
    {
        public override Tensor Times(MatrixView matrix)
        {
            int n = (int)vectors.Shape[0], m = (int)vectors.Shape[1], block = (int)factors.Shape[1];
            long columns = matrix.Columns.Count, width = (double)m * n * columns < 1 << 22
                ? columns
                : Math.Max(32, (columns + 7) / 8);
            var result = Tensor.Rent([m, columns]);
            Effort.Count(2 * Effort.Orthonormalization * m * n * columns);
            Workspace.ForEach((int)((columns + width - 1) / width), piece =>
            {
                int count = (int)Math.Min(width, columns - piece * width);
                using Tensor c = Buffer(m, count), work = Buffer(count, block);
                for (long column = 0; column < count; column++)
                    c.Span(column * m, m).Clear();
                matrix.ColumnRange(piece * width, count).CopyTo(c.Matrix.Transposed.RowRange(0, n));
                OpenBlas.Zgemqrt((byte)'L', (byte)'N', m, count, n, block, vectors.Data, m, factors.Data, block, c.Data, m,
                    work.Data, out int info);
                Check(info, "zgemqrt");
                c.Matrix.Transposed.CopyTo(result.Matrix.ColumnRange(piece * width, count));
            });
            return result;
        }

        public override void Dispose()
        {
            vectors.Dispose();
            factors.Dispose();
        }
    }
}
