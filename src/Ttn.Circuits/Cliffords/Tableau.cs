using System.Runtime.InteropServices;
using Ttn.Circuits.Model;

namespace Ttn.Circuits.Cliffords;

/// <summary>
/// The Clifford operator C of a state C |tree⟩, as C† P C for the X and Z of each qubit, and for any other strings that it is
/// given to carry. Shots differ only in the signs of these rows.
/// </summary>
internal sealed class Tableau
{
    private readonly List<PauliRow> rows = [];
    private readonly SignProgram signs;
    private readonly int qubits;

    public Tableau(int qubits, SignProgram signs)
    {
        (this.qubits, this.signs) = (qubits, signs);
        for (int row = 0; row < 2 * qubits; row++)
            rows.Add(PauliRow.Of(qubits, row / 2, row % 2 == 0 ? Pauli.X : Pauli.Z, signs.Rent()));
    }

    /// <summary>Rows 2q and 2q + 1 are those of X and Z on qubit q.</summary>
    public PauliRow this[int row] => rows[row];

    /// <summary>The rows whose signs a string flips.</summary>
    public static IEnumerable<int> RowsAgainst(IEnumerable<(int Qubit, Pauli Pauli)> factors) => factors.SelectMany(
        factor => factor.Pauli switch { Pauli.X => [1], Pauli.Y => [0, 1], _ => (int[])[0] },
        (factor, row) => 2 * factor.Qubit + row);

    public PauliRow ZOf(int qubit) => rows[2 * qubit + 1];

    /// <summary>C becomes U C.</summary>
    public void Apply(CliffordGate gate, ReadOnlySpan<int> on)
    {
        Span<PauliRow> all = CollectionsMarshal.AsSpan(rows);
        foreach ((int own, int other, bool isSwap) in gate.Steps)
        {
            (int a, int b) = (2 * on[own / 2] + own % 2, 2 * on[other / 2] + other % 2);
            if (isSwap)
                (all[a], all[b]) = (all[b], all[a]);
            else
                Multiply(all[a], all[b]);
        }

        for (int own = 0; own < gate.Powers.Length; own++)
            all[2 * on[own / 2] + own % 2].Power += gate.Powers[own];
    }

    /// <summary>C† P C as it is now, with a slot of its own.</summary>
    public PauliRow RowOf(IEnumerable<(int Qubit, Pauli Pauli)> factors)
    {
        var row = new PauliRow(qubits, signs.Rent());
        foreach ((int qubit, Pauli pauli) in factors)
        {
            if (pauli != Pauli.Z)
                Multiply(row, rows[2 * qubit]);
            if (pauli != Pauli.X)
                Multiply(row, rows[2 * qubit + 1]);
            row.Power += pauli == Pauli.Y ? 1 : 0;
        }

        return row;
    }

    /// <summary>From now on the row follows every change on the tree's side of C.</summary>
    public void Carry(PauliRow row) => rows.Add(row);

    public void Drop(PauliRow carried)
    {
        rows.RemoveAt(rows.IndexOf(carried, 2 * qubits));
        signs.Return(carried.Slot);
    }

    /// <summary>C becomes C exp(−iπ G / 4), for a Hermitian G.</summary>
    public void Turn(PauliRow about)
    {
        int[] words = about.Words();
        foreach (PauliRow row in rows)
        {
            if (!row.Anticommutes(about, words))
                continue;
            row.MultiplyBy(about);
            row.Power--;
        }
    }

    /// <summary>C becomes C X or C Z, on one of the tree's qubits, in the shots in which a slot is set.</summary>
    public void Flip(int qubit, Pauli by, int where)
    {
        if (!signs.Varies(where))
            return;
        foreach (PauliRow row in rows)
        {
            if (row.Slot != where && PauliRow.Has(by == Pauli.Z ? row.X : row.Z, qubit))
                signs.Xor(row.Slot, where);
        }
    }

    private void Multiply(PauliRow row, PauliRow right)
    {
        row.MultiplyBy(right);
        signs.Xor(row.Slot, right.Slot);
    }
}
