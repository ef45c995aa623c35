using Ttn.Numerics.Kernels;
using Ttn.Numerics.Tensors;

namespace Ttn.Numerics.Algebra;

/// <summary>
/// The last resort when a library's iteration does not converge. It rotates pairs of rows until all are orthogonal, which is slow
/// but converges on every finite matrix. The product of the rotations is U†, and the rows' lengths are the singular values.
/// </summary>
internal static class JacobiSvd
{
    /// <summary>Convergence is quadratic, and takes about ten sweeps.</summary>
    private const int MostSweeps = 200;

    /// <summary>A row with less than this share of the weight is a rounding error of zero, and has no direction.</summary>
    private const double Nothing = 1e-36;

    public static Spectrum Of(MatrixView matrix)
    {
        int m = checked((int)matrix.Rows.Count), n = checked((int)matrix.Columns.Count);
        using Tensor a = Tensor.Of(matrix), turns = Tensor.Zeros([m, m]);
        double norm = Math.Sqrt(Vectors.Weight(a));
        Vectors.Scale(a, norm > 0 ? 1 / norm : 1);
        for (long i = 0; i < m; i++)
            turns[i * m + i] = 1;
        for (int sweep = 0; Sweep(a, turns); sweep++)
        {
            if (sweep == MostSweeps)
                throw new ArithmeticException("A matrix has no singular values.");
        }

        double[] lengths = [.. Enumerable.Range(0, m).Select(row => norm * Math.Sqrt(Vectors.Weight(Row(a, row))))];
        int[] largest = [.. Enumerable.Range(0, m).OrderByDescending(row => lengths[row]).Take(n)];
        var rows = Tensor.Rent([largest.Length, m]);
        for (int i = 0; i < largest.Length; i++)
            Row(turns, largest[i]).CopyTo(Row(rows, i));
        return new Spectrum(Array.ConvertAll(largest, row => lengths[row]), rows);
    }

    private static Span<Complex> Row(Tensor matrix, int row) => matrix.Span(row * matrix.Shape[1], (int)matrix.Shape[1]);

    /// <summary>Returns whether any pair was not yet orthogonal.</summary>
    private static bool Sweep(Tensor a, Tensor turns)
    {
        double tolerance = 1e-15 * Math.Sqrt(a.Shape[1]);
        bool rotated = false;
        for (int p = 0; p < a.Shape[0]; p++)
        {
            for (int q = p + 1; q < a.Shape[0]; q++)
            {
                Span<Complex> x = Row(a, p), y = Row(a, q);
                (double xx, double yy, Complex xy) = (Vectors.Weight(x), Vectors.Weight(y), 0);
                for (int i = 0; i < x.Length; i++)
                    xy += x[i] * Complex.Conjugate(y[i]);
                if (!(Math.Min(xx, yy) > Nothing && xy.Magnitude > tolerance * Math.Sqrt(xx * yy)))
                    continue;
                (double sine, double cosine) = Math.SinCos(Math.Atan(2 * xy.Magnitude / (xx - yy)) / 2);
                Rotate(x, y, cosine, sine * xy / xy.Magnitude);
                Rotate(Row(turns, p), Row(turns, q), cosine, sine * xy / xy.Magnitude);
                rotated = true;
            }
        }

        return rotated;
    }

    private static void Rotate(Span<Complex> x, Span<Complex> y, double c, Complex s)
    {
        for (int i = 0; i < x.Length; i++)
            (x[i], y[i]) = (c * x[i] + s * y[i], c * y[i] - Complex.Conjugate(s) * x[i]);
    }
}
