using Ttn.Circuits.Text;

namespace Ttn.Circuits.Model;

/// <summary>One thing a circuit does.</summary>
internal abstract record Instruction;

/// <summary>A unitary instruction.</summary>
internal abstract record Operation : Instruction
{
    /// <summary>Every qubit it involves, each once.</summary>
    public abstract int[] Qubits { get; }
}

/// <summary>A gate acts where <paramref name="Qubit"/> has <paramref name="Value"/>.</summary>
internal readonly record struct Control(int Qubit, bool Value = true);

/// <summary>A unitary on its targets, applied where all controls hold.</summary>
/// <param name="Targets">The first is the most significant bit of the matrix index. None makes the gate a phase.</param>
/// <param name="Matrix">Row-major, of side 2^targets. Shared between gates, so never written.</param>
/// <param name="Controls">Any number.</param>
internal sealed record Gate(int[] Targets, Complex[] Matrix, Control[] Controls) : Operation
{
    public Gate(int[] targets, Complex[] matrix)
        : this(targets, matrix, [])
    {
    }

    public override int[] Qubits => Controls.Length == 0 ? Targets : [.. Controls.Select(c => c.Qubit), .. Targets];
}

/// <summary>Measures a qubit into a classical bit.</summary>
internal sealed record Measure(int Qubit, int Bit, SourcePlace? Place = null) : Instruction;

/// <summary>Returns a qubit to |0⟩.</summary>
internal sealed record Reset(int Qubit, SourcePlace? Place = null) : Instruction;

/// <summary>Goes on at instruction <paramref name="Target"/> if the condition holds for the classical bits.</summary>
/// <param name="Target">An index into the circuit's instructions; their count ends the circuit.</param>
/// <param name="Condition">A pure function of the bits.</param>
/// <param name="Reads">Every bit the condition may look at.</param>
/// <param name="Place">Where the user wrote it.</param>
internal sealed record Jump(int Target, Func<ClassicalBits, bool> Condition, int[] Reads, SourcePlace? Place = null) : Instruction;
