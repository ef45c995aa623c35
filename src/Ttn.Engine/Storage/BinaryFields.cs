using System.Runtime.InteropServices;

namespace Ttn.Engine.Storage;

/// <summary>
/// The fields of which stored and transmitted formats are made: little-endian numbers, and lists that start with their length.
/// A length is checked against the bytes that are left before anything is allocated for it.
/// </summary>
internal static class BinaryFields
{
    public static void Write(this BinaryWriter writer, Complex value)
    {
        writer.Write(value.Real);
        writer.Write(value.Imaginary);
    }

    public static Complex ReadComplex(this BinaryReader reader) => new(reader.ReadDouble(), reader.ReadDouble());

    public static void WriteArray<T>(this BinaryWriter writer, T[] values)
        where T : unmanaged
    {
        writer.Write7BitEncodedInt(values.Length);
        writer.Write(MemoryMarshal.AsBytes(values.AsSpan()));
    }

    public static T[] ReadArray<T>(this BinaryReader reader)
        where T : unmanaged
    {
        var values = new T[reader.ReadLength(System.Runtime.CompilerServices.Unsafe.SizeOf<T>())];
        reader.BaseStream.ReadExactly(MemoryMarshal.AsBytes(values.AsSpan()));
        return values;
    }

    public static void WriteList<T>(this BinaryWriter writer, IReadOnlyCollection<T> items, Action<BinaryWriter, T> write)
    {
        writer.Write7BitEncodedInt(items.Count);
        foreach (T item in items)
            write(writer, item);
    }

    public static T[] ReadList<T>(this BinaryReader reader, Func<BinaryReader, T> read)
    {
        var items = new T[reader.ReadLength(1)];
        for (int i = 0; i < items.Length; i++)
            items[i] = read(reader);
        return items;
    }

    public static byte[] Bytes(Action<BinaryWriter> write)
    {
        using var buffer = new MemoryStream();
        using var writer = new BinaryWriter(buffer);
        write(writer);
        return buffer.ToArray();
    }

    /// <summary>
    /// Reads a whole buffer. Whatever is wrong with the bytes comes out as an <see cref="InvalidDataException"/>.
    /// </summary>
    public static T Parse<T>(ArraySegment<byte> bytes, Func<BinaryReader, T> read)
    {
        using var reader = new BinaryReader(new MemoryStream(bytes.Array!, bytes.Offset, bytes.Count, writable: false));
        try
        {
            T value = read(reader);
            return reader.BaseStream.Position == bytes.Count ? value : throw new InvalidDataException("it goes on after its end");
        }
        catch (Exception error) when (error is IOException or FormatException)
        {
            throw new InvalidDataException("it ends in the middle of a field", error);
        }
    }

    private static int ReadLength(this BinaryReader reader, int bytesEach)
    {
        int length = reader.Read7BitEncodedInt();
        return length >= 0 && (long)length * bytesEach <= reader.BaseStream.Length - reader.BaseStream.Position
            ? length
            : throw new InvalidDataException("a list is longer than the data");
    }
}
