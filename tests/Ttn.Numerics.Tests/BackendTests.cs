using System.Runtime.InteropServices;
using Ttn.Numerics.Algebra;
using Ttn.Numerics.Kernels;
using Ttn.Numerics.Memory;
using Ttn.Numerics.Tensors;
using static Ttn.Numerics.Tests.Samples;

namespace Ttn.Numerics.Tests;

/// <summary>Both back ends must find the same known spectra, and vectors that satisfy the definitions.</summary>
public sealed partial class BackendTests
{
    public static TheoryData<string, int> Backends => Samples.Backends;

    /// <summary>Generic, rank-deficient, degenerate, steeply graded and trivial spectra.</summary>
    private static IEnumerable<(int Rows, int Columns, double[] Values)> Cases =>
    [
        (1, 1, [2]), (2, 2, [1]), (9, 4, [4, 3, 2, 1]), (4, 9, [4, 3, 2, 1]), (40, 40, [3, 1, 1]), (12, 12,
            [.. Enumerable.Repeat(1.0, 12)]),
        (50, 35, [.. Enumerable.Range(0, 35).Select(i => Math.Pow(0.4, i))]), (70, 90,
            [.. Enumerable.Range(0, 64).Select(i => 4.0 - i / 16)]),
    ];

    /// <summary>One that our own QR takes in several panels, and one so tall that the library's is used.</summary>
    private static IEnumerable<(int Rows, int Columns, double[] Values)> Tall =>
        [(3100, 37, [.. Enumerable.Range(1, 20).Select(i => 1.0 / i)]), (8200, 3, [3, 1e-9])];

    [Theory]
    [MemberData(nameof(Backends))]
    public void Qr_gives_an_isometry_whatever_the_rank(string backend, int width)
    {
        using IDisposable scope = On(backend, width);
        foreach ((int rows, int columns, double[] values) in Cases.Where(c => c.Rows >= c.Columns).Concat(Tall))
        {
            Tensor matrix = WithSingularValues(new Random(rows), rows, columns, values), r = Tensor.Rent([columns, columns]);
            using Isometry q = Backend(backend).Qr(matrix.Matrix, r.Matrix);
            MatrixView whole = q.Times(Identity(columns).Matrix).Matrix;

            AssertClose(matrix, q.Times(r.Matrix).Matrix);
            AssertClose(Identity(columns), Product(whole.Adjoint, whole).Matrix);
        }
    }

    [Theory]
    [MemberData(nameof(Backends))]
    public void The_svd_finds_known_singular_values(string backend, int width)
    {
        using IDisposable scope = On(backend, width);
        AssertSvds(Backend(backend));
    }

    [Theory]
    [MemberData(nameof(Backends))]
    public void The_eigensolver_finds_known_eigenvalues_from_the_upper_triangle(string backend, int width)
    {
        using IDisposable scope = On(backend, width);
        foreach ((int rows, int columns, double[] values) in Cases)
        {
            MatrixView matrix = WithSingularValues(new Random(rows), rows, columns, values).Matrix;
            Tensor gram = Product(matrix, matrix.Adjoint), upper = gram.Clone();
            for (int i = 0; i < rows * rows; i++)
                upper[i] = i / rows > i % rows ? double.NaN : upper[i];

            using Spectrum spectrum = Backend(backend).Eigen(upper, _ => values.Length);

            Assert.All(Enumerable.Range(0, rows), i =>
                Assert.Equal(Math.Pow(values.ElementAtOrDefault(i), 2), spectrum.Values[i], 1e-12));
            AssertClose(gram, Product(spectrum.Rows.Matrix.Adjoint, spectrum.Rows.Matrix, spectrum.Values).Matrix);
            AssertClose(Identity(values.Length), Product(spectrum.Rows.Matrix, spectrum.Rows.Matrix.Adjoint).Matrix);
        }
    }

    [Theory]
    [MemberData(nameof(Backends))]
    public void The_eigensolver_copes_with_zeros_and_rounding_errors_off_the_diagonal(string backend, int width)
    {
        using IDisposable scope = On(backend, width);
        var random = new Random(6);
        for (int trial = 0; trial < 300; trial++)
        {
            int n = random.Next(2, 9);
            var matrix = Tensor.Zeros([n, n]);
            for (int i = 0; i < n; i++)
            {
                matrix[i * n + i] = random.Next(3) * 0.5;
                for (int j = i + 1; j < n; j++)
                {
                    matrix[i * n + j] = Entries(random, 1)[0] * random.GetItems([0, 0, 1e-17, 1e-170, 1], 1)[0];
                    matrix[j * n + i] = Complex.Conjugate(matrix[i * n + j]);
                }
            }

            using Spectrum spectrum = Backend(backend).Eigen(matrix, values => values.Length);

            AssertClose(matrix, Product(spectrum.Rows.Matrix.Adjoint, spectrum.Rows.Matrix, spectrum.Values).Matrix);
        }
    }

    [OpenBlasFact]
    public void An_svd_that_fails_to_converge_is_retried_from_the_intact_input()
    {
        using IDisposable scope = On();
        AssertSvds(new NeverConverging());
    }

    [Fact]
    public void When_no_iteration_of_a_library_converges_rotations_find_both_decompositions()
    {
        using IDisposable scope = On();
        var backend = new Helpless();
        AssertSvds(backend);
        foreach ((int rows, int columns, double[] values) in Cases)
        {
            MatrixView matrix = WithSingularValues(new Random(rows), rows, columns, values).Matrix;
            using Tensor gram = Products.Gram(matrix);
            using Spectrum spectrum = backend.Eigen(gram, _ => values.Length);

            MatrixView u = spectrum.Rows.Matrix.Adjoint;
            Assert.Equal(rows, spectrum.Values.Length);
            AssertClose(Product(matrix, matrix.Adjoint), Product(u, u.Adjoint, spectrum.Values[..values.Length]).Matrix);
        }
    }

    [OpenBlasFact]
    public void The_svd_of_a_wide_matrix_takes_little_more_than_a_copy_of_it()
    {
        var pool = new TensorPool(long.MaxValue);
        using Workspace.Scope scope = new Workspace(pool).Enter();
        using Tensor matrix = Random(new Random(1), 4, 1 << 14);

        using Spectrum spectrum = new OpenBlasAlgebra().LeftSingular(matrix.Matrix);

        Assert.Equal(Vectors.Weight(matrix), spectrum.Values.Sum(value => value * value), 1e-6);
        Assert.InRange(pool.Peak, 0, 3 * matrix.Length * Tensor.EntryBytes);
    }

    /// <summary>Without the spare columns this ends the test process with a segmentation fault.</summary>
    [OpenBlasFact(linuxOnly: true)]
    public void OpenBlas_reads_nothing_past_our_buffers()
    {
        var backend = new OpenBlasAlgebra();
        LinearAlgebra.Use(backend);
        using Workspace.Scope scope = new Workspace(new TensorPool(long.MaxValue, new GuardedAllocator())).Enter();
        foreach ((int rows, int columns) in new[] { (256, 256), (130, 258), (258, 130), (66, 66), (7, 6) })
        {
            using Tensor matrix = Random(new Random(5), rows, columns), gram = Products.Gram(matrix.Matrix);
            using Spectrum singular = backend.LeftSingular(matrix.Matrix), retried = new NeverConverging()
                .LeftSingular(matrix.Matrix);
            using Spectrum eigen = backend.Eigen(gram, values => values.Length);

            Assert.Equal(eigen.Values[0], singular.Values[0] * retried.Values[0], 1e-9);
        }
    }

    private static void AssertSvds(LinearAlgebra backend)
    {
        foreach ((int rows, int columns, double[] values) in Cases)
        {
            MatrixView matrix = WithSingularValues(new Random(rows), rows, columns, values).Matrix;

            using Spectrum spectrum = backend.LeftSingular(matrix);

            MatrixView u = spectrum.Rows.Matrix.Adjoint;
            Assert.All(spectrum.Values.Index(), value => Assert.Equal(values.ElementAtOrDefault(value.Index), value.Item, 1e-13));
            AssertClose(Product(matrix, matrix.Adjoint), Product(u, u.Adjoint, [.. spectrum.Values.Select(s => s * s)]).Matrix);
            AssertClose(Identity(spectrum.Values.Length), Product(u.Adjoint, u).Matrix);
        }
    }

    /// <summary>Runs divide and conquer, which destroys its input, and then spoils the result as a failure would.</summary>
    private sealed class NeverConverging : OpenBlasAlgebra
    {
        protected override bool TryDivideAndConquer(MatrixView matrix, double[] values, Tensor u)
        {
            base.TryDivideAndConquer(matrix, values, u);
            Array.Fill(values, double.NaN);
            u.Span(0, (int)u.Length).Fill(double.NaN);
            return false;
        }
    }

    private sealed class Helpless : MathNetAlgebra
    {
        protected override Spectrum? TryLeftSingular(MatrixView matrix) => null;

        protected override TridiagonalEigenproblem? TryEigen(Tridiagonal reduced) => null;
    }

    /// <summary>Puts unreadable pages directly behind every block.</summary>
    private sealed partial class GuardedAllocator : NativeAllocator
    {
        private const long Guard = 1 << 16;

        public override long SizeFor(long bytes) => bytes;

        public override nint Resize(nint address, long from, long to) => 0;

        public override nint Allocate(long bytes)
        {
            nint start = Map(0, (nuint)(Rounded(bytes) + Guard), 3, 0x22, -1, 0);
            Assert.Equal(0, Protect(start + (nint)Rounded(bytes), (nuint)Guard, 0));
            return start + (nint)(Rounded(bytes) - bytes);
        }

        public override void Free(nint address, long bytes) =>
            _ = Unmap(address - (nint)(Rounded(bytes) - bytes), (nuint)(Rounded(bytes) + Guard));

        private static long Rounded(long bytes) => (bytes + Guard - 1) / Guard * Guard;

        [LibraryImport("libc", EntryPoint = "mprotect")]
        private static partial int Protect(nint address, nuint length, int protection);
    }
}
