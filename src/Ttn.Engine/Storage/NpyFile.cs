using System.Buffers.Binary;
using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.RegularExpressions;

namespace Ttn.Engine.Storage;

/// <summary>A vector in numpy's .npy format, of which the header has been read.</summary>
/// <param name="Kind">numpy's name for the type of its entries, such as c16.</param>
/// <param name="Length">How many there are.</param>
/// <param name="Start">Where the first is.</param>
internal sealed partial record NpyFile(string Kind, long Length, long Start)
{
    private const int LongestHeader = 1 << 16;

    public static ReadOnlySpan<byte> Magic => [0x93, (byte)'N', (byte)'U', (byte)'M', (byte)'P', (byte)'Y'];

    private int EntryBytes => int.Parse(Kind[1..], CultureInfo.InvariantCulture);

    /// <summary>The header of a vector of complex doubles.</summary>
    public static void WriteHeader(Stream stream, long length)
    {
        // Version 1.0, and the length of a text that pads the header to 128 bytes.
        stream.Write([.. Magic, 1, 0, 118, 0]);
        string order = BitConverter.IsLittleEndian ? "<" : ">";
        string header = $"{{'descr': '{order}c16', 'fortran_order': False, 'shape': ({length},), }}";
        stream.Write(Encoding.ASCII.GetBytes(header.PadRight(117) + "\n"));
    }

    /// <exception cref="InvalidDataException">It is no vector of numbers, or is cut off.</exception>
    public static NpyFile Read(Stream stream)
    {
        byte[] head = new byte[12];
        stream.ReadAtLeast(head, head.Length, throwOnEndOfStream: false);
        (uint length, int start) = head[6] == 1
            ? (BinaryPrimitives.ReadUInt16LittleEndian(head.AsSpan(8)), 10)
            : (BinaryPrimitives.ReadUInt32LittleEndian(head.AsSpan(8)), 12);
        if (length > LongestHeader || start + length > stream.Length)
            throw new InvalidDataException("it is cut off");
        byte[] text = new byte[length];
        stream.Position = start;
        stream.ReadExactly(text);
        string header = Encoding.Latin1.GetString(text);
        if (Description().Match(header) is not { Success: true } kind)
            throw new InvalidDataException(
                "its entries are no little-endian complex numbers, floats or integers of 32 or 64 bits");
        if (Shape().Match(header) is not { Success: true } shape)
            throw new InvalidDataException("it has several axes, and a state is one vector");
        var file = new NpyFile(
            kind.Groups[1].Value, long.Parse(shape.Groups[1].Value, CultureInfo.InvariantCulture), stream.Position);
        return file.Length <= (stream.Length - file.Start) / file.EntryBytes
            ? file
            : throw new InvalidDataException("it is cut off");
    }

    /// <summary>Reads the stream's next entries.</summary>
    public void ReadEntries(Stream stream, Span<Complex> entries)
    {
        if (Kind == "c16")
        {
            stream.ReadExactly(MemoryMarshal.AsBytes(entries));
            return;
        }

        byte[] bytes = new byte[entries.Length * EntryBytes];
        stream.ReadExactly(bytes);
        for (int i = 0, size = EntryBytes; i < entries.Length; i++)
        {
            entries[i] = Kind switch
            {
                "c8" => new Complex(BitConverter.ToSingle(bytes, i * size), BitConverter.ToSingle(bytes, i * size + 4)),
                "f8" => BitConverter.ToDouble(bytes, i * size),
                "f4" => BitConverter.ToSingle(bytes, i * size),
                "i8" => BitConverter.ToInt64(bytes, i * size),
                _ => BitConverter.ToInt32(bytes, i * size),
            };
        }
    }

    [GeneratedRegex(@"'descr': *'<(c16|c8|f8|f4|i8|i4)'")]
    private static partial Regex Description();

    /// <summary>A vector, a column or a row.</summary>
    [GeneratedRegex(@"'shape': *\((?:1, *)?([0-9]{1,15})(?:, *1)?,? *\)")]
    private static partial Regex Shape();
}
