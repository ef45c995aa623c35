using System.Buffers.Binary;
using Ttn.Numerics.Tensors;

namespace Ttn.Cluster.Wire;

/// <summary>
/// Turns parcels into a stream of bytes, as it is asked for. Each parcel is the length of its head (4 bytes), the number of its
/// tensor's entries (8), the head, and the entries. A tensor is read in place, and disposed once it has gone.
/// </summary>
internal sealed class ParcelWriter : IDisposable
{
    public const int PrefixBytes = 12;

    private readonly Queue<Parcel> waiting = new();
    private ReadOnlyMemory<byte> head;
    private Tensor? tensor;
    private long sentEntries;

    public bool IsEmpty => waiting.Count == 0 && head.IsEmpty && tensor is null;

    public void Add(Parcel parcel) => waiting.Enqueue(parcel);

    /// <summary>Fills the buffer as far as there is something to send, and returns how far. It never splits an entry.</summary>
    public int Fill(Span<byte> buffer)
    {
        int filled = 0;
        while (buffer.Length - filled >= Tensor.EntryBytes && !IsEmpty)
        {
            if (!head.IsEmpty)
            {
                int count = Math.Min(head.Length, buffer.Length - filled);
                head.Span[..count].CopyTo(buffer[filled..]);
                head = head[count..];
                filled += count;
            }
            else if (tensor is not null)
            {
                int entries = (int)Math.Min(tensor.Length - sentEntries, (buffer.Length - filled) / Tensor.EntryBytes);
                tensor.Bytes(sentEntries, entries).CopyTo(buffer[filled..]);
                filled += entries * Tensor.EntryBytes;
                if ((sentEntries += entries) == tensor.Length)
                    DropTensor();
            }
            else
            {
                Begin(waiting.Dequeue());
            }
        }

        return filled;
    }

    public void Dispose()
    {
        DropTensor();
        while (waiting.TryDequeue(out Parcel? parcel))
            ParcelCodec.TensorOf(parcel)?.Dispose();
    }

    private void DropTensor()
    {
        tensor?.Dispose();
        (tensor, sentEntries) = (null, 0);
    }

    private void Begin(Parcel parcel)
    {
        tensor = ParcelCodec.TensorOf(parcel);
        using var buffer = new MemoryStream();
        using var writer = new BinaryWriter(buffer);
        writer.Write(0);
        writer.Write(tensor?.Length ?? 0);
        ParcelCodec.Write(writer, parcel);
        BinaryPrimitives.WriteInt32LittleEndian(buffer.GetBuffer(), (int)buffer.Length - PrefixBytes);
        head = buffer.GetBuffer().AsMemory(0, (int)buffer.Length);
    }
}
