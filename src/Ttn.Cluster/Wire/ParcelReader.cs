using System.Buffers.Binary;
using Ttn.Engine.Storage;
using Ttn.Numerics.Memory;
using Ttn.Numerics.Tensors;

namespace Ttn.Cluster.Wire;

/// <summary>
/// Puts parcels together again from what a <see cref="ParcelWriter"/> gave, writing entries straight into their tensor. Bytes
/// that are not such a stream give an <see cref="InvalidDataException"/>.
/// </summary>
/// <param name="deliver">Gets each parcel once it is whole.</param>
/// <param name="tooLarge">Gets the run of a parcel that is skipped because its tensor does not fit the budget.</param>
/// <param name="workspaceOf">Where the tensors of a run are rented, if not in the current workspace.</param>
internal sealed class ParcelReader(
    Action<Parcel> deliver, Action<long, MemoryBudgetException> tooLarge, Func<long, Workspace?>? workspaceOf = null)
        : IDisposable
{
    private const int MostHeadBytes = 1 << 30, KeptBytes = 1 << 16;

    private readonly MemoryStream head = new();
    private Parcel? parcel;
    private Tensor? tensor;
    private long entriesLeft;

    public void Read(ReadOnlySpan<byte> bytes)
    {
        while (!bytes.IsEmpty)
        {
            bytes = bytes[(entriesLeft > 0 ? ReadEntries(bytes) : ReadHead(bytes))..];
            if (entriesLeft == 0 && parcel is { } whole)
            {
                (parcel, tensor) = (null, null);
                deliver(whole);
            }
        }
    }

    public void Dispose()
    {
        tensor?.Dispose();
        head.Dispose();
    }

    private int ReadEntries(ReadOnlySpan<byte> bytes)
    {
        int entries = (int)Math.Min(entriesLeft, bytes.Length / Tensor.EntryBytes);
        if (entries == 0)
            throw new InvalidDataException("a chunk ends within an entry");
        if (tensor is not null)
            bytes[..(entries * Tensor.EntryBytes)].CopyTo(tensor.Bytes(tensor.Length - entriesLeft, entries));
        entriesLeft -= entries;
        return entries * Tensor.EntryBytes;
    }

    private int ReadHead(ReadOnlySpan<byte> bytes)
    {
        bool hasPrefix = head.Length >= ParcelWriter.PrefixBytes;
        int length = hasPrefix ? BinaryPrimitives.ReadInt32LittleEndian(head.GetBuffer()) : 0;
        if (hasPrefix && length is <= 0 or > MostHeadBytes)
            throw new InvalidDataException("a parcel's length is not valid");
        int count = (int)Math.Min(bytes.Length, ParcelWriter.PrefixBytes + length - head.Length);
        head.Write(bytes[..count]);
        if (hasPrefix && head.Length == ParcelWriter.PrefixBytes + length)
        {
            Decode(BinaryPrimitives.ReadInt64LittleEndian(head.GetBuffer().AsSpan(4)),
                new ArraySegment<byte>(head.GetBuffer(), ParcelWriter.PrefixBytes, length));
            head.SetLength(0);
            head.Capacity = Math.Min(head.Capacity, KeptBytes);
        }

        return count;
    }

    private void Decode(long entries, ArraySegment<byte> bytes)
    {
        BinaryPrimitives.TryReadInt64LittleEndian(bytes, out long run);
        using Workspace.Scope scope = (workspaceOf?.Invoke(run) ?? Workspace.Current).Enter();
        try
        {
            parcel = BinaryFields.Parse(bytes, reader => ParcelCodec.Read(reader, shape =>
                tensor = shape.Length > 0 && shape.Min() > 0 && shape.Aggregate(1.0, (product, side) => product * side) == entries
                    ? Tensor.Rent(shape)
                    : throw new InvalidDataException("a tensor's shape does not match its length")));
            if (tensor is null && entries != 0)
                throw new InvalidDataException("entries follow a parcel without a tensor");
        }
        catch (MemoryBudgetException error)
        {
            tooLarge(run, error);
        }

        entriesLeft = entries;
    }
}
