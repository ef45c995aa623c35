using Ttn.Circuits.Model;

namespace Ttn.Circuits.Cliffords;

/// <summary>
/// A state C R |tree⟩, and what has to be done to the tree for it. The tree's qubits are dormant, in |0⟩, until a rotation wakes
/// them, and sleep again once measured. R stands for rotations that wait until something depends on them, which keeps few qubits
/// awake.
/// </summary>
internal sealed class FramedState
{
    private readonly List<(PauliRow Axis, double Angle)> waiting = [];
    private readonly SignProgram signs;
    private readonly ulong[] awake, dormant;
    private readonly int qubits;

    public FramedState(int qubits, SignProgram signs)
    {
        (this.qubits, this.signs, Tableau) = (qubits, signs, new Tableau(qubits, signs));
        awake = new ulong[(qubits + 63) / 64];
        dormant = Array.ConvertAll(awake, none => ~none);
    }

    public Tableau Tableau { get; }

    /// <summary>Rotations, with or without a sign, and resets.</summary>
    public List<Instruction> OnTree { get; } = [];

    /// <summary>Takes over a row of the tableau's making.</summary>
    public void Rotate(PauliRow axis, double angle)
    {
        Tableau.Carry(axis);
        waiting.Add((axis, angle));
        if (waiting.Count <= 4 * qubits + 64)
            return;
        Apply(waiting[0].Axis, waiting[0].Angle);
        waiting.RemoveAt(0);
    }

    /// <summary>
    /// Applies the waiting rotations that do not commute with all of these, or with a later one that is applied.
    /// </summary>
    public void Settle(IEnumerable<PauliRow> strings)
    {
        if (waiting.Count == 0)
            return;
        List<PauliRow> later = [.. strings];
        var due = new Stack<(PauliRow Axis, double Angle)>();
        for (int at = waiting.Count - 1; at >= 0; at--)
        {
            (PauliRow axis, int[] words) = (waiting[at].Axis, waiting[at].Axis.Words());
            if (later.FindLastIndex(other => other.Anticommutes(axis, words)) < 0)
                continue;
            later.Add(axis);
            due.Push(waiting[at]);
            waiting.RemoveAt(at);
        }

        foreach ((PauliRow axis, double angle) in due)
            Apply(axis, angle);
    }

    /// <summary>Measures a row of the tableau. It then has only Z on dormant qubits, so its sign is the outcome.</summary>
    public void Measure(PauliRow row)
    {
        Settle([row]);
        if (PauliRow.FirstOf(row.X, dormant) is >= 0 and int coin)
        {
            // (1 + P) |tree⟩ is (1 + P Z) |tree⟩, a Clifford gate, and the other outcome is the same after Z.
            int slot = signs.Rent();
            signs.Add(new Toss(slot), slot);
            Tableau.Flip(coin, Pauli.Z, slot);
            signs.Return(slot);
            Tableau.Turn(Between(row, coin));
            return;
        }

        (int Qubit, Pauli Pauli)[] factors = row.Within(awake).Factors();
        if (factors.Length == 0)
            return;
        int kept = PauliRow.FirstOf(row.X, awake) is >= 0 and int flipped ? flipped : factors[0].Qubit;
        if (factors.Length > 1 && !PauliRow.Has(row.X, kept))
            TurnTree(PauliRow.Of(qubits, kept, Pauli.Y));
        if (PauliRow.Has(row.X, kept))
            TurnTree(Between(row, kept));
        Reset(kept);
    }

    /// <summary>
    /// Measures rows that commute, for a state of no further use. A product of Z then needs no gate on the tree.
    /// </summary>
    public void MeasureLast(PauliRow[] rows)
    {
        foreach (PauliRow row in rows.Where(row => row.X.AsSpan().ContainsAnyExcept(0UL)))
            Measure(row);
        foreach (PauliRow row in rows)
        {
            while (PauliRow.FirstOf(row.Z, awake) is >= 0 and int qubit)
                Reset(qubit);
        }
    }

    /// <summary>What a settled string is to the tree; null if its expectation is 0.</summary>
    public PauliRow? OnAwake(PauliRow row) => PauliRow.FirstOf(row.X, dormant) < 0 ? row.Within(awake) : null;

    private static PauliRotation RotationOf(PauliRow axis, double angle) =>
        new Rotate(axis.Factors(), axis.IsNegative ? -angle : angle).AsOperation();

    /// <summary>i P Z, a quarter turn about which takes P to ±Z on a qubit on which P has X or Y.</summary>
    private PauliRow Between(PauliRow row, int qubit)
    {
        PauliRow between = row.Within(awake);
        between.MultiplyBy(PauliRow.Of(qubits, qubit, Pauli.Z));
        between.Power++;
        return between;
    }

    /// <summary>Turns the tree one way and C the other, which leaves the state as it is.</summary>
    private void TurnTree(PauliRow about)
    {
        OnTree.Add(RotationOf(about, -Math.PI / 2));
        Tableau.Turn(about);
    }

    private void Reset(int qubit)
    {
        int slot = signs.Rent();
        OnTree.Add(new Reset(qubit));
        signs.Add(new TreeOutcome(slot), slot);
        Tableau.Flip(qubit, Pauli.X, slot);
        signs.Return(slot);
        Toggle(qubit);
    }

    private void Apply(PauliRow axis, double angle)
    {
        if (PauliRow.FirstOf(axis.X, dormant) is >= 0 and int woken)
            Wake(woken, axis);
        if (RotationOf(axis.Within(awake), angle) is { Factors.Length: > 0 } rotation)
        {
            OnTree.Add(signs.Varies(axis.Slot) ? new SignedRotation(rotation) : rotation);
            if (signs.Varies(axis.Slot))
                signs.Add(new Direction(axis.Slot));
        }

        Tableau.Drop(axis);
    }

    /// <summary>
    /// Z on a dormant qubit does nothing, and nor does any gate that it controls. The first takes the shots' signs off the axis,
    /// and the second all its other factors.
    /// </summary>
    private void Wake(int qubit, PauliRow axis)
    {
        Tableau.Flip(qubit, Pauli.Z, axis.Slot);
        signs.Clear(axis.Slot);
        PauliRow rest = axis.Within(awake);
        rest.MultiplyBy(PauliRow.Of(qubits, qubit, PauliRow.Has(rest.Z, qubit) ? Pauli.Y : Pauli.X));
        if (rest.Words().Length > 0)
        {
            Tableau.Turn(rest);
            rest.MultiplyBy(PauliRow.Of(qubits, qubit, Pauli.Z));
            rest.Power += 2;
            Tableau.Turn(rest);
        }

        Toggle(qubit);
    }

    private void Toggle(int qubit)
    {
        awake[qubit >> 6] ^= 1UL << qubit;
        dormant[qubit >> 6] ^= 1UL << qubit;
    }
}
