using Ttn.Circuits.Gates;
using Ttn.Circuits.Model;

namespace Ttn.Circuits.Cliffords;

/// <summary>i^Power · X^X Z^Z on the qubits of one gate. The masks are bits of its matrix's index.</summary>
internal readonly record struct SmallPauli(int Power, int X, int Z)
{
    private static readonly Complex[] PowersOfI = [1, Complex.ImaginaryOne, -1, -Complex.ImaginaryOne];

    /// <summary>For a Hermitian one: whether it is minus a product of X, Y and Z.</summary>
    public bool IsNegative => ((Power - int.PopCount(X & Z)) & 2) != 0;

    /// <summary>The plain product of X, Y and Z.</summary>
    public static SmallPauli Of(int x, int z) => new(int.PopCount(x & z), x, z);

    /// <summary>The one of which a unitary is a multiple, with the nearest power of i; null if there is none.</summary>
    public static SmallPauli? Matching(Complex[] unitary, double tolerance)
    {
        int side = SmallMatrix.Side(unitary), largest = SmallMatrix.Largest(unitary), x = largest / side ^ largest % side, z = 0;
        Complex factor = unitary[x * side];
        for (int bit = 1; bit < side; bit *= 2)
            z |= (unitary[(x ^ bit) * side + bit] * Complex.Conjugate(factor)).Real < 0 ? bit : 0;
        Complex[] wanted = new SmallPauli(0, x, z).Matrix(side);
        for (int i = 0; i < wanted.Length; i++)
        {
            if (SmallMatrix.Weight(unitary[i] - factor * wanted[i]) > tolerance * tolerance)
                return null;
        }

        return new SmallPauli((int)Math.Round(factor.Phase / (Math.PI / 2)) & 3, x, z);
    }

    public SmallPauli Times(SmallPauli right) =>
        new((Power + right.Power + 2 * int.PopCount(Z & right.X)) & 3, X ^ right.X, Z ^ right.Z);

    public bool CommutesWith(SmallPauli other) => int.PopCount(X & other.Z ^ Z & other.X) % 2 == 0;

    public Complex[] Matrix(int side)
    {
        var matrix = new Complex[side * side];
        for (int column = 0; column < side; column++)
            matrix[(column ^ X) * side + column] = EntryIn(column);
        return matrix;
    }

    /// <summary>Its coefficient in a matrix's expansion.</summary>
    public Complex ShareOf(Complex[] matrix)
    {
        (int side, Complex sum) = (SmallMatrix.Side(matrix), 0);
        for (int column = 0; column < side; column++)
            sum += Complex.Conjugate(EntryIn(column)) * matrix[(column ^ X) * side + column];
        return sum / side;
    }

    /// <summary>On these qubits, of which the first is the most significant.</summary>
    public (int Qubit, Pauli Pauli)[] FactorsOn(int[] qubits)
    {
        List<(int, Pauli)> factors = [];
        for (int place = 0, bit = 1 << qubits.Length >> 1; bit > 0; place++, bit /= 2)
        {
            if (((X | Z) & bit) != 0)
                factors.Add((qubits[place], (X & bit) == 0 ? Pauli.Z : (Z & bit) == 0 ? Pauli.X : Pauli.Y));
        }

        return [.. factors];
    }

    private Complex EntryIn(int column) => PowersOfI[(Power + 2 * int.PopCount(column & Z)) & 3];
}
