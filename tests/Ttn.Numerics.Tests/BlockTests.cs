using Ttn.Numerics.Algebra;
using Ttn.Numerics.Decompositions;
using Ttn.Numerics.Kernels;
using Ttn.Numerics.Tensors;
using static Ttn.Numerics.Tests.Samples;

namespace Ttn.Numerics.Tests;

/// <summary>Matrices whose entries are zero unless the charges of their row and column agree.</summary>
public sealed class BlockTests
{
    private const int Charges = 4;

    public static TheoryData<string, int> Backends => Samples.Backends;

    [Theory]
    [AtEachWidth(false, false)]
    [AtEachWidth(false, true)]
    [AtEachWidth(true, false)]
    [AtEachWidth(true, true)]
    public void A_product_of_blocks_is_the_plain_one_however_its_factors_lie(
        bool firstTransposed, bool secondTransposed, int width)
    {
        using IDisposable scope = On(width: width);
        var random = new Random(1);
        int[] rows = Labels(random, 131), inner = Labels(random, 150), columns = Labels(random, 197);
        using Tensor first = firstTransposed ? Charged(random, inner, rows) : Charged(random, rows, inner);
        using Tensor second = secondTransposed ? Charged(random, columns, inner) : Charged(random, inner, columns);
        MatrixView a = firstTransposed ? first.Matrix.Adjoint : first.Matrix;
        MatrixView b = secondTransposed ? second.Matrix.Adjoint : second.Matrix;

        using Tensor product = Products.Multiply(a, b);

        Assert.Equal(Charges, ZeroPattern.BlocksOf(a)!.Length);
        AssertClose(Product(a, b), product.Matrix);
    }

    [Theory]
    [MemberData(nameof(Backends))]
    public void A_basis_spans_the_matrix_and_mixes_no_charges(string backend, int width)
    {
        using IDisposable scope = On(backend, width);
        var random = new Random(2);
        foreach ((int rows, int columns) in new[] { (70, 200), (200, 70), (90, 90) })
        {
            using Tensor matrix = Charged(random, Labels(random, rows), Labels(random, columns));

            using Tensor basis = DominantBasis.Of(matrix.Matrix, [1], new Truncation(int.MaxValue, 1e-16)).Rows;

            Assert.Equal(Charges, ZeroPattern.BlocksOf(basis.Matrix)!.Length);
            AssertClose(matrix, Product(basis.Matrix.Adjoint, Product(basis.Matrix, matrix.Matrix).Matrix).Matrix, 1e-10);
        }
    }

    private static int[] Labels(Random random, int count) => [.. Enumerable.Range(0, count).Select(_ => random.Next(Charges))];

    private static Tensor Charged(Random random, int[] rows, int[] columns) => Tensor.Of(
        [rows.Length, columns.Length],
        Entries(random, rows.Length * columns.Length)
            .Select((entry, i) => rows[i / columns.Length] == columns[i % columns.Length] ? entry : -0.0).ToArray());
}
