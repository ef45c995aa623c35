using System.Collections.ObjectModel;

namespace Ttn.Circuits.Model;

/// <summary>A named range of classical bits that appears in the counts; its element 0 is bit <paramref name="Start"/>.</summary>
internal sealed record Register(string Name, int Start, int Size);

/// <summary>
/// The one form of a program, from reading to running. A shot starts in <see cref="Initial"/>, applies the
/// <see cref="Opening"/>, follows the instructions with a copy of <see cref="Bits"/>, and ends with the
/// <see cref="FinalMeasurements"/>. As read, it is all instructions; each pass moves or rewrites some, and keeps what it does.
/// </summary>
/// <param name="QubitCount">Qubits are numbered from 0, register after register as declared.</param>
/// <param name="BitCount">The size of the classical memory.</param>
/// <param name="Registers">Those that the counts show, in the order of declaration.</param>
/// <param name="Instructions">What may differ from shot to shot. Jumps are to places in this list.</param>
internal sealed record Circuit(
    int QubitCount, int BitCount, IReadOnlyList<Register> Registers, IReadOnlyList<Instruction> Instructions)
{
    /// <summary>The value of each qubit at the start; all zeros if null.</summary>
    public bool[]? Initial { get; init; }

    /// <summary>Whether it must do the same to any state, as a stretch within another circuit must.</summary>
    public bool StartsAnywhere { get; init; }

    /// <summary>The operations that all shots share. They act on wires, of which the w-th starts as qubit w.</summary>
    public IReadOnlyList<Operation> Opening { get; init; } = [];

    /// <summary>The wire that holds each qubit after the opening.</summary>
    public int[] WireOf { get; init; } = [.. Enumerable.Range(0, QubitCount)];

    /// <summary>The classical memory after the opening. Never written.</summary>
    public ClassicalBits Bits { get; init; } = new(BitCount);

    /// <summary>The qubit that is measured into each classical bit at the very end.</summary>
    public IReadOnlyDictionary<int, int> FinalMeasurements { get; init; } = new Dictionary<int, int>();

    /// <summary>The qubits whose final measurement was written before gates on others, rising.</summary>
    public IReadOnlyCollection<int> MeasuredEarly { get; init; } = [];

    /// <summary>By qubit, for those that have any.</summary>
    public IReadOnlyDictionary<int, MeasureError> MeasureErrors { get; init; } = ReadOnlyDictionary<int, MeasureError>.Empty;

    /// <summary>Whether any gate or measurement of the program has an error.</summary>
    public bool IsNoisy { get; init; }

    /// <summary>Whether its qubits are a device's, such as $3, of which there may be more than it names.</summary>
    public bool IsOnDevice { get; init; }

    /// <summary>Whether it would differ if U had the phase that the OpenQASM 3 specification gives it.</summary>
    public bool NeedsPlainU { get; init; }

    /// <summary>The outputs that the program itself asks for.</summary>
    public IReadOnlyList<AskedResult> AskedResults { get; init; } = [];

    /// <summary>What the user should know of how it was read, a sentence each.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];

    /// <summary>Whether swaps must stay gates, as they must before instructions, which know nothing of wires.</summary>
    public bool KeepsSwaps { get => field || IsDynamic; init; }

    public bool IsDynamic => Instructions.Count > 0;

    /// <summary>Whether only noise tells its shots apart, so that it is one channel from start to end.</summary>
    public bool IsOneChannel => !IsDynamic || (IsNoisy && Instructions.All(one => one is Operation or Noise or Reset));

    /// <summary>A unitary circuit.</summary>
    public static Circuit Of(int qubitCount, IEnumerable<Operation> operations) =>
        new(qubitCount, 0, [], []) { Opening = [.. operations] };

    /// <summary>The operations of both parts, as if none were conditional and nothing were measured.</summary>
    public IReadOnlyList<Operation> AllOperations() => IsDynamic
        ? [.. Opening, .. Instructions.Select(one => (one as SignedRotation)?.Rotation ?? one).OfType<Operation>()]
        : Opening;
}
