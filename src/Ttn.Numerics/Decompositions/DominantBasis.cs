using Ttn.Numerics.Algebra;
using Ttn.Numerics.Tensors;

namespace Ttn.Numerics.Decompositions;

/// <summary>The leading left singular vectors of a matrix.</summary>
/// <param name="Rows">U†, [kept, rows of the matrix]. The caller disposes it.</param>
/// <param name="Weights">The squared singular values that were kept, falling.</param>
/// <param name="Dropped">The sum of the others.</param>
/// <param name="Capped">Whether the cap on the rank dropped more than the cutoff would have.</param>
internal readonly record struct DominantBasis(Tensor Rows, double[] Weights, double Dropped, bool Capped)
{
    /// <summary>The share of the largest weight above which a Gram matrix gives a weight and its direction reliably.</summary>
    private const double Resolved = 1e-9;

    /// <summary>A cutoff from here up lies well above the Gram matrix's noise.</summary>
    private const double CoarseCutoff = 1e-11;

    /// <summary>Finds the basis of matrix · diag(√columnWeights), the weights repeating along the columns.</summary>
    public static DominantBasis Of(MatrixView matrix, double[] columnWeights, Truncation truncation)
    {
        if (2 * matrix.Rows.Count >= 3 * matrix.Columns.Count && matrix.Rows.Count > 8)
            return OfTall(matrix, columnWeights, truncation);
        Spectrum spectrum = truncation.Cutoff < Truncation.Fine
            ? BySvd(matrix, columnWeights)
            : ByGram(matrix, columnWeights, truncation);
        ReadOnlySpan<double> weights = spectrum.Values.AsSpan(0, (int)Math.Min(spectrum.Values.Length, matrix.Columns.Count));
        if (!double.IsFinite(Truncation.Sum(weights)) || !(weights[0] > 0))
            throw new ArithmeticException("A tensor has lost its norm.");
        int rank = (int)Math.Min(truncation.Rank(weights), spectrum.Rows.Shape[0]);
        Tensor rows = spectrum.Rows;
        if (rank < rows.Shape[0])
        {
            using (spectrum)
                rows = Tensor.Of(spectrum.Rows.Matrix.RowRange(0, rank));
        }

        return new DominantBasis(rows, weights[..rank].ToArray(), Truncation.Sum(weights[rank..]),
            truncation.RankByCutoff(weights) > truncation.MaxRank);
    }

    /// <summary>The basis lies in the span of the few columns, so it is found there.</summary>
    private static DominantBasis OfTall(MatrixView matrix, double[] columnWeights, Truncation truncation)
    {
        (Isometry q, Tensor r) = Orthonormalization.Of(Tensor.Of(matrix).Reshape([1, matrix.Rows.Count, matrix.Columns.Count]));
        using (q)
        using (r)
        {
            DominantBasis within = Of(r.Matrix, columnWeights, truncation);
            using Tensor small = within.Rows, columns = q.Times(small.Matrix.Adjoint);
            return within with { Rows = Tensor.Of(columns.Matrix.Adjoint) };
        }
    }

    private static Spectrum BySvd(MatrixView matrix, double[] columnWeights)
    {
        using var scaled = Tensor.Rent([matrix.Rows.Count, matrix.Columns.Count]);
        matrix.CopyTo(scaled.Matrix, Array.ConvertAll(columnWeights, Math.Sqrt));
        Spectrum singular = LinearAlgebra.Current.LeftSingular(scaled.Matrix);
        return singular with { Values = Array.ConvertAll(singular.Values, value => value * value) };
    }

    /// <summary>
    /// A Gram matrix is blind to weights under about 1e-15 of the largest. When the cut falls among the weights it cannot
    /// resolve, the matrix is projected on their directions, and a second Gram matrix, of that small remainder, resolves them.
    /// </summary>
    private static Spectrum ByGram(MatrixView matrix, double[] columnWeights, Truncation truncation)
    {
        int side = checked((int)matrix.Rows.Count), most = (int)Math.Min(
            truncation.MaxRank, Math.Min(side, matrix.Columns.Count));
        int resolved = 0;
        bool decided = false;
        Spectrum first;
        using (Tensor gram = Products.Gram(matrix, columnWeights))
        {
            if (truncation.Cutoff < CoarseCutoff && GradedBasis.TryOf(gram, truncation) is { } graded)
                return graded;
            first = LinearAlgebra.Current.Eigen(gram, weights =>
            {
                while (resolved < side && weights[resolved] > Resolved * weights[0])
                    resolved++;
                decided = truncation.Cutoff >= CoarseCutoff || resolved > most
                    || resolved == Math.Min(side, matrix.Columns.Count);
                return decided ? Math.Min(most, truncation.Rank(weights)) : side;
            });
        }

        if (decided)
            return first;
        MatrixView faint = first.Rows.Matrix.RowRange(resolved, side - resolved);
        using Tensor remainder = Products.Multiply(faint, matrix), faintGram = Products.Gram(remainder.Matrix, columnWeights);
        Span<double> faintWeights = first.Values.AsSpan(resolved);
        faintWeights.Clear();
        for (long i = 0; i < faintWeights.Length; i++)
            faintWeights[0] += faintGram[i * faintWeights.Length + i].Real;
        if (truncation.RankByCutoff(first.Values) <= resolved)
            return first;
        using Spectrum second = LinearAlgebra.Current.Eigen(faintGram, weights =>
        {
            weights.CopyTo(first.Values, resolved);
            return Math.Max(1, truncation.Rank(first.Values) - resolved);
        });
        using Tensor refined = Products.Multiply(second.Rows.Matrix, faint);
        refined.Matrix.CopyTo(faint.RowRange(0, refined.Shape[0]));
        return first;
    }
}
