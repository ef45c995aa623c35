using Ttn.Circuits.Text;

namespace Ttn.Circuits.Model;

/// <summary>One thing a circuit does.</summary>
internal abstract record Instruction;

/// <summary>A unitary instruction.</summary>
internal abstract record Operation : Instruction
{
    /// <summary>Every qubit it involves, each once.</summary>
    public abstract int[] Qubits { get; }

    /// <summary>The same on renamed qubits.</summary>
    public abstract Operation On(Converter<int, int> rename);
}

/// <summary>A gate acts where <paramref name="Qubit"/> has <paramref name="Value"/>.</summary>
internal readonly record struct Control(int Qubit, bool Value = true);

/// <summary>A call of a gate as the user wrote it. The gates that a definition expands to share the one of its call.</summary>
internal sealed record GateOrigin(string Name, Position At);

/// <summary>A unitary on its targets, applied where all controls hold.</summary>
/// <param name="Targets">The first is the most significant bit of the matrix index. None makes the gate a phase.</param>
/// <param name="Matrix">Row-major, of side 2^targets. Shared between gates, so never written.</param>
/// <param name="Controls">Any number.</param>
/// <param name="Origin">Where it comes from, until it is fused with others.</param>
internal sealed record Gate(int[] Targets, Complex[] Matrix, Control[] Controls, GateOrigin? Origin = null) : Operation
{
    public Gate(int[] targets, Complex[] matrix)
        : this(targets, matrix, [])
    {
    }

    public override int[] Qubits => Controls.Length == 0 ? Targets : [.. Controls.Select(c => c.Qubit), .. Targets];

    public override Gate On(Converter<int, int> rename) => this with
    {
        Targets = Array.ConvertAll(Targets, rename),
        Controls = Array.ConvertAll(Controls, control => control with { Qubit = rename(control.Qubit) }),
    };
}

/// <summary>An instruction that leaves a qubit in a basis state, which may differ from shot to shot.</summary>
internal abstract record Collapse(int Qubit, SourcePlace? Place) : Instruction;

/// <summary>Measures a qubit into a classical bit.</summary>
internal sealed record Measure(int Qubit, int Bit, SourcePlace? Place = null) : Collapse(Qubit, Place);

/// <summary>Returns a qubit to |0⟩.</summary>
internal sealed record Reset(int Qubit, SourcePlace? Place = null) : Collapse(Qubit, Place);

/// <summary>Goes on at instruction <paramref name="Target"/> if the condition holds for the classical bits.</summary>
/// <param name="Target">An index into the circuit's instructions; their count ends the circuit.</param>
/// <param name="Condition">A pure function of the bits.</param>
/// <param name="Reads">Every bit the condition may look at.</param>
/// <param name="Place">Where the user wrote it.</param>
internal sealed record Jump(int Target, Func<ClassicalBits, bool> Condition, int[] Reads, SourcePlace? Place = null) : Instruction
{
    /// <summary>
    /// Where a shot goes on, if <paramref name="next"/> follows this jump. Jumps back count as turns, which are limited.
    /// </summary>
    public int Follow(ClassicalBits bits, int next, ref long turns) =>
        !Condition(bits) ? next
        : Target >= next || ++turns <= Limit.TurnsInShot.Most ? Target
        : throw Limit.TurnsInShot.Exceeded("this loop", Place);
}

/// <summary>Changes classical bits.</summary>
/// <param name="Apply">Does so; it throws an <see cref="InputException"/> for a fault such as a division by zero.</param>
/// <param name="Reads">Every bit it may look at.</param>
/// <param name="Writes">Every bit it may change.</param>
/// <param name="Place">Where the user wrote it.</param>
internal sealed record Compute(Action<ClassicalBits> Apply, int[] Reads, int[] Writes, SourcePlace? Place = null) : Instruction;

/// <summary>Gates that depend on classical bits, as when an angle is computed from measurements.</summary>
/// <param name="Gates">A pure function of the bits.</param>
/// <param name="Qubits">Every qubit that they may involve.</param>
/// <param name="Reads">Every bit it may look at.</param>
/// <param name="Place">Where the user wrote it.</param>
internal sealed record ComputedGates(
    Func<ClassicalBits, IReadOnlyList<Gate>> Gates, int[] Qubits, int[] Reads, SourcePlace? Place = null)
    : Instruction;
