using System.Buffers.Binary;
using System.IO.Hashing;

namespace Ttn.Engine.Storage;

/// <summary>
/// The envelope of everything that is stored in binary: 8 bytes that say what it is, the format version (4), the length of the
/// content (4), the content, and the XXH3 checksum of all of that (8).
/// </summary>
internal static class SealedBlock
{
    private const int HeadBytes = 16;

    public static void Write(Stream stream, ReadOnlySpan<byte> magic, Action<BinaryWriter> content, int version = 1)
    {
        using var buffer = new MemoryStream();
        using var writer = new BinaryWriter(buffer);
        writer.Write(magic);
        writer.Write(version);
        writer.Write(0);
        content(writer);
        BinaryPrimitives.WriteInt32LittleEndian(buffer.GetBuffer().AsSpan(12), (int)buffer.Length - HeadBytes);
        writer.Write(XxHash3.HashToUInt64(buffer.GetBuffer().AsSpan(0, (int)buffer.Length)));
        buffer.WriteTo(stream);
    }

    /// <summary>Reads a format that has only version 1.</summary>
    public static T Read<T>(Stream stream, ReadOnlySpan<byte> magic, Func<BinaryReader, T> content) =>
        Read(stream, magic, latest: 1, (reader, _) => content(reader));

    /// <summary>Throws an <see cref="InvalidDataException"/> whose message completes "the file cannot be read: ".</summary>
    public static T Read<T>(Stream stream, ReadOnlySpan<byte> magic, int latest, Func<BinaryReader, int, T> content)
    {
        byte[] head = new byte[HeadBytes];
        int found = stream.ReadAtLeast(head, HeadBytes, throwOnEndOfStream: false);
        if (!magic.StartsWith(head.AsSpan(0, Math.Min(found, magic.Length))))
            throw new InvalidDataException("it is not such a file of ttn's, or its start is corrupt");
        int version = BinaryPrimitives.ReadInt32LittleEndian(head.AsSpan(8));
        int length = BinaryPrimitives.ReadInt32LittleEndian(head.AsSpan(12));
        if (found < HeadBytes || (uint)length + 8L > Math.Min(stream.Length - stream.Position, Array.MaxLength - HeadBytes))
            throw new InvalidDataException("it is cut off");
        byte[] all = new byte[HeadBytes + length + 8];
        head.CopyTo(all, 0);
        stream.ReadExactly(all.AsSpan(HeadBytes));
        if (XxHash3.HashToUInt64(all.AsSpan(..^8)) != BinaryPrimitives.ReadUInt64LittleEndian(all.AsSpan(^8)))
            throw new InvalidDataException("it is corrupt: its checksum does not match");
        return version >= 1 && version <= latest
            ? BinaryFields.Parse(new ArraySegment<byte>(all, HeadBytes, length), reader => content(reader, version))
            : throw new InvalidDataException($"it has format version {version}, and this ttn reads up to version {latest}");
    }
}
