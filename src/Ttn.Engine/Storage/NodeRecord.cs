using System.IO.Hashing;
using Ttn.Engine.Nodes;
using Ttn.Engine.Protocol;
using Ttn.Numerics.Tensors;

namespace Ttn.Engine.Storage;

/// <summary>A node on disk: a sealed block with its shape, Schmidt weights and status, then its tensor's entries.</summary>
internal static class NodeRecord
{
    private const int EntriesAtOnce = 1 << 16;

    private static ReadOnlySpan<byte> Magic => "TTN NODE"u8;

    /// <summary>Writes a new file, and returns its length and the checksum of the entries.</summary>
    public static (long Length, ulong Checksum) Write(string path, NodeState state)
    {
        using var file = new FileStream(path, FileMode.CreateNew, FileAccess.Write, FileShare.None, bufferSize: 0);
        WriteHead(file, state.Tensor.Shape, state.Weights, state.Status);
        ulong checksum = Transfer(state.Tensor, bytes => file.Write(bytes));
        return (file.Length, checksum);
    }

    /// <summary>The block that the entries follow.</summary>
    public static void WriteHead(Stream stream, long[] shape, double[] weights, NodeStatus status) =>
        SealedBlock.Write(stream, Magic, writer =>
        {
            writer.WriteArray(shape);
            writer.WriteArray(weights);
            writer.Write(status.PeakBond);
            writer.Write(status.PeakEntries);
            writer.Write(status.Loss);
            writer.Write(status.Capped);
        });

    public static NodeState Read(string path, StoredNode stored, NodePlace place)
    {
        using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.Read, bufferSize: 0);
        return Read(file, stored, place);
    }

    public static NodeState Read(Stream file, StoredNode stored, NodePlace place)
    {
        file.Position = stored.Offset;
        (long[] shape, double[] weights, int peakBond, long peakEntries, double loss, bool capped) = SealedBlock.Read(
            file,
            Magic,
            r => (r.ReadArray<long>(), r.ReadArray<double>(), r.ReadInt32(), r.ReadInt64(), r.ReadDouble(), r.ReadBoolean()));
        if (shape.Length != place.Children.Length + 2 || shape[0] != 1L << place.Qubits || shape[^1] != weights.Length
            || shape.Min() < 1)
            throw new InvalidDataException("it is corrupt: a node does not fit its place in the tree");
        if (shape.Aggregate((double)Tensor.EntryBytes, (bytes, dimension) => bytes * dimension) > file.Length - file.Position)
            throw new InvalidDataException("it is cut off");
        var tensor = Tensor.Rent(shape);
        if (Transfer(tensor, file.ReadExactly) == stored.Checksum)
            return new NodeState(tensor, weights, new(weights.Length, peakBond, tensor.Length, peakEntries, loss, capped));
        tensor.Dispose();
        throw new InvalidDataException("it is corrupt: a tensor's checksum does not match");
    }

    public static bool IsStorageError(Exception error) =>
        error is IOException or UnauthorizedAccessException or InvalidDataException;

    private static ulong Transfer(Tensor tensor, Action<Span<byte>> move)
    {
        var hash = new XxHash3();
        for (long start = 0; start < tensor.Length; start += EntriesAtOnce)
        {
            Span<byte> bytes = tensor.Bytes(start, (int)Math.Min(EntriesAtOnce, tensor.Length - start));
            move(bytes);
            hash.Append(bytes);
        }

        return hash.GetCurrentHashAsUInt64();
    }
}
