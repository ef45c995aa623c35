using Ttn.Engine.Protocol;
using Ttn.Engine.Storage;

namespace Ttn.Cluster.Wire;

/// <summary>A task on a node's rows: a byte for its kind, and its fields in the order of the record.</summary>
internal static class RowsCodec
{
    private enum Kind : byte
    {
        Start = 1,
        Turn = 2,
        Weigh = 3,
        Reset = 4,
        Expect = 5,
    }

    public static void Write(BinaryWriter writer, RowsTask task)
    {
        switch (task)
        {
            case TurnRows turn:
                writer.Write((byte)Kind.Turn);
                WriteSplit(writer, turn.Split);
                TaskCodec.WriteRotation(writer, turn.Rotation);
                break;
            case WeighRows weigh:
                writer.Write((byte)Kind.Weigh);
                writer.Write(weigh.Bit);
                break;
            case ResetRows reset:
                writer.Write((byte)Kind.Reset);
                WriteSplit(writer, reset.Split);
                writer.Write(reset.Bit);
                break;
            case ExpectRows expect:
                writer.Write((byte)Kind.Expect);
                writer.WriteList(expect.Terms, TaskCodec.WriteRotation);
                break;
            default:
                writer.Write((byte)Kind.Start);
                writer.Write(((StartRows)task).Bits);
                break;
        }
    }

    public static RowsTask Read(BinaryReader reader) => (Kind)reader.ReadByte() switch
    {
        Kind.Start => new StartRows(reader.ReadInt32()),
        Kind.Turn => new TurnRows(ReadSplit(reader), TaskCodec.ReadRotation(reader)),
        Kind.Weigh => new WeighRows(reader.ReadInt32()),
        Kind.Reset => new ResetRows(ReadSplit(reader), reader.ReadInt32()),
        Kind.Expect => new ExpectRows(reader.ReadList(TaskCodec.ReadRotation)),
        _ => throw new InvalidDataException("unknown kind of task on rows"),
    };

    private static void WriteSplit(BinaryWriter writer, Split split)
    {
        writer.WriteArray(split.Copied);
        writer.WriteList(split.Values, (w, value) => w.Write(value));
    }

    private static Split ReadSplit(BinaryReader reader) => new(reader.ReadArray<int>(), reader.ReadList(r => r.ReadBoolean()));
}
