using Ttn.Numerics.Kernels;
using Ttn.Numerics.Memory;
using Ttn.Numerics.Tensors;

namespace Ttn.Numerics.Algebra;

/// <summary>Real values, falling, and orthonormal vectors that belong to them.</summary>
/// <param name="Values">Eigenvalues or singular values.</param>
/// <param name="Rows">U†: row i is the conjugate of the vector of value i. There may be fewer rows than values.</param>
internal readonly record struct Spectrum(double[] Values, Tensor Rows) : IDisposable
{
    public void Dispose() => Rows.Dispose();
}

/// <summary>
/// A library of dense linear algebra. Every call runs on the calling thread and leaves its arguments as they are.
/// </summary>
internal abstract class LinearAlgebra
{
    /// <summary>Up to this many rows a few columns stay in the cache, and our own QR is quicker than a library's.</summary>
    private const int TallestInCache = 8192;

    private static readonly Lazy<LinearAlgebra> Chosen = new(() =>
        Environment.GetEnvironmentVariable("TTN_BACKEND") != "mathnet" && OpenBlas.IsAvailable
            ? new OpenBlasAlgebra()
            : new MathNetAlgebra());

    [ThreadStatic]
    private static LinearAlgebra? preferred;

    /// <summary>OpenBLAS if it is installed and TTN_BACKEND is not "mathnet"; else MathNet.</summary>
    public static LinearAlgebra Default => Chosen.Value;

    /// <summary>The back end of the current thread.</summary>
    public static LinearAlgebra Current => preferred ?? Default;

    public abstract string Name { get; }

    /// <summary>Sets the back end of the current thread; null is the default.</summary>
    public static void Use(LinearAlgebra? backend) => preferred = backend;

    /// <summary>
    /// Householder QR of a matrix with at least as many rows as columns, whatever its rank. R is written to <paramref name="r"/>.
    /// </summary>
    public Isometry Qr(MatrixView matrix, MatrixView r) =>
        matrix.Rows.Count <= TallestInCache ? Reflections.Factor(matrix, r) : QrOfTall(matrix, r);

    /// <summary>The singular values and left singular vectors, as many as the shorter side.</summary>
    public Spectrum LeftSingular(MatrixView matrix)
    {
        Effort.Count(Effort.Eigen(Math.Min(matrix.Rows.Count, matrix.Columns.Count)));
        if (matrix.Columns.Count < 2 * matrix.Rows.Count)
            return TryLeftSingular(matrix) ?? JacobiSvd.Of(matrix);

        // A wide matrix is R†Q†, and has the left vectors of the small R†. An SVD's workspace grows with the longer side.
        using var r = Tensor.Rent([matrix.Rows.Count, matrix.Rows.Count]);
        Qr(matrix.Adjoint, r.Matrix).Dispose();
        return LeftSingular(r.Matrix.Adjoint);
    }

    /// <summary>
    /// All eigenvalues of a Gram matrix, of which only the upper triangle is read, and the vectors of as many of the largest as
    /// <paramref name="wanted"/> says once it has seen the values.
    /// </summary>
    public Spectrum Eigen(Tensor gram, Func<double[], int> wanted)
    {
        using Eigenproblem problem = ZeroPattern.BlocksOfHermitian(gram.Matrix) is { } blocks
            ? new BlockEigenproblem((int)gram.Shape[0], Array.ConvertAll(blocks, block => (block.Rows, Solve(gram, block.Rows))))
            : Solve(gram);
        return new Spectrum(problem.Values, problem.Rows(wanted(problem.Values)));
    }

    /// <summary>
    /// The upper triangular R with R†R equal to the matrix (upper triangle read), and its inverse; null unless positive definite.
    /// </summary>
    public abstract (Tensor R, Tensor Inverse)? Cholesky(Tensor hermitian);

    /// <summary>The library's QR decomposition.</summary>
    protected abstract Isometry QrOfTall(MatrixView matrix, MatrixView r);

    /// <summary>The library's SVD; null if it does not converge.</summary>
    protected abstract Spectrum? TryLeftSingular(MatrixView matrix);

    /// <summary>Solves the real matrix T, and takes it over; null if that does not converge.</summary>
    protected virtual TridiagonalEigenproblem? TryEigen(Tridiagonal reduced) => ImplicitQl.TrySolve(reduced);

    private Eigenproblem Solve(Tensor gram, int[] indices)
    {
        if (indices is [int only])
            return new SolvedEigenproblem(new Spectrum([gram.Matrix[only, only].Real], Tensor.Of([1, 1], [1])));
        using var block = Tensor.Of(gram.Matrix.Pick(indices, indices));
        return Solve(block);
    }

    private Eigenproblem Solve(Tensor gram)
    {
        long n = gram.Shape[0];
        Effort.Count(Effort.Eigen(n) / 2);
        var reduced = new Tridiagonal(gram);
        if (TryEigen(reduced) is { } solved)
            return solved;
        reduced.Dispose();

        // No eigenvalue is negative, so they are the singular values.
        using Tensor whole = gram.Clone();
        for (long i = 0; i < n; i++)
        {
            for (long j = 0; j < i; j++)
                whole[i * n + j] = Complex.Conjugate(gram[j * n + i]);
        }

        return new SolvedEigenproblem(LeftSingular(whole.Matrix));
    }
}
