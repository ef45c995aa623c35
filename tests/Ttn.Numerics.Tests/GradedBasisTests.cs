using Ttn.Numerics.Algebra;
using Ttn.Numerics.Decompositions;
using Ttn.Numerics.Kernels;
using Ttn.Numerics.Tensors;
using static Ttn.Numerics.Tests.Samples;

namespace Ttn.Numerics.Tests;

/// <summary>Matrices whose rows fall over many orders of magnitude, against an SVD.</summary>
public sealed class GradedBasisTests
{
    private static readonly Truncation Exact = new(int.MaxValue, 1e-16);

    [Theory]
    [AtEachWidth(40, 1)]
    [AtEachWidth(97, 1)]
    [AtEachWidth(120, 3)]
    public void One_eigenproblem_finds_the_weights_under_the_noise_of_a_gram_matrix(int side, int charges, int width)
    {
        using IDisposable scope = On(width: width);
        var random = new Random(side);
        double[] heights =
            [.. Enumerable.Range(0, side).Select(i => Math.Pow(1e-12, (double)i / side)).OrderBy(_ => random.Next())];
        using Tensor matrix = Tensor.Of([side, 2 * side], Entries(random, 2 * side * side)
            .Select((entry, i) => i / (2 * side) % charges == i % charges ? entry * heights[i / (2 * side)] : 0).ToArray());
        double[] weights = [.. LinearAlgebra.Current.LeftSingular(matrix.Matrix).Values.Select(value => value * value)];

        (double[] values, Tensor rows) = GradedBasis.TryOf(Products.Gram(matrix.Matrix), Exact)!.Value;

        int rank = Exact.Rank(weights);
        Assert.Equal(rank, rows.Shape[0]);
        Assert.All(values.Zip(weights).Take(rank), pair => Assert.Equal(1, pair.First / pair.Second, 1e-2));
        AssertClose(Identity(rank), Product(rows.Matrix, rows.Matrix.Adjoint).Matrix, 1e-14);
        Tensor lost = Product(rows.Matrix.Adjoint, Product(rows.Matrix, matrix.Matrix).Matrix);
        Vectors.AddMultiple(lost.Span(0, (int)lost.Length), -1, matrix.ToArray());
        Assert.InRange(Vectors.Weight(lost) / weights.Sum(), 0, 1.02e-16);
        Assert.Equal(charges, ZeroPattern.BlocksOf(rows.Matrix)?.Length ?? 1);
    }

    [Fact]
    public void Faint_weights_that_come_from_heavy_rows_cancelling_are_left_to_the_second_gram_matrix()
    {
        using IDisposable scope = On();
        double[] values = [.. Enumerable.Range(0, 40).Select(i => Math.Pow(0.5, i))];
        using Tensor matrix = WithSingularValues(new Random(1), 41, 60, values);
        Vectors.Scale(matrix.Span(0, 60), 1e-9);

        Assert.Null(GradedBasis.TryOf(Products.Gram(matrix.Matrix), Exact));
    }
}
