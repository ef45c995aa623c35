using static Ttn.Circuits.Gates.SmallMatrix;

namespace Ttn.Planning.Steps;

/// <summary>
/// The singular value decomposition of a gate's small matrix, by one-sided Jacobi rotations: at this size they cost less than a
/// call into a library, and they keep zero rows and columns exactly zero, so a diagonal gate has diagonal factors.
/// </summary>
internal static class OperatorSchmidt
{
    private const int MostSweeps = 40;

    /// <summary>
    /// The fewest pairs, and at least one, with matrix[i, j] = Σ Left[i] · Right[j]. The two of a pair have the same norm.
    /// </summary>
    /// <param name="matrix">Row-major.</param>
    /// <param name="rows">The length of each Left.</param>
    public static (Complex[] Left, Complex[] Right)[] Split(Complex[] matrix, int rows)
    {
        int columns = matrix.Length / rows;
        bool byRows = rows <= columns;
        (int count, int length) = byRows ? (rows, columns) : (columns, rows);

        // The matrix is Σ basis[k] ⊗ vectors[k] (or its transpose) before and after every rotation, converged or not.
        Complex[][] basis = new Complex[count][], vectors = new Complex[count][];
        for (int k = 0; k < count; k++)
        {
            (basis[k], vectors[k]) = (new Complex[count], new Complex[length]);
            basis[k][k] = 1;
            for (int i = 0; i < length; i++)
                vectors[k][i] = matrix[byRows ? k * columns + i : i * columns + k];
        }

        double floor = Tolerance * Tolerance * SquaredNorm(matrix) / 4;
        int sweeps = 0;
        while (sweeps < MostSweeps && Sweep(basis, vectors, floor / 1e4))
            sweeps++;

        var pairs = new List<(Complex[], Complex[])>(count);
        for (int k = 0; k < count; k++)
        {
            double weight = SquaredNorm(vectors[k]);
            if (weight <= floor)
                continue;
            Complex lead = basis[k][Largest(basis[k])], scale = Math.Sqrt(Math.Sqrt(weight)) * lead.Magnitude / lead;
            (Complex[] unit, Complex[] other) = (Scaled(basis[k], scale), Scaled(vectors[k], 1 / scale));
            pairs.Add(byRows ? (unit, other) : (other, unit));
        }

        return pairs.Count > 0 ? [.. pairs] : [(new Complex[rows], new Complex[columns])];
    }

    /// <summary>Makes each two vectors that outweigh the noise orthogonal in turn, and tells whether any were not.</summary>
    private static bool Sweep(Complex[][] basis, Complex[][] vectors, double noise)
    {
        bool rotated = false;
        for (int p = 0; p < vectors.Length; p++)
        {
            for (int q = p + 1; q < vectors.Length; q++)
            {
                double first = SquaredNorm(vectors[p]), second = SquaredNorm(vectors[q]);
                Complex overlap = 0;
                for (int i = 0; i < vectors[p].Length; i++)
                    overlap += Complex.Conjugate(vectors[p][i]) * vectors[q][i];
                if (Math.Min(first, second) <= noise || Weight(overlap) <= 1e-30 * first * second)
                    continue;
                double size = overlap.Magnitude, cotangent = (second - first) / (2 * size);
                double tangent = Math.CopySign(1, cotangent) / (Math.Abs(cotangent) + Math.Sqrt(1 + cotangent * cotangent));
                double cosine = 1 / Math.Sqrt(1 + tangent * tangent);
                Complex sine = overlap * (cosine * tangent / size);
                Rotate(vectors[p], vectors[q], cosine, sine);
                Rotate(basis[p], basis[q], cosine, Complex.Conjugate(sine));
                rotated = true;
            }
        }

        return rotated;
    }

    private static void Rotate(Complex[] x, Complex[] y, double cosine, Complex sine)
    {
        for (int i = 0; i < x.Length; i++)
            (x[i], y[i]) = (cosine * x[i] - Complex.Conjugate(sine) * y[i], sine * x[i] + cosine * y[i]);
    }

    private static double SquaredNorm(Complex[] vector)
    {
        double sum = 0;
        foreach (Complex entry in vector)
            sum += Weight(entry);
        return sum;
    }
}
