namespace Ttn.Circuits.Model;

/// <summary>A named range of classical bits that appears in the counts; its element 0 is bit <paramref name="Start"/>.</summary>
internal sealed record Register(string Name, int Start, int Size);

/// <summary>A program with every definition expanded.</summary>
/// <param name="QubitCount">Qubits are numbered from 0, register after register as declared.</param>
/// <param name="BitCount">The size of the classical memory.</param>
/// <param name="Registers">In the order of declaration.</param>
/// <param name="Instructions">What it does, in order.</param>
internal sealed record Circuit(
    int QubitCount, int BitCount, IReadOnlyList<Register> Registers, IReadOnlyList<Instruction> Instructions);
