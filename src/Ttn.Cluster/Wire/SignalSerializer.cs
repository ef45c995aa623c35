using Akka.Actor;
using Akka.Serialization;
using Ttn.Engine.Storage;

namespace Ttn.Cluster.Wire;

/// <summary>The bytes of the signals. The manifests, and the identifier, are part of the format.</summary>
internal sealed class SignalSerializer(ExtendedActorSystem system) : SerializerWithStringManifest(system)
{
    /// <summary>Raised with any change to a signal or a parcel, or to what a node does with one.</summary>
    public const int WireVersion = 4;

    public static string Release => typeof(SignalSerializer).Assembly.GetName().Version!.ToString(3);

    public override int Identifier => 7410;

    public static object Decode(byte[] bytes, string manifest) => BinaryFields.Parse<object>(bytes, reader => manifest switch
    {
        "hello" => ReadHello(reader),
        "welcome" => new Welcome(ParcelCodec.ReadPeer(reader)),
        "refusal" => new Refusal(reader.ReadString()),
        "chunk" => new Chunk(
            ParcelCodec.ReadPeer(reader), reader.ReadInt64(), reader.ReadInt64(), reader.ReadInt64(), reader.ReadArray<byte>()),
        _ => throw new InvalidDataException("unknown kind of signal"),
    });

    public override string Manifest(object o) => o switch
    {
        Hello => "hello",
        Welcome => "welcome",
        Refusal => "refusal",
        Chunk => "chunk",
        _ => throw new ArgumentException($"{o.GetType().Name} is not a signal.", nameof(o)),
    };

    public override byte[] ToBinary(object obj)
    {
        using var buffer = new MemoryStream(obj is Chunk { Bytes.Length: int length } ? length + 128 : 128);
        using var writer = new BinaryWriter(buffer);
        switch (obj)
        {
            case Hello hello:
                WriteHello(writer, hello);
                break;
            case Welcome welcome:
                ParcelCodec.WritePeer(writer, welcome.Coordinator);
                break;
            case Refusal refusal:
                writer.Write(refusal.Reason);
                break;
            case Chunk chunk:
                ParcelCodec.WritePeer(writer, chunk.From);
                writer.Write(chunk.ToUid);
                writer.Write(chunk.Number);
                writer.Write(chunk.Received);
                writer.WriteArray(chunk.Bytes);
                break;
        }

        return buffer.ToArray();
    }

    public override object FromBinary(byte[] bytes, string manifest) => Decode(bytes, manifest);

    private static void WriteHello(BinaryWriter writer, Hello hello)
    {
        writer.Write(hello.WireVersion);
        writer.Write(hello.Release);
        ParcelCodec.WritePeer(writer, hello.From);
        if (hello.Vitals is not { } vitals)
            return;
        writer.Write(vitals.Threads);
        writer.Write(vitals.Backend);
        writer.Write(vitals.MemoryBudget);
        writer.Write(vitals.MemoryUsed);
        writer.Write(vitals.MemoryResident);
        writer.Write(vitals.IsLeaving);
        writer.Write(vitals.Load);
        writer.WriteList(vitals.Sent, (w, link) =>
        {
            w.Write(link.To);
            w.Write(link.Parcels);
            w.Write(link.Bytes);
        });
        writer.Write(vitals.SharesData);
        writer.Write(vitals.ContainerLimit ?? 0);
    }

    private static Vitals ReadVitals(BinaryReader r) =>
        new(r.ReadInt32(), r.ReadString(), r.ReadInt64(), r.ReadInt64(), r.ReadInt64(), r.ReadBoolean(), r.ReadDouble())
        {
            Sent = r.ReadList(link => new Traffic(link.ReadString(), link.ReadInt64(), link.ReadInt64())),
            SharesData = r.ReadBoolean(),
            ContainerLimit = r.ReadInt64() is > 0 and long limit ? limit : null,
        };

    private static Hello ReadHello(BinaryReader reader)
    {
        var hello = new Hello(reader.ReadInt32(), reader.ReadString(), ParcelCodec.ReadPeer(reader), null);
        if (hello.WireVersion == WireVersion)
            return hello with { Vitals = ReadVitals(reader) };
        reader.BaseStream.Seek(0, SeekOrigin.End);
        return hello;
    }
}
