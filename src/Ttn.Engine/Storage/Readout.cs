using System.Collections.ObjectModel;
using Ttn.Circuits.Model;

namespace Ttn.Engine.Storage;

/// <summary>How a shot of a final state becomes a key of the counts.</summary>
/// <param name="Registers">The registers that the counts show, in the order of declaration.</param>
/// <param name="QubitOfBit">The qubit that is measured into each classical bit.</param>
/// <param name="Ones">The registers' bits that the program has set to 1 before that.</param>
internal sealed record Readout(IReadOnlyList<Register> Registers, IReadOnlyDictionary<int, int> QubitOfBit, int[] Ones)
{
    private const int MostBits = 1 << 28;

    /// <summary>By qubit. They are not stored, since a noisy run saves no state.</summary>
    public IReadOnlyDictionary<int, MeasureError> Errors { get; init; } = ReadOnlyDictionary<int, MeasureError>.Empty;

    public static Readout Of(Circuit circuit) => new(
        circuit.Registers,
        circuit.FinalMeasurements,
        [.. circuit.Registers.SelectMany(r => Enumerable.Range(r.Start, r.Size)).Where(bit => circuit.Bits[bit])])
    {
        Errors = circuit.MeasureErrors,
    };

    public static Readout Read(BinaryReader reader, int qubits)
    {
        Register[] registers = reader.ReadList(r => new Register(r.ReadString(), r.ReadInt32(), r.ReadInt32()));
        (int Bit, int Qubit)[] measured = reader.ReadList(r => (r.ReadInt32(), r.ReadInt32()));
        int[] ones = reader.ReadArray<int>();
        return registers.All(register => register is { Start: >= 0 and < MostBits, Size: >= 0 and < MostBits })
            && measured.All(pair => (uint)pair.Qubit < qubits) && measured.DistinctBy(pair => pair.Bit).Count() == measured.Length
            && ones.All(bit => (uint)bit < BitCount(registers))
            ? new Readout(registers, measured.ToDictionary(), ones)
            : throw new InvalidDataException("it is corrupt: its registers are not valid");
    }

    public void Write(BinaryWriter writer)
    {
        writer.WriteList(Registers, (w, register) =>
        {
            w.Write(register.Name);
            w.Write(register.Start);
            w.Write(register.Size);
        });
        writer.WriteList([.. QubitOfBit.Keys.Order()], (w, bit) =>
        {
            w.Write(bit);
            w.Write(QubitOfBit[bit]);
        });
        writer.WriteArray(Ones);
    }

    /// <summary>The classical memory before the final measurements.</summary>
    public ClassicalBits Bits()
    {
        var bits = new ClassicalBits(BitCount(Registers));
        foreach (int bit in Ones)
            bits[bit] = true;
        return bits;
    }

    private static int BitCount(IEnumerable<Register> registers) =>
        registers.Aggregate(0, (end, register) => Math.Max(end, register.Start + register.Size));
}
