using System.Runtime.CompilerServices;
using Ttn.Numerics.Algebra;
using Ttn.Numerics.Kernels;
using Ttn.Numerics.Memory;
using Ttn.Numerics.Tensors;

namespace Ttn.Numerics.Decompositions;

/// <summary>
/// The basis of a matrix whose rows fall over many orders of magnitude, as they do after a small step of time. Each entry of its
/// Gram matrix is then exact to its own size, so one eigenproblem, of about the rank that is kept, resolves weights that would
/// else take two of twice that size. Nothing is assumed: both conditions for it are checked on the result.
/// </summary>
internal static class GradedBasis
{
    /// <summary>Under this side nothing is won, and over the other the QL iteration outgrows the cache.</summary>
    private const int LeastSide = 20, LongestBlock = 768;

    /// <summary>A matrix is tried if a row has less than this share of the weight.</summary>
    private const double Faint = 1e-11;

    /// <summary>The shares of the cutoff that the pivots left out, and the rounding of the Gram matrix, may come to.</summary>
    private const double LeftOut = 1e-2, Blurred = 2e-2;

    /// <summary>An entry of a Gram matrix errs by about this much of the geometric mean of its two rows' weights.</summary>
    private const double Rounding = 2e-16;

    /// <summary>Vectors whose overlaps are under this are orthonormal to rounding after one correction.</summary>
    private const double Skew = 1e-7;

    /// <summary>The weights, and the rows that the truncation keeps; null if the matrix is not of this kind.</summary>
    public static Spectrum? TryOf(Tensor gram, Truncation truncation)
    {
        int side = (int)gram.Shape[0];
        if (side < LeastSide)
            return null;
        double[] heights = new double[side];
        (double total, bool graded) = (0, false);
        for (int i = 0; i < side; i++)
            total += heights[i] = gram[(long)i * side + i].Real;
        foreach (double height in heights)
            graded |= height > 0 && height < Faint * total;
        using Eigenproblem? problem = graded ? TrySolve(gram.Matrix, LeftOut * truncation.Cutoff * total / side) : null;
        if (problem is null || !truncation.CutsInTail(problem.Values))
            return null;
        Tensor rows = problem.Rows(truncation.Rank(problem.Values));
        double dropped = Math.Max(truncation.Cutoff * total, Truncation.Sum(problem.Values.AsSpan((int)rows.Shape[0])));
        if (Rounding * HeightOutside(rows, heights) <= Blurred * dropped)
            return new Spectrum(problem.Values, rows);
        rows.Dispose();
        return null;
    }

    private static Eigenproblem? TrySolve(MatrixView gram, double floor)
    {
        if (ZeroPattern.BlocksOfHermitian(gram) is not { } blocks)
            return TrySolveBlock(gram, floor);
        List<(int[], Eigenproblem Part)> parts = [];
        foreach ((int[] indices, _) in blocks)
        {
            if (TrySolveBlock(gram.Pick(indices, indices), floor) is not { } part)
            {
                parts.ForEach(solved => solved.Part.Dispose());
                return null;
            }
            parts.Add((indices, part));
        }
        return new BlockEigenproblem((int)gram.Rows.Count, [.. parts]);
    }

    /// <summary>With gram = R†R and R R† = V Λ V†, the eigenvectors are the rows of Λ^-½ V† R.</summary>
    private static SolvedEigenproblem? TrySolveBlock(MatrixView gram, double floor)
    {
        if (gram.Rows.Count > LongestBlock)
            return null;
        double[] values = new double[gram.Rows.Count];
        using Tensor? factor = PivotedCholesky.Of(gram, floor);
        if (factor is null)
            return new SolvedEigenproblem(new Spectrum(values, Tensor.Rent([0, values.Length])));
        using Tensor small = Products.Gram(factor.Matrix);
        Effort.Count(Effort.Eigen(small.Shape[0]) / 2);
        using var reduced = new Tridiagonal(small);
        using TridiagonalEigenproblem? problem = ImplicitQl.TrySolve(reduced);
        int count = problem is null ? 0 : Array.FindLastIndex(problem.Values, value => value > floor) + 1;
        if (count == 0)
            return null;
        Array.Copy(problem!.Values, values, count);
        using Tensor turn = problem.Rows(count);
        for (int i = 0; i < count; i++)
            Vectors.Scale(turn.Span(i * turn.Shape[1], (int)turn.Shape[1]), 1 / Math.Sqrt(values[i]));
        using Tensor rows = Products.Multiply(turn.Matrix, factor.Matrix), overlaps = Products.Gram(rows.Matrix);
        return TryInvertRoot(overlaps.Span(0, count * count), count)
            ? new SolvedEigenproblem(new Spectrum(values, Products.Multiply(overlaps.Matrix, rows.Matrix)))
            : null;
    }

    /// <summary>
    /// Turns the overlaps 1 + E into the lower triangle that takes from each row what it shares with the stronger ones. False if
    /// E is not small: the eigenproblem has then lost the digits of its faint values.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool TryInvertRoot(Span<Complex> overlaps, int count)
    {
        double skew = 0;
        for (int i = 0; i < count; i++)
        {
            double excess = overlaps[i * count + i].Real - 1;
            (overlaps[i * count + i], skew) = (1 - excess / 2, skew + excess * excess);
            for (int j = i + 1; j < count; j++)
            {
                Complex overlap = overlaps[i * count + j];
                (overlaps[j * count + i], overlaps[i * count + j]) = (new Complex(-overlap.Real, overlap.Imaginary), 0);
                skew += Vectors.Weight(overlap);
            }
        }
        return skew <= Skew * Skew;
    }

    /// <summary>Σ heights[i] · (the share of row i that lies outside the basis), which scales the rounding of the rest.</summary>
    private static double HeightOutside(Tensor rows, double[] heights) =>
        Truncation.Sum(heights) - WeightedOverlaps.Pauli(rows, rows, 0, 0, heights).Real;
}
