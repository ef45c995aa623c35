using Ttn.Numerics.Kernels;
using Ttn.Numerics.Memory;
using Ttn.Numerics.Simd;
using Ttn.Numerics.Tensors;

namespace Ttn.Numerics.Algebra;

/// <summary>Matrix products on views of tensors, cut into pieces that idle threads can take.</summary>
internal static class Products
{
    /// <summary>Multiply-adds in the smallest piece worth handing to another thread.</summary>
    private const double PieceWork = 1 << 21;

    private const int MostPieces = 64, NarrowestPiece = 128;

    /// <summary>A smaller or narrower product is done before its zeros are found.</summary>
    private const int BlocksFrom = 1 << 16, NarrowestInBlocks = 16;

    public static Tensor Multiply(MatrixView a, MatrixView b)
    {
        var result = Tensor.Rent([a.Rows.Count, b.Columns.Count]);
        Multiply(a, b, result.Matrix, ProductForm.Plain);
        return result;
    }

    public static void Multiply(in MatrixView a, in MatrixView b, in MatrixView c, in ProductForm form)
    {
        long m = c.Rows.Count, n = c.Columns.Count, k = a.Columns.Count;
        if (a.Rows.Count != m || b.Columns.Count != n || b.Rows.Count != k)
            throw new ArgumentException(
                $"Cannot multiply {a.Rows.Count} x {k} by {b.Rows.Count} x {b.Columns.Count} into {m} x {n}.");
        if ((double)m * n * k < BlocksFrom || Math.Min(k, Math.Min(m, n)) < NarrowestInBlocks || !TryBlocks(a, b, c, form))
            Dense(a, b, c, form);
    }

    /// <summary>result[.., i, ..] = scale · Σ_j matrix[i, j] · tensor[.., j, ..].</summary>
    public static Tensor OnAxis(MatrixView matrix, Tensor tensor, int axis, double scale = 1)
    {
        long[] shape = [.. tensor.Shape];
        shape[axis] = matrix.Rows.Count;
        var result = Tensor.Rent(shape);
        Multiply(matrix, tensor.Unfold(axis), result.Unfold(axis), new ProductForm(scale));
        return result;
    }

    /// <summary>The upper triangle of M · diag(weights) · M†; the rest is undefined.</summary>
    public static Tensor Gram(MatrixView matrix, double[]? weights = null)
    {
        var gram = Tensor.Rent([matrix.Rows.Count, matrix.Rows.Count]);
        Multiply(matrix, matrix.Adjoint, gram.Matrix, new ProductForm(1, Weights: weights, UpperOnly: true));
        return gram;
    }

    private static void Dense(in MatrixView a, in MatrixView b, in MatrixView c, in ProductForm form)
    {
        double work = (double)c.Rows.Count * c.Columns.Count * a.Columns.Count;
        Effort.Count(work * Effort.Product / (form.UpperOnly ? 2 : 1) + 2 * Effort.Entry * c.Rows.Count * c.Columns.Count);
        if (work < 2 * PieceWork)
            Piece(a, b, c, form);
        else
            InPieces(a, b, c, form, (int)Math.Min(MostPieces, work / PieceWork));
    }

    /// <summary>If either factor falls into blocks, each meets only the part of the other that is not zero beside it.</summary>
    private static bool TryBlocks(MatrixView a, MatrixView b, MatrixView c, ProductForm form)
    {
        if (form.UpperOnly)
            return TryBlocksOfFirst(a, b, c, form);
        return c.Rows.Count <= c.Columns.Count
            ? TryBlocksOfFirst(a, b, c, form) || TryBlocksOfFirst(b.Transposed, a.Transposed, c.Transposed, form)
            : TryBlocksOfFirst(b.Transposed, a.Transposed, c.Transposed, form) || TryBlocksOfFirst(a, b, c, form);
    }

    private static bool TryBlocksOfFirst(MatrixView a, MatrixView b, MatrixView c, ProductForm form)
    {
        if (c.Columns.Count > ZeroPattern.LongestSide || ZeroPattern.BlocksOf(a) is not { } blocks)
            return false;

        // Only a Gram matrix is asked for its upper triangle, and its blocks lie on the diagonal.
        int[][] columns = form.UpperOnly
            ? Array.ConvertAll(blocks, block => block.Rows)
            : ZeroPattern.ColumnsUsedBy(b, Array.ConvertAll(blocks, block => block.Columns));
        double padded = 0;
        for (int i = 0; i < blocks.Length; i++)
            padded += (blocks[i].Rows.Length + 2.0) * (blocks[i].Columns.Length + 8) * (columns[i].Length + 8);
        if (padded > 0.6 * c.Rows.Count * c.Columns.Count * a.Columns.Count)
            return false;
        if (!form.Accumulate)
            c.Clear();
        for (int i = 0; i < blocks.Length; i++)
        {
            (int[] rows, int[] summed) = blocks[i];
            (double[]? all, long first) = (form.Weights, a.Columns.Start);
            double[]? weights = all is null ? null : Array.ConvertAll(summed, index => all[(first + index) % all.Length]);
            if (columns[i].Length > 0)
                Dense(
                    a.Pick(rows, summed), b.Pick(summed, columns[i]), c.Pick(rows, columns[i]), form with { Weights = weights });
        }

        return true;
    }

    private static void InPieces(MatrixView a, MatrixView b, MatrixView c, ProductForm form, int most)
    {
        long m = c.Rows.Count, n = c.Columns.Count, k = a.Columns.Count;
        if (k >= 8 * Math.Max(m, n) && m * n <= 1 << 16)
        {
            AlongTheSum(a, b, c, form, Math.Min(most, 4));
            return;
        }

        long longest = Math.Max(m, n), width = (Math.Max(NarrowestPiece, (longest + most - 1) / most) + 15) / 16 * 16;
        Workspace.ForEach((int)((longest + width - 1) / width), piece =>
        {
            long start = piece * width, count = Math.Min(width, longest - start);
            if (m > n)
                Piece(a.RowRange(start, count), b, c.RowRange(start, count), form);
            else
                Piece(a, b.ColumnRange(start, count), c.ColumnRange(start, count), form);
        });
    }

    /// <summary>A small result of a long sum: each piece sums a stretch, and the stretches are added in order.</summary>
    private static void AlongTheSum(MatrixView a, MatrixView b, MatrixView c, ProductForm form, int pieces)
    {
        long m = c.Rows.Count, n = c.Columns.Count, k = a.Columns.Count;
        using var partial = Tensor.Zeros([pieces, m, n]);
        Workspace.ForEach(pieces, piece =>
        {
            long start = k * piece / pieces, count = k * (piece + 1) / pieces - start;
            Piece(a.ColumnRange(start, count), b.RowRange(start, count), partial.Slice(piece).Matrix,
                form with { Accumulate = false });
        });
        Span<Complex> sum = partial.Span(0, (int)(m * n));
        for (int piece = 1; piece < pieces; piece++)
            Vectors.AddMultiple(sum, 1, partial.Span(piece * m * n, sum.Length));
        if (form.Accumulate)
        {
            c.CopyTo(partial.Slice(1).Matrix);
            Vectors.AddMultiple(sum, 1, partial.Span(m * n, sum.Length));
        }

        partial.Slice(0).Matrix.CopyTo(c);
    }

    private static void Piece(in MatrixView a, in MatrixView b, in MatrixView c, in ProductForm form)
    {
        if (VectorWidth.Current == 512)
            TiledProduct<Simd512>.Multiply(a, b, c, form);
        else if (VectorWidth.Current == 256)
            TiledProduct<Simd256>.Multiply(a, b, c, form);
        else
            TiledProduct<Simd128>.Multiply(a, b, c, form);
    }
}
