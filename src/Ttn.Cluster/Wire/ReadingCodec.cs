using Ttn.Engine.Protocol;
using Ttn.Engine.Storage;

namespace Ttn.Cluster.Wire;

/// <summary>A reading: its step, a byte for its kind, and its fields in the order of the record.</summary>
internal static class ReadingCodec
{
    private enum Kind : byte
    {
        Expectation = 1,
        Weights = 2,
        Entries = 3,
        Saved = 4,
        NotSaved = 5,
    }

    public static void Write(BinaryWriter writer, (long Step, Reading Reading) numbered)
    {
        writer.Write(numbered.Step);
        switch (numbered.Reading)
        {
            case Expectation expectation:
                writer.Write((byte)Kind.Expectation);
                writer.Write(expectation.Value);
                break;
            case Weights weights:
                writer.Write((byte)Kind.Weights);
                writer.WriteArray(weights.Values);
                break;
            case Entries entries:
                writer.Write((byte)Kind.Entries);
                writer.WriteArray(entries.Values);
                writer.Write(entries.Exponent);
                break;
            case Saved saved:
                writer.Write((byte)Kind.Saved);
                writer.Write(saved.Length);
                writer.Write(saved.Checksum);
                writer.Write(saved.Seconds);
                break;
            default:
                writer.Write((byte)Kind.NotSaved);
                writer.Write(((NotSaved)numbered.Reading).Reason);
                break;
        }
    }

    public static (long, Reading) Read(BinaryReader reader) => (reader.ReadInt64(), (Kind)reader.ReadByte() switch
    {
        Kind.Expectation => new Expectation(reader.ReadDouble()),
        Kind.Weights => new Weights(reader.ReadArray<double>()),
        Kind.Entries => new Entries(reader.ReadArray<Complex>(), reader.ReadInt32()),
        Kind.Saved => new Saved(reader.ReadInt64(), reader.ReadUInt64(), reader.ReadDouble()),
        Kind.NotSaved => new NotSaved(reader.ReadString()),
        _ => throw new InvalidDataException("unknown kind of reading"),
    });
}
