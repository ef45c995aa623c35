using Ttn.Numerics.Algebra;
using Ttn.Numerics.Kernels;
using Ttn.Numerics.Memory;
using Ttn.Numerics.Simd;
using Ttn.Numerics.Tensors;

namespace Ttn.Numerics.Tests;

/// <summary>Seeded matrices, and arithmetic on them that is too plain to be wrong.</summary>
internal static class Samples
{
    /// <summary>The bits of a vector. A processor imitates those that it lacks, so all can be tested anywhere.</summary>
    public static int[] Widths => [128, 256, 512];

    /// <summary>The back ends that this machine has, each at every width.</summary>
    public static TheoryData<string, int> Backends
    {
        get
        {
            TheoryData<string, int> all = [];
            foreach (int width in Widths)
            {
                foreach (string name in (string[])(OpenBlas.IsAvailable ? ["mathnet", "openblas"] : ["mathnet"]))
                    all.Add(name, width);
            }

            return all;
        }
    }

    public static LinearAlgebra Backend(string name) => name == "openblas" ? new OpenBlasAlgebra() : new MathNetAlgebra();

    /// <summary>Until it is disposed, this thread has that back end and width, and memory that is never given back.</summary>
    public static IDisposable On(string? backend = null, int? width = null)
    {
        LinearAlgebra.Use(backend is null ? null : Backend(backend));
        VectorWidth.Use(width);
        return new Setting(new Workspace(new TensorPool(long.MaxValue, new KeepingAllocator())).Enter());
    }

    public static Complex[] Entries(Random random, long count) =>
        [.. Enumerable.Range(0, (int)count).Select(_ => new Complex(random.NextDouble() - 0.5, random.NextDouble() - 0.5))];

    public static Tensor Random(Random random, params long[] shape) => Tensor.Of(shape, Entries(random, Tensor.Product(shape)));

    /// <summary>A matrix with these singular values, and zeros for the rest.</summary>
    public static Tensor WithSingularValues(Random random, int rows, int columns, double[] values)
    {
        Tensor left = OrthonormalRows(random, values.Length, rows), right = OrthonormalRows(random, values.Length, columns);
        return Product(left.Matrix.Transposed, right.Matrix, values);
    }

    public static Tensor Product(MatrixView a, MatrixView b, double[]? weights = null)
    {
        var product = Tensor.Zeros([a.Rows.Count, b.Columns.Count]);
        for (long i = 0; i < a.Rows.Count; i++)
        {
            for (long j = 0; j < b.Columns.Count; j++)
            {
                for (long k = 0; k < a.Columns.Count; k++)
                    product[i * b.Columns.Count + j] += a[i, k] * b[k, j] * (weights?[k % weights.Length] ?? 1);
            }
        }

        return product;
    }

    public static Tensor Identity(long side)
    {
        var identity = Tensor.Zeros([side, side]);
        for (long i = 0; i < side; i++)
            identity[i * side + i] = 1;
        return identity;
    }

    public static void AssertClose(Tensor expected, MatrixView actual, double tolerance = 1e-12)
    {
        Assert.Equal(expected.Length, actual.Rows.Count * actual.Columns.Count);
        using var copy = Tensor.Of(actual);
        Assert.InRange(expected.ToArray().Zip(copy.ToArray()).Sum(pair => Vectors.Weight(pair.First - pair.Second)), 0,
            tolerance * tolerance * expected.Length);
    }

    private static Tensor OrthonormalRows(Random random, int count, int length)
    {
        Tensor rows = Random(random, count, length);
        for (int i = 0; i < count; i++)
        {
            Span<Complex> row = rows.Span(i * length, length);
            for (int j = 0; j < 2 * i; j++)
            {
                Complex[] other = rows.Span(j % i * length, length).ToArray();
                Vectors.AddMultiple(
                    row, -row.ToArray().Zip(other, (x, y) => x * Complex.Conjugate(y)).Aggregate(Complex.Add), other);
            }

            Vectors.Scale(row, 1 / Math.Sqrt(Vectors.Weight(row)));
        }

        return rows;
    }

    private sealed class Setting(Workspace.Scope scope) : IDisposable
    {
        public void Dispose()
        {
            LinearAlgebra.Use(null);
            VectorWidth.Use(null);
            scope.Dispose();
        }
    }
}
