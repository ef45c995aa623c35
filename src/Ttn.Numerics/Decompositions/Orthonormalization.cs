using Ttn.Numerics.Algebra;
using Ttn.Numerics.Kernels;
using Ttn.Numerics.Tensors;

namespace Ttn.Numerics.Decompositions;

/// <summary>Factors k matrices side by side, W = [W₁ … W_k], as Q · [R₁ … R_k] with Q an isometry.</summary>
internal static class Orthonormalization
{
    /// <summary>Multiply-adds from which a Gram matrix is tried before Householder's method.</summary>
    private const double GramFrom = 1 << 14;

    /// <summary>
    /// The largest ‖R⁻¹‖² (Frobenius, columns of W scaled to 1) at which Q = W R⁻¹ is trusted. Q then misses being an isometry
    /// by at most about 1e-16 times this.
    /// </summary>
    private const double WorstConditioning = 3e4;

    /// <summary>Takes over <paramref name="blocks"/>, [k, rows, columns], and returns R as [k, new bond, columns].</summary>
    public static (Isometry Q, Tensor R) Of(Tensor blocks)
    {
        long rows = blocks.Shape[1], width = blocks.Shape[0] * blocks.Shape[2];
        if (rows <= width)
            return (new Identity(), blocks);
        var r = Tensor.Rent([blocks.Shape[0], width, blocks.Shape[2]]);
        if ((double)rows * width * width >= GramFrom && ByCholesky(blocks, r.Unfold(1)) is { } q)
            return (q, r);
        using (blocks)
            return (LinearAlgebra.Current.Qr(blocks.Unfold(1), r.Unfold(1)), r);
    }

    /// <summary>
    /// R from W†W = R†R: all matrix products, and several times faster than Householder. Null if W is near to losing rank.
    /// </summary>
    private static Quotient? ByCholesky(Tensor blocks, MatrixView r)
    {
        using Tensor gram = Products.Gram(blocks.Unfold(1).Adjoint);
        if (LinearAlgebra.Current.Cholesky(gram) is not (Tensor upper, Tensor inverse))
            return null;
        using (upper)
        {
            long n = gram.Shape[0];
            double conditioning = 0;
            for (long i = 0; i < n; i++)
                conditioning += gram[i * n + i].Real * Vectors.Weight(inverse.Span(i * n, (int)n));
            if (conditioning <= WorstConditioning)
            {
                upper.Matrix.CopyTo(r);
                return new Quotient(blocks, inverse);
            }
        }

        inverse.Dispose();
        return null;
    }

    private sealed class Identity : Isometry
    {
        public override Tensor Times(MatrixView matrix) => Tensor.Of(matrix);

        public override void Dispose()
        {
            // It holds nothing.
        }
    }

    private sealed class Quotient(Tensor blocks, Tensor inverse) : Isometry
    {
        public override Tensor Times(MatrixView matrix)
        {
            using Tensor coefficients = Products.Multiply(inverse.Matrix, matrix);
            return Products.Multiply(blocks.Unfold(1), coefficients.Matrix);
        }

        public override void Dispose()
        {
            blocks.Dispose();
            inverse.Dispose();
        }
    }
}
