using System.Numerics;
using Ttn.Circuits.Model;

namespace Ttn.Circuits.Gates;

/// <summary>Row-major matrices on a few qubits, the first qubit most significant. Arguments are never written.</summary>
internal static class SmallMatrix
{
    /// <summary>Entries that differ by less than this differ by rounding alone.</summary>
    public const double Tolerance = 1e-14;

    public static readonly Complex[] Identity2 = [1, 0, 0, 1];

    public static readonly Complex[] Identity4 = Kronecker(Identity2, Identity2);

    public static readonly Complex[] Swap = Matrices.Swap;

    public static int Side(Complex[] matrix) => 1 << BitOperations.Log2((uint)matrix.Length) / 2;

    public static double Weight(Complex z) => z.Real * z.Real + z.Imaginary * z.Imaginary;

    public static bool IsNegligible(Complex z) => Weight(z) <= Tolerance * Tolerance;

    /// <summary>The index of the first entry of the greatest magnitude.</summary>
    public static int Largest(ReadOnlySpan<Complex> entries)
    {
        (int best, double most) = (0, 0);
        for (int i = 0; i < entries.Length; i++)
        {
            if (Weight(entries[i]) > most)
                (best, most) = (i, Weight(entries[i]));
        }

        return best;
    }

    /// <summary>Whether the matrix is this multiple of the identity.</summary>
    public static bool IsScalar(Complex[] matrix, Complex scalar)
    {
        int diagonalStride = Side(matrix) + 1;
        for (int i = 0; i < matrix.Length; i++)
        {
            if (!IsNegligible(i % diagonalStride == 0 ? matrix[i] - scalar : matrix[i]))
                return false;
        }

        return true;
    }

    public static bool IsIdentity(Complex[] matrix) => IsScalar(matrix, 1);

    /// <summary>
    /// later · earlier. A factor that is <see cref="Identity2"/> or <see cref="Identity4"/> itself costs nothing.
    /// </summary>
    public static Complex[] Product(Complex[] later, Complex[] earlier)
    {
        if (later == Identity2 || later == Identity4)
            return earlier;
        if (earlier == Identity2 || earlier == Identity4)
            return later;
        int side = Side(later);
        var product = new Complex[later.Length];
        for (int row = 0; row < later.Length; row += side)
        {
            for (int inner = 0; inner < side; inner++)
            {
                Complex factor = later[row + inner];
                for (int column = 0; column < side && factor != Complex.Zero; column++)
                    product[row + column] += factor * earlier[inner * side + column];
            }
        }

        return product;
    }

    public static Complex[] Kronecker(Complex[] first, Complex[] second)
    {
        int outer = Side(first), inner = Side(second), at = 0;
        var product = new Complex[first.Length * second.Length];
        for (int firstRow = 0; firstRow < first.Length; firstRow += outer)
        {
            for (int secondRow = 0; secondRow < second.Length; secondRow += inner)
            {
                for (int i = 0; i < outer; i++)
                {
                    for (int j = 0; j < inner; j++)
                        product[at++] = first[firstRow + i] * second[secondRow + j];
                }
            }
        }

        return product;
    }

    /// <summary>Two one-qubit gates side by side.</summary>
    public static Complex[] Pair(Complex[] first, Complex[] second) =>
        first == Identity2 && second == Identity2 ? Identity4 : Kronecker(first, second);

    public static Complex[] Scaled(Complex[] matrix, Complex factor)
    {
        var scaled = new Complex[matrix.Length];
        for (int i = 0; i < scaled.Length; i++)
            scaled[i] = factor * matrix[i];
        return scaled;
    }

    /// <summary>The same two-qubit gate with its qubits listed in the other order.</summary>
    public static Complex[] Reversed(Complex[] matrix4x4)
    {
        var reversed = new Complex[16];
        for (int i = 0; i < 16; i++)
            reversed[(i & 10) >> 1 | (i & 5) << 1] = matrix4x4[i];
        return reversed;
    }

    /// <summary>The two one-qubit unitaries of a two-qubit unitary of operator rank 1, with its phase.</summary>
    public static (Complex[] First, Complex[] Second) Factors(Complex[] matrix4x4)
    {
        ReadOnlySpan<int> within = [0, 1, 4, 5];
        int corner = Largest(matrix4x4) & 10;
        Complex[] first = new Complex[4], second = new Complex[4];
        double weight = 0;
        foreach (int offset in within)
            weight += Weight(matrix4x4[corner + offset]);
        for (int j = 0; j < 4; j++)
        {
            second[j] = matrix4x4[corner + within[j]] * Math.Sqrt(2 / weight);
            for (int i = 0; i < 4; i++)
                first[i] += Complex.Conjugate(second[j]) * matrix4x4[2 * within[i] + within[j]] / 2;
        }

        return (first, second);
    }

    /// <summary>A gate's matrix on all of its qubits, controls first, as <see cref="Gate.Qubits"/> lists them.</summary>
    public static Complex[] Dense(Gate gate)
    {
        if (gate.Controls.Length == 0)
            return gate.Matrix;
        int inner = Side(gate.Matrix), side = inner << gate.Controls.Length, start = 0;
        foreach (Control control in gate.Controls)
            start = 2 * start + (control.Value ? inner : 0);
        var dense = new Complex[side * side];
        for (int i = 0; i < side; i++)
            dense[i * side + i] = 1;
        for (int row = 0; row < inner; row++)
            Array.Copy(gate.Matrix, row * inner, dense, (start + row) * side + start, inner);
        return dense;
    }

    /// <summary>The matrix with its rounding noise set to zero, so that kernels can see that it is diagonal or sparse.</summary>
    public static Complex[] Cleaned(Complex[] matrix)
    {
        const double Noise = Tolerance / 10;
        Complex[] cleaned = matrix;
        for (int i = 0; i < matrix.Length; i++)
        {
            if (matrix[i] == Complex.Zero || Weight(matrix[i]) > Noise * Noise)
                continue;
            cleaned = cleaned == matrix ? [.. matrix] : cleaned;
            cleaned[i] = 0;
        }

        return cleaned;
    }
}
