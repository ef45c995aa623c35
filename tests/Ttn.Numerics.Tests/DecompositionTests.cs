using Ttn.Numerics.Algebra;
using Ttn.Numerics.Decompositions;
using Ttn.Numerics.Kernels;
using Ttn.Numerics.Tensors;
using static Ttn.Numerics.Tests.Samples;

namespace Ttn.Numerics.Tests;

public sealed class DecompositionTests
{
    public static TheoryData<string, int> Backends => Samples.Backends;

    [Theory]
    [MemberData(nameof(Backends))]
    public void Orthonormalization_is_exact_however_ill_conditioned_the_blocks(string backend, int width)
    {
        using IDisposable scope = On(backend, width);
        foreach (int rows in new[] { 20, 25, 200 })
        {
            foreach (double smallest in new[] { 1, 0.1, 1e-2, 1e-4, 1e-7, 1e-12, 0 })
            {
                int rank = Math.Min(rows, 24);
                double[] values = [.. Enumerable.Range(0, rank).Select(i => Math.Pow(smallest, (double)i / (rank - 1)))];
                Tensor whole = WithSingularValues(new Random(rows), rows, 24, values), blocks = Tensor.Rent([3, rows, 8]);
                whole.Matrix.CopyTo(blocks.Unfold(1));

                (Isometry q, Tensor r) = Orthonormalization.Of(blocks);

                MatrixView stored = q.Times(Identity(rank).Matrix).Matrix;
                AssertClose(whole, q.Times(r.Unfold(1)).Matrix);
                AssertClose(Identity(rank), Product(stored.Adjoint, stored).Matrix);
            }
        }
    }

    [Theory]
    [MemberData(nameof(Backends))]
    public void The_cut_falls_where_the_exact_spectrum_puts_it_even_under_the_noise_of_a_gram_matrix(string backend, int width)
    {
        using IDisposable scope = On(backend, width);
        double[][] spectra =
            [[.. Enumerable.Range(0, 20).Select(i => Math.Pow(0.21, i))], [1, 1, 1, 1], [1, 3e-8, 3e-8, 2e-9], [1]];
        Truncation[] truncations = [new(99, 1e-16), new(99, 0), new(3, 1e-16), new(9, 1e-16), new(99, 1e-6), new(99, 1e-19)];
        foreach ((int rows, int columns) in new[] { (24, 60), (24, 24), (60, 24), (26, 22) })
        {
            foreach ((double[] values, Truncation truncation) in spectra.SelectMany(
                values => truncations.Select(t => (values, t))))
            {
                double[] weights = [.. values.Select(s => s * s)];
                Tensor matrix = WithSingularValues(new Random(columns), rows, columns, values), unscaled = matrix.Clone();
                matrix.Matrix.CopyTo(unscaled.Matrix, [2, 0.5]);

                var basis = DominantBasis.Of(unscaled.Matrix, [0.25, 4], truncation);

                int rank = truncation.Rank(weights);
                Assert.Equal(rank, basis.Weights.Length);
                Assert.Equal(truncation.RankByCutoff(weights) > rank, basis.Capped);
                Assert.All(basis.Weights.Zip(weights), pair =>
                    Assert.Equal(1, pair.First / pair.Second, pair.Second > 1e-20 ? 1e-4 : 0.1));
                Tensor lost = Product(basis.Rows.Matrix.Adjoint, Product(basis.Rows.Matrix, matrix.Matrix).Matrix);
                Vectors.AddMultiple(lost.Span(0, rows * columns), -1, matrix.ToArray());
                double dropped = Truncation.Sum(weights.AsSpan(rank));
                Assert.InRange(Vectors.Weight(lost), 0, 1.001 * dropped + 1e-22);
                Assert.Equal(
                    dropped, basis.Dropped, 1e-3 * dropped + (truncation.Cutoff > 1e-12 || basis.Capped ? 1e-13 : 1e-22));
            }
        }
    }
}
