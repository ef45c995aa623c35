using Ttn.Numerics.Algebra;
using Ttn.Numerics.Kernels;
using Ttn.Numerics.Memory;
using Ttn.Numerics.Tensors;
using Ttn.Numerics.Threads;
using static Ttn.Numerics.Tests.Samples;

namespace Ttn.Numerics.Tests;

public sealed class ProductsTests
{
    [Theory]
    [AtEachWidth]
    public void Products_on_any_axis_and_in_any_form_match_the_definition(int width)
    {
        using IDisposable scope = On(width: width);
        var random = new Random(1);
        for (int trial = 0; trial < 150; trial++)
        {
            long[] shape = [random.Next(1, 9), random.Next(1, 20), random.Next(1, 10)];
            int axis = random.Next(3), rows = random.Next(1, 20);
            Tensor tensor = Random(random, shape), matrix = Random(random, shape[axis], rows);
            MatrixView a = trial % 2 == 0 ? matrix.Matrix.Adjoint : matrix.Matrix.Transposed;
            MatrixView b = trial % 3 == 0 ? tensor.Unfold(axis).Conjugate : tensor.Unfold(axis);
            double[] weights = [random.NextDouble(), random.NextDouble(), random.NextDouble()];
            shape = [.. shape];
            shape[axis] = rows;
            Tensor ours = Random(random, shape), expected = Tensor.Of(ours.Unfold(axis));
            Vectors.AddMultiple(expected.Span(0, (int)expected.Length), -2, Product(a, b, weights).ToArray());

            Products.Multiply(a, b, ours.Unfold(axis), new ProductForm(-2, Accumulate: true, weights));

            AssertClose(expected, ours.Unfold(axis));
        }
    }

    [Theory]
    [AtEachWidth(7, 261, 275)]
    [AtEachWidth(270, 130, 13)]
    public void A_product_of_several_blocks_of_the_cache_matches_the_definition(int m, int k, int n, int width)
    {
        using IDisposable scope = On(width: width);
        Tensor a = Random(new Random(2), m, k), b = Random(new Random(3), n, k);

        AssertClose(Product(a.Matrix, b.Matrix.Adjoint), Products.Multiply(a.Matrix, b.Matrix.Adjoint).Matrix);
    }

    [Theory]
    [InlineData(300, 70, 270)]
    [InlineData(30, 6000, 30)]
    [InlineData(2000, 150, 17)]
    public async Task A_large_product_has_the_same_bits_on_one_thread_and_three(int m, int k, int n)
    {
        using Tensor a = Random(new Random(2), m, k), b = Random(new Random(3), k, n), alone = Products.Multiply(
            a.Matrix, b.Matrix);
        using var threads = new ComputeThreads(3, new TensorPool(long.MaxValue));
        using Tensor shared = await threads.RunAsync(() => Task.FromResult(Products.Multiply(a.Matrix, b.Matrix)));

        AssertClose(Product(a.Matrix, b.Matrix), alone.Matrix);
        Assert.Equal(alone.ToArray(), shared.ToArray());
    }

    [Theory]
    [AtEachWidth(3, 5, 2)]
    [AtEachWidth(2, 290, 35)]
    [AtEachWidth(900, 33, 7)]
    public void A_gram_matrix_has_its_upper_triangle(int before, int side, int after, int width)
    {
        using IDisposable scope = On(width: width);
        var random = new Random(4);
        MatrixView matrix = Random(random, before, side, after).Unfold(1);
        double[] weights = [.. Enumerable.Range(0, after).Select(_ => random.NextDouble())];

        Tensor gram = Products.Gram(matrix, weights), expected = Product(matrix, matrix.Adjoint, weights);

        for (int i = 0; i < side * side; i++)
            gram[i] = i / side > i % side ? expected[i] : gram[i];
        AssertClose(expected, gram.Matrix, 1e-11);
    }
}
