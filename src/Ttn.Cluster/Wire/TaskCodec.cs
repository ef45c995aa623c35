using Ttn.Engine.Protocol;
using Ttn.Engine.Storage;
using Ttn.Numerics.Kernels;
using Ttn.Planning.Steps;
using Ttn.Planning.Sums;

namespace Ttn.Cluster.Wire;

/// <summary>A node's task: its step, a byte for its kind, and its fields in the order of the record.</summary>
internal static class TaskCodec
{
    private enum Kind : byte
    {
        LocalGates = 1,
        NonlocalGate = 2,
        SumPart = 3,
        Contract = 4,
        ReadWeights = 5,
        Save = 6,
        Probe = 7,
        Keep = 8,
        Revert = 9,
        ReadEntries = 10,
        Overlap = 11,
        ReadDensity = 12,
        OverlapAside = 13,
        Discard = 14,
        LocalRotation = 15,
        Marginal = 16,
        Rows = 17,
        GateWithChild = 18,
        SendTensor = 19,
    }

    public static void Write(BinaryWriter writer, NumberedTask numbered)
    {
        writer.Write(numbered.Step);
        switch (numbered.Task)
        {
            case LocalGates gates:
                writer.Write((byte)Kind.LocalGates);
                writer.WriteList(gates.Operators, WriteOperator);
                break;
            case LocalRotation rotation:
                writer.Write((byte)Kind.LocalRotation);
                WriteRotation(writer, rotation);
                break;
            case GateWithChild direct:
                writer.Write((byte)Kind.GateWithChild);
                WriteOperator(writer, direct.Gate);
                break;
            case SendTensor:
                writer.Write((byte)Kind.SendTensor);
                break;
            case NonlocalGate gate:
                writer.Write((byte)Kind.NonlocalGate);
                writer.WriteArray(gate.Slots);
                writer.Write(gate.UpRank);
                writer.WriteList(gate.Terms, WriteTerm);
                break;
            case SumPart sum:
                writer.Write((byte)Kind.SumPart);
                writer.WriteArray(sum.Slots);
                writer.Write(sum.UpCount);
                writer.WriteList(sum.Terms, WriteSumTerm);
                break;
            case Marginal marginal:
                writer.Write((byte)Kind.Marginal);
                writer.WriteArray(marginal.Slots);
                writer.Write(marginal.IsTop);
                writer.Write(marginal.Free);
                writer.Write(marginal.Fixed);
                writer.Write(marginal.Value);
                break;
            case Contract contract:
                writer.Write((byte)Kind.Contract);
                writer.Write(contract.Free);
                writer.Write(contract.Value);
                break;
            case ReadEntries entries:
                writer.Write((byte)Kind.ReadEntries);
                writer.Write(entries.Start);
                writer.Write(entries.Count);
                break;
            case Save save:
                writer.Write((byte)Kind.Save);
                writer.Write(save.Path);
                break;
            case Probe probe:
                writer.Write((byte)Kind.Probe);
                writer.Write(probe.Bit);
                break;
            case Overlap overlap:
                writer.Write((byte)Kind.Overlap);
                WriteStored(writer, overlap.Other);
                writer.WriteArray(overlap.Order);
                break;
            case ReadDensity density:
                writer.Write((byte)Kind.ReadDensity);
                writer.WriteArray(density.Bits);
                break;
            case RowsTask rows:
                writer.Write((byte)Kind.Rows);
                RowsCodec.Write(writer, rows);
                break;
            case OverlapAside:
                writer.Write((byte)Kind.OverlapAside);
                break;
            case Discard discard:
                writer.Write((byte)Kind.Discard);
                writer.Write(discard.Current);
                break;
            case ReadWeights or Keep or Revert:
                writer.Write((byte)(numbered.Task switch { Keep => Kind.Keep, Revert => Kind.Revert, _ => Kind.ReadWeights }));
                break;
            default:
                throw new ArgumentException($"{numbered.Task.GetType().Name} has no wire format.", nameof(numbered));
        }
    }

    public static NumberedTask Read(BinaryReader reader) => new(reader.ReadInt64(), (Kind)reader.ReadByte() switch
    {
        Kind.LocalGates => new LocalGates(reader.ReadList(ReadOperator)),
        Kind.LocalRotation => ReadRotation(reader),
        Kind.Rows => RowsCodec.Read(reader),
        Kind.NonlocalGate => new NonlocalGate(reader.ReadArray<int>(), reader.ReadInt32(), reader.ReadList(ReadTerm)),
        Kind.GateWithChild => new GateWithChild(ReadOperator(reader)),
        Kind.SendTensor => new SendTensor(),
        Kind.SumPart => new SumPart(reader.ReadArray<int>(), reader.ReadInt32(), reader.ReadList(ReadSumTerm)),
        Kind.Marginal => new Marginal(
            reader.ReadArray<int>(), reader.ReadBoolean(), reader.ReadInt64(), reader.ReadInt64(), reader.ReadInt64()),
        Kind.Contract => new Contract(reader.ReadInt64(), reader.ReadInt64()),
        Kind.ReadWeights => new ReadWeights(),
        Kind.ReadEntries => new ReadEntries(reader.ReadInt64(), reader.ReadInt32()),
        Kind.Save => new Save(reader.ReadString()),
        Kind.Probe => new Probe(reader.ReadInt32()),
        Kind.Overlap => new Overlap(ReadStored(reader) ?? throw new InvalidDataException("no state"), reader.ReadArray<int>()),
        Kind.ReadDensity => new ReadDensity(reader.ReadArray<int>()),
        Kind.OverlapAside => new OverlapAside(),
        Kind.Discard => new Discard(reader.ReadBoolean()),
        Kind.Keep => new Keep(),
        Kind.Revert => new Revert(),
        _ => throw new InvalidDataException("unknown kind of task"),
    });

    public static void WriteStored(BinaryWriter writer, StoredNode? stored)
    {
        writer.Write(stored is not null);
        if (stored is null)
            return;
        writer.Write(stored.Path);
        writer.Write(stored.Offset);
        writer.Write(stored.Checksum);
    }

    public static StoredNode? ReadStored(BinaryReader reader) =>
        reader.ReadBoolean() ? new StoredNode(reader.ReadString(), reader.ReadInt64(), reader.ReadUInt64()) : null;

    public static void WriteRotation(BinaryWriter writer, LocalRotation rotation)
    {
        writer.Write7BitEncodedInt64(rotation.Flip);
        writer.Write7BitEncodedInt64(rotation.Sign);
        writer.Write(rotation.Still);
        writer.Write(rotation.Turned);
    }

    public static LocalRotation ReadRotation(BinaryReader reader) =>
        new(reader.Read7BitEncodedInt64(), reader.Read7BitEncodedInt64(), reader.ReadComplex(), reader.ReadComplex());

    private static void WriteSumTerm(BinaryWriter writer, SumTerm term)
    {
        writer.Write(term.Up);
        writer.Write(term.Weight);
        writer.Write7BitEncodedInt64(term.Flip);
        writer.Write7BitEncodedInt64(term.Sign);
        writer.WriteArray(term.Below);
    }

    private static SumTerm ReadSumTerm(BinaryReader reader) => new(
        reader.ReadInt32(), reader.ReadDouble(), reader.Read7BitEncodedInt64(), reader.Read7BitEncodedInt64(),
        reader.ReadArray<int>());

    private static void WriteTerm(BinaryWriter writer, Term term)
    {
        writer.Write(term.Up);
        writer.WriteArray(term.Below);
        writer.WriteList(term.Operators, WriteOperator);
    }

    private static Term ReadTerm(BinaryReader reader) =>
        new(reader.ReadInt32(), reader.ReadArray<int>(), reader.ReadList(ReadOperator));

    private static void WriteOperator(BinaryWriter writer, BitOperator bitOperator)
    {
        writer.WriteArray(bitOperator.Targets);
        writer.WriteArray(bitOperator.Matrix);
        writer.Write7BitEncodedInt64(bitOperator.ControlMask);
        writer.Write7BitEncodedInt64(bitOperator.ControlValue);
    }

    /// <summary>Kernels index raw memory by these bits, so they are checked here.</summary>
    private static BitOperator ReadOperator(BinaryReader reader)
    {
        var read = new BitOperator(
            reader.ReadArray<int>(), reader.ReadArray<Complex>(), reader.Read7BitEncodedInt64(), reader.Read7BitEncodedInt64());
        long targets = Bits.MaskOf(read.Targets);
        return read.Targets.Length <= 15 && read.Matrix.Length == 1 << 2 * read.Targets.Length
            && Array.TrueForAll(read.Targets, bit => bit is >= 0 and < 62)
            && Bits.Count(targets) == read.Targets.Length && (targets & read.ControlMask) == 0
                && (read.ControlValue & ~read.ControlMask) == 0
            ? read
            : throw new InvalidDataException("an operator's bits or size are not valid");
    }
}
