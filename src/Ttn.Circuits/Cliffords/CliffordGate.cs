using Ttn.Circuits.Gates;

namespace Ttn.Circuits.Cliffords;

/// <summary>One row is multiplied by another from the right, or changes places with it.</summary>
internal readonly record struct RowStep(int Row, int Other, bool IsSwap);

/// <summary>
/// A gate U that takes Pauli strings to Pauli strings, as the steps that turn X and Z of each of its qubits into U† X U and U† Z
/// U. Rows 2p and 2p + 1 are X and Z of the qubit in place p.
/// </summary>
/// <param name="Steps">In order.</param>
/// <param name="Powers">The power of i by which each row is then multiplied.</param>
internal sealed record CliffordGate(RowStep[] Steps, int[] Powers)
{
    /// <summary>Null if the matrix is no such gate, whatever its phase.</summary>
    public static CliffordGate? Of(Complex[] matrix, double tolerance)
    {
        if (!HasEqualEntries(matrix))
            return null;
        (int side, Complex[] adjoint) = (SmallMatrix.Side(matrix), Unitaries.Adjoint(matrix));
        var rows = new SmallPauli[2 * int.Log2(side)];
        var images = new SmallPauli[rows.Length];
        for (int row = 0; row < rows.Length; row++)
        {
            int bit = side >> 1 >> row / 2;
            rows[row] = row % 2 == 0 ? SmallPauli.Of(bit, 0) : SmallPauli.Of(0, bit);
            Complex[] turned = SmallMatrix.Product(adjoint, SmallMatrix.Product(rows[row].Matrix(side), matrix));
            if (SmallPauli.Matching(turned, tolerance) is not { } image)
                return null;
            images[row] = image;
        }

        RowStep[] steps = [.. Enumerable.Reverse(Eliminate([.. images], rows))];
        foreach ((int row, int other, bool isSwap) in steps)
            (rows[row], rows[other]) = isSwap ? (rows[other], rows[row]) : (rows[row].Times(rows[other]), rows[other]);
        return new CliffordGate(steps, [.. images.Select((image, row) => image.Power - rows[row].Power)]);
    }

    /// <summary>A quick first test: the entries that are not 0 differ only by powers of i.</summary>
    private static bool HasEqualEntries(Complex[] matrix)
    {
        const double Rough = 1e-12;
        Complex largest = matrix[SmallMatrix.Largest(matrix)], square = largest * largest, fourth = square * square;
        foreach (Complex entry in matrix)
        {
            square = entry * entry;
            if (SmallMatrix.Weight(entry) > Rough && SmallMatrix.Weight(square * square - fourth) > Rough)
                return false;
        }

        return true;
    }

    /// <summary>The steps of Gauss and Jordan that take the images back to the generators. Each undoes itself.</summary>
    private static List<RowStep> Eliminate(SmallPauli[] images, SmallPauli[] generators)
    {
        List<RowStep> steps = [];
        for (int pivot = 0; pivot < images.Length; pivot++)
        {
            bool Has(SmallPauli image) => (image.X & generators[pivot].X | image.Z & generators[pivot].Z) != 0;
            int found = Array.FindIndex(images, pivot, Has);
            if (found != pivot)
                steps.Add(new RowStep(pivot, found, IsSwap: true));
            (images[pivot], images[found]) = (images[found], images[pivot]);
            for (int row = 0; row < images.Length; row++)
            {
                if (row == pivot || !Has(images[row]))
                    continue;
                images[row] = images[row].Times(images[pivot]);
                steps.Add(new RowStep(row, pivot, IsSwap: false));
            }
        }

        return steps;
    }
}
