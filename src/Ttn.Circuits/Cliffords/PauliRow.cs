using System.Numerics;
using System.Runtime.CompilerServices;
using Ttn.Circuits.Model;

namespace Ttn.Circuits.Cliffords;

/// <summary>i^Power · X^x Z^z on any number of qubits, 64 to a word.</summary>
/// <param name="qubits">How many there are.</param>
/// <param name="slot">Where a <see cref="SignProgram"/> keeps the further sign that it has in each shot.</param>
internal sealed class PauliRow(int qubits, int slot = -1)
{
    public ulong[] X { get; } = new ulong[(qubits + 63) / 64];

    public ulong[] Z { get; } = new ulong[(qubits + 63) / 64];

    public int Power { get; set => field = value & 3; }

    public int Slot => slot;

    /// <summary>For a Hermitian one: whether it is minus a product of X, Y and Z.</summary>
    public bool IsNegative => ((Power - X.Select((word, i) => BitOperations.PopCount(word & Z[i])).Sum()) & 2) != 0;

    public static PauliRow Of(int qubits, int qubit, Pauli pauli, int slot = -1)
    {
        var row = new PauliRow(qubits, slot) { Power = pauli == Pauli.Y ? 1 : 0 };
        (row.X[qubit >> 6], row.Z[qubit >> 6]) = (pauli == Pauli.Z ? 0 : 1UL << qubit, pauli == Pauli.X ? 0 : 1UL << qubit);
        return row;
    }

    /// <summary>The lowest qubit that is in both sets, or -1.</summary>
    public static int FirstOf(ulong[] some, ulong[] others)
    {
        for (int word = 0; word < some.Length; word++)
        {
            if ((some[word] & others[word]) != 0)
                return 64 * word + BitOperations.TrailingZeroCount(some[word] & others[word]);
        }

        return -1;
    }

    public static bool Has(ulong[] set, int qubit) => (set[qubit >> 6] >> qubit & 1) != 0;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void MultiplyBy(PauliRow right)
    {
        (ulong[] x, ulong[] z, ulong crossed) = (X, Z, 0);
        for (int word = 0; word < x.Length; word++)
        {
            crossed ^= z[word] & right.X[word];
            x[word] ^= right.X[word];
            z[word] ^= right.Z[word];
        }

        Power += right.Power + 2 * BitOperations.PopCount(crossed);
    }

    /// <summary>It is enough to look at the words in which one of the two is not the identity.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Anticommutes(PauliRow other, ReadOnlySpan<int> words)
    {
        ulong crossed = 0;
        foreach (int word in words)
            crossed ^= X[word] & other.Z[word] ^ Z[word] & other.X[word];
        return BitOperations.PopCount(crossed) % 2 == 1;
    }

    public int[] Words() => [.. Enumerable.Range(0, X.Length).Where(word => (X[word] | Z[word]) != 0)];

    /// <summary>Without its Z on the qubits outside a set, which is the same to a state in which those are 0.</summary>
    public PauliRow Within(ulong[] set)
    {
        var row = new PauliRow(qubits) { Power = Power };
        for (int word = 0; word < set.Length; word++)
            (row.X[word], row.Z[word]) = (X[word], Z[word] & (set[word] | X[word]));
        return row;
    }

    /// <summary>In rising order.</summary>
    public (int Qubit, Pauli Pauli)[] Factors()
    {
        List<(int, Pauli)> factors = [];
        for (int word = 0; word < X.Length; word++)
        {
            for (ulong left = X[word] | Z[word]; left != 0; left &= left - 1)
            {
                int qubit = 64 * word + BitOperations.TrailingZeroCount(left);
                factors.Add((qubit, !Has(X, qubit) ? Pauli.Z : Has(Z, qubit) ? Pauli.Y : Pauli.X));
            }
        }

        return [.. factors];
    }
}
