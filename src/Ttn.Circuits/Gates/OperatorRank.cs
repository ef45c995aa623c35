namespace Ttn.Circuits.Gates;

/// <summary>The least number of products of one-qubit operators that sum to a two-qubit gate: its gate bond.</summary>
internal static class OperatorRank
{
    /// <summary>
    /// From 1 to 4, by elimination with complete pivoting on the matrix regrouped as (first qubit) × (second qubit).
    /// </summary>
    /// <param name="matrix4x4">Row-major, with entries of about unit size.</param>
    public static int Of(Complex[] matrix4x4)
    {
        Span<Complex> rest = stackalloc Complex[16];
        for (int i = 0; i < 16; i++)
            rest[i & 9 | (i & 4) >> 1 | (i & 2) << 1] = matrix4x4[i];
        for (int rank = 0; rank < 4; rank++)
        {
            int pivot = SmallMatrix.Largest(rest), pivotRow = pivot & 12, pivotColumn = pivot & 3;
            if (SmallMatrix.IsNegligible(rest[pivot]))
                return Math.Max(rank, 1);
            Complex inverse = 1 / rest[pivot];
            for (int row = 0; row < 16; row += 4)
            {
                Complex factor = rest[row + pivotColumn] * inverse;
                for (int column = 0; column < 4 && row != pivotRow; column++)
                    rest[row + column] -= factor * rest[pivotRow + column];
            }

            rest.Slice(pivotRow, 4).Clear();
        }

        return 4;
    }
}
