using Ttn.Engine.Protocol;
using Ttn.Engine.Storage;
using Ttn.Numerics.Decompositions;
using Ttn.Numerics.Tensors;

namespace Ttn.Cluster.Wire;

/// <summary>
/// The head of a parcel: its run, a byte for its kind, and its fields in the order of the record. A parcel has at most one
/// tensor; the head has its shape, and its entries follow the head raw, so that they are never copied whole.
/// </summary>
internal static class ParcelCodec
{
    private enum Kind : byte
    {
        OpenRun = 1,
        RunOpened = 2,
        CloseRun = 3,
        RunClosed = 4,
        OpenErrand = 5,
        DoBatch = 6,
        BatchDone = 7,
        CrowdedOut = 8,
        Start = 10,
        Assign = 11,
        Upward = 12,
        Downward = 13,
        ShotsDown = 14,
        ShotsUp = 15,
        WindowDone = 20,
        ShotsDrawn = 21,
        NodeFailed = 22,
        NodeOutOfMemory = 23,
        NodeUnreadable = 24,
    }

    public static Tensor? TensorOf(Parcel parcel) => (parcel as ToNode)?.Message switch
    {
        Start start => start.Given?.Tensor,
        Upward upward => upward.Matrices,
        Downward downward => downward.Basis,
        ShotsDown down => down.Vectors,
        ShotsUp up => up.Amplitudes,
        _ => null,
    };

    public static void Write(BinaryWriter writer, Parcel parcel)
    {
        writer.Write(parcel.Run);
        switch (parcel)
        {
            case OpenRun open:
                writer.Write((byte)Kind.OpenRun);
                WriteTenant(writer, open.Tenant);
                writer.WriteList(open.Workers, WritePeer);
                writer.WriteArray(open.WorkerOf);
                writer.WriteArray(open.ShardOf);
                break;
            case OpenErrand errand:
                writer.Write((byte)Kind.OpenErrand);
                WriteTenant(writer, errand.Tenant);
                writer.WriteArray(errand.Errand);
                break;
            case DoBatch asked:
                Begin(writer, Kind.DoBatch, asked.Lane);
                writer.Write(asked.First);
                writer.Write(asked.End);
                break;
            case BatchDone done:
                Begin(writer, Kind.BatchDone, done.Lane);
                writer.WriteArray(done.Batch);
                break;
            case ToNode toNode:
                WriteMessage(writer, toNode.Node, toNode.Message);
                break;
            case ToRun toRun:
                WriteReply(writer, toRun.Reply);
                break;
            default:
                writer.Write((byte)(parcel switch
                {
                    RunOpened => Kind.RunOpened,
                    CloseRun => Kind.CloseRun,
                    RunClosed => Kind.RunClosed,
                    _ => Kind.CrowdedOut,
                }));
                break;
        }
    }

    /// <summary>Reads a head; <paramref name="rent"/> gives the tensor of a shape, which the caller then fills.</summary>
    public static Parcel Read(BinaryReader reader, Func<long[], Tensor> rent)
    {
        long run = reader.ReadInt64();
        return (Kind)reader.ReadByte() switch
        {
            Kind.OpenRun =>
                new OpenRun(run, ReadTenant(reader), reader.ReadList(ReadPeer), reader.ReadArray<int>(), reader.ReadArray<int>()),
            Kind.RunOpened => new RunOpened(run),
            Kind.CloseRun => new CloseRun(run),
            Kind.RunClosed => new RunClosed(run),
            Kind.CrowdedOut => new CrowdedOut(run),
            Kind.OpenErrand => new OpenErrand(run, ReadTenant(reader), reader.ReadArray<byte>()),
            Kind.DoBatch => new DoBatch(run, reader.ReadInt32(), reader.ReadInt64(), reader.ReadInt64()),
            Kind.BatchDone => new BatchDone(run, reader.ReadInt32(), reader.ReadArray<byte>()),
            < Kind.WindowDone and var kind when reader.ReadInt32() is var node =>
                new ToNode(run, node, ReadMessage(reader, node, kind, () => rent(reader.ReadArray<long>()))),
            var kind => new ToRun(run, ReadReply(reader, reader.ReadInt32(), kind)),
        };
    }

    public static void WritePeer(BinaryWriter writer, Peer peer)
    {
        writer.Write(peer.Host);
        writer.Write(peer.Port);
        writer.Write(peer.Uid);
    }

    public static Peer ReadPeer(BinaryReader reader) => new(reader.ReadString(), reader.ReadInt32(), reader.ReadInt64());

    private static void WriteTenant(BinaryWriter writer, Tenant tenant)
    {
        writer.Write(tenant.Job);
        writer.Write(tenant.Rank);
        writer.Write(tenant.Seat);
    }

    private static Tenant ReadTenant(BinaryReader reader) => new(reader.ReadString(), reader.ReadInt64(), reader.ReadInt32());

    private static void Begin(BinaryWriter writer, Kind kind, int node)
    {
        writer.Write((byte)kind);
        writer.Write(node);
    }

    private static void WriteMessage(BinaryWriter writer, int node, NodeMessage message)
    {
        switch (message)
        {
            case Start start:
                Begin(writer, Kind.Start, node);
                WriteStart(writer, start);
                break;
            case Assign assign:
                Begin(writer, Kind.Assign, node);
                writer.Write(assign.Window);
                writer.WriteList(assign.Tasks, TaskCodec.Write);
                break;
            case Upward upward:
                Begin(writer, Kind.Upward, node);
                writer.Write(upward.Step);
                writer.Write(upward.Slot);
                writer.WriteArray(upward.Matrices.Shape);
                writer.Write(upward.Exponent);
                break;
            case Downward downward:
                Begin(writer, Kind.Downward, node);
                writer.Write(downward.Step);
                writer.WriteArray(downward.Basis.Shape);
                writer.WriteArray(downward.Cut.Weights);
                writer.Write(downward.Cut.Lost);
                writer.Write(downward.Cut.Capped);
                break;
            case ShotsDown down:
                Begin(writer, Kind.ShotsDown, node);
                writer.Write(down.Batch.Seed);
                writer.Write(down.Batch.First);
                writer.Write(down.Batch.Count);
                writer.Write(down.Vectors is not null);
                if (down.Vectors is not null)
                    writer.WriteArray(down.Vectors.Shape);
                writer.Write(down.WantsAmplitudes);
                break;
            case ShotsUp up:
                Begin(writer, Kind.ShotsUp, node);
                writer.Write(up.First);
                writer.WriteArray(up.Amplitudes.Shape);
                break;
            default:
                throw new ArgumentException($"{message.GetType().Name} has no wire format.", nameof(message));
        }
    }

    private static NodeMessage ReadMessage(BinaryReader reader, int node, Kind kind, Func<Tensor> tensor) => kind switch
    {
        Kind.Start => ReadStart(reader, node, tensor),
        Kind.Assign => new Assign(reader.ReadInt64(), reader.ReadList(TaskCodec.Read)),
        Kind.Upward => new Upward(reader.ReadInt64(), reader.ReadInt32(), tensor(), reader.ReadInt32()),
        Kind.Downward => new Downward(
            reader.ReadInt64(), tensor(), new EdgeCut(reader.ReadArray<double>(), reader.ReadDouble(), reader.ReadBoolean())),
        Kind.ShotsDown => new ShotsDown(
            new ShotBatch(reader.ReadInt64(), reader.ReadInt64(), reader.ReadInt32()),
            reader.ReadBoolean() ? tensor() : null,
            reader.ReadBoolean()),
        Kind.ShotsUp => new ShotsUp(reader.ReadInt64(), tensor()),
        _ => throw new InvalidDataException("unknown kind of message"),
    };

    private static void WriteStart(BinaryWriter writer, Start start)
    {
        writer.Write(start.Place.Parent);
        writer.Write(start.Place.Slot);
        writer.WriteArray(start.Place.Children);
        writer.Write(start.Place.Qubits);
        writer.Write(start.Truncation.MaxRank);
        writer.Write(start.Truncation.Cutoff);
        writer.Write(start.Initial);
        TaskCodec.WriteStored(writer, start.Stored);
        writer.Write(start.Given is not null);
        if (start.Given is null)
            return;
        writer.WriteArray(start.Given.Tensor.Shape);
        writer.WriteArray(start.Given.Weights);
    }

    private static Start ReadStart(BinaryReader reader, int node, Func<Tensor> tensor) => new(
        new NodePlace(node, reader.ReadInt32(), reader.ReadInt32(), reader.ReadArray<int>(), reader.ReadInt32()),
        new Truncation(reader.ReadInt32(), reader.ReadDouble()),
        reader.ReadInt64(),
        TaskCodec.ReadStored(reader),
        reader.ReadBoolean() ? new GivenNode(tensor(), reader.ReadArray<double>()) : null);

    private static void WriteReply(BinaryWriter writer, NodeReply reply)
    {
        switch (reply)
        {
            case WindowDone done:
                Begin(writer, Kind.WindowDone, reply.Node);
                writer.Write(done.Window);
                writer.Write(done.Status.Bond);
                writer.Write(done.Status.PeakBond);
                writer.Write(done.Status.Entries);
                writer.Write(done.Status.PeakEntries);
                writer.Write(done.Status.Loss);
                writer.Write(done.Status.Capped);
                writer.WriteList(done.Readings, ReadingCodec.Write);
                writer.Write(done.Work);
                break;
            case ShotsDrawn drawn:
                Begin(writer, Kind.ShotsDrawn, reply.Node);
                writer.Write(drawn.First);
                writer.WriteArray(drawn.Outcomes);
                break;
            case NodeOutOfMemory full:
                Begin(writer, Kind.NodeOutOfMemory, reply.Node);
                writer.Write(full.Needed);
                writer.Write(full.Budget);
                break;
            case NodeUnreadable unreadable:
                Begin(writer, Kind.NodeUnreadable, reply.Node);
                writer.Write(unreadable.Reason);
                break;
            default:
                Begin(writer, Kind.NodeFailed, reply.Node);
                writer.Write(((NodeFailed)reply).Reason);
                break;
        }
    }

    private static NodeReply ReadReply(BinaryReader reader, int node, Kind kind) => kind switch
    {
        Kind.WindowDone => new WindowDone(
            node,
            reader.ReadInt64(),
            new NodeStatus(reader.ReadInt32(), reader.ReadInt32(), reader.ReadInt64(), reader.ReadInt64(), reader.ReadDouble(),
                reader.ReadBoolean()),
            reader.ReadList(ReadingCodec.Read),
            reader.ReadDouble()),
        Kind.ShotsDrawn => new ShotsDrawn(node, reader.ReadInt64(), reader.ReadArray<long>()),
        Kind.NodeOutOfMemory => new NodeOutOfMemory(node, reader.ReadDouble(), reader.ReadInt64()),
        Kind.NodeUnreadable => new NodeUnreadable(node, reader.ReadString()),
        Kind.NodeFailed => new NodeFailed(node, reader.ReadString()),
        _ => throw new InvalidDataException("unknown kind of reply"),
    };
}
