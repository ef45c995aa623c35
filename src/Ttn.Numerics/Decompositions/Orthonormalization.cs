using Ttn.Numerics.Algebra;
using Ttn.Numerics.Kernels;
using Ttn.Numerics.Memory;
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

    /// <summary>
    /// A matrix with up to this many rows for each column is passed on as it is: a QR would cost more than it saves.
    /// </summary>
    private const double NearlySquare = 1.25;

    /// <summary>Takes over <paramref name="blocks"/>, [k, rows, columns], and returns R as [k, new bond, columns].</summary>
    public static (Isometry Q, Tensor R) Of(Tensor blocks)
    {
        long rows = blocks.Shape[1], width = blocks.Shape[0] * blocks.Shape[2];
        if (NewBond(rows, width) == rows)
            return (Isometry.Identity, blocks);
        if (ZeroPattern.BlocksOf(blocks.Unfold(1)) is { } apart)
        {
            using (blocks)
                return ByBlocks(blocks, apart);
        }

        var r = Tensor.Rent([blocks.Shape[0], width, blocks.Shape[2]]);
        if ((double)rows * width * width >= GramFrom && ByCholesky(blocks, r.Unfold(1)) is { } q)
            return (q, r);
        Effort.Count(2 * Effort.Orthonormalization * rows * width * width);
        using (blocks)
            return (LinearAlgebra.Current.Qr(blocks.Unfold(1), r.Unfold(1)), r);
    }

    private static long NewBond(long rows, long width) => rows <= NearlySquare * width ? rows : width;

    /// <summary>
    /// Each block by itself, which keeps the zeros between them. A wide one adds only its rows to the new bond.
    /// </summary>
    private static (Isometry Q, Tensor R) ByBlocks(Tensor matrices, Block[] blocks)
    {
        int bond = blocks.Sum(block => (int)NewBond(block.Rows.Length, block.Columns.Length)), used = 0;
        var r = Tensor.Zeros([matrices.Shape[0], bond, matrices.Shape[2]]);
        var parts = new Part[blocks.Length];
        for (int i = 0; i < parts.Length; i++)
        {
            (int[] rows, int[] columns) = blocks[i];
            (Isometry q, Tensor own) = Of(
                Tensor.Of(matrices.Unfold(1).Pick(rows, columns)).Reshape([1, rows.Length, columns.Length]));
            parts[i] = new Part(q, rows, [.. Enumerable.Range(used, (int)own.Shape[1])]);
            used += parts[i].Bond.Length;
            using (own)
                own.Matrix.CopyTo(r.Unfold(1).Pick(parts[i].Bond, columns));
        }

        return (new BlockDiagonal(matrices.Shape[1], parts), r);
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

    /// <summary>The Q of one block, its rows, and the values of the new bond that are its columns.</summary>
    private sealed record Part(Isometry Q, int[] Rows, int[] Bond);

    private sealed class BlockDiagonal(long rows, Part[] parts) : Isometry
    {
        public override Tensor Times(MatrixView matrix)
        {
            var result = Tensor.Zeros([rows, matrix.Columns.Count]);
            int[][] columns = ZeroPattern.ColumnsUsedBy(matrix, Array.ConvertAll(parts, part => part.Bond));
            for (int i = 0; i < parts.Length; i++)
            {
                if (columns[i].Length == 0)
                    continue;
                using Tensor own = parts[i].Q.Times(matrix.Pick(parts[i].Bond, columns[i]));
                own.Matrix.CopyTo(result.Matrix.Pick(parts[i].Rows, columns[i]));
            }

            return result;
        }

        public override void Dispose() => Array.ForEach(parts, part => part.Q.Dispose());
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
