using System.Buffers;
using System.Text;
using System.Text.Unicode;

namespace Ttn.Circuits.Text;

/// <summary>
/// The one place where a user's file becomes text, whatever saved it. The result has been through
/// <see cref="PastedText"/>.
/// </summary>
internal static class TextFile
{
    private const int SampleLength = 4096;

    public static string Read(string path)
    {
        if (Directory.Exists(path))
            throw new InputException($"{path} is a folder, not a file");
        try
        {
            using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0);
            return Read(stream, path);
        }
        catch (Exception e) when (e is FileNotFoundException or DirectoryNotFoundException)
        {
            throw new InputException($"{path}: no such file", hint: NearestFile(path));
        }
        catch (UnauthorizedAccessException)
        {
            throw new InputException($"{path}: no permission to read it");
        }
        catch (ArgumentException)
        {
            throw new InputException($"{PastedText.Quote(path)} is not a file name");
        }
        catch (IOException e)
        {
            throw Unreadable(path, e);
        }
    }

    public static string Read(Stream stream, string name)
    {
        string text = PastedText.Tidy(Decode(ReadBytes(stream, name), name));
        ForeignFile.Refuse(name, text);
        return text;
    }

    /// <summary>Reads files by their path from the folder of another, as includes are; null for one that is not there.</summary>
    public static Func<string, string?> Beside(string path) => name =>
        Path.Combine(Path.GetDirectoryName(path) ?? "", name) is var file && File.Exists(file) ? Read(file) : null;

    private static InputException Unreadable(string name, IOException cause) => new($"{name} cannot be read: {cause.Message}");

    private static string? NearestFile(string path)
    {
        try
        {
            var folder = new DirectoryInfo(Path.GetDirectoryName(Path.GetFullPath(path)) ?? ".");
            return Spelling.Suggestion(Path.GetFileName(path), folder.EnumerateFiles().Take(10_000).Select(file => file.Name));
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    private static ReadOnlySpan<byte> ReadBytes(Stream stream, string name)
    {
        try
        {
            long expected = stream.CanSeek ? stream.Length - stream.Position : 0;
            if (expected > Limit.FileSize.Most)
                throw Limit.FileSize.Exceeded(name);
            var bytes = new byte[Math.Max(expected + 1, SampleLength)];
            int length = 0;
            while (stream.Read(bytes.AsSpan(length)) is > 0 and int count)
            {
                length += count;
                if (length > Limit.FileSize.Most)
                    throw Limit.FileSize.Exceeded(name);
                if (length == bytes.Length)
                    Array.Resize(ref bytes, (int)Math.Min(4L * length, Limit.FileSize.Most + 1));
            }

            return bytes.AsSpan(0, length);
        }
        catch (IOException e)
        {
            throw Unreadable(name, e);
        }
    }

    private static string Decode(ReadOnlySpan<byte> bytes, string name)
    {
        string? kind = bytes switch
        {
            [(byte)'Q', (byte)'I', (byte)'S', (byte)'K', (byte)'I', (byte)'T', < 32, ..] => "a Qiskit QPY file",
            [0x1F, 0x8B, ..] => "a gzip archive",
            [(byte)'P', (byte)'K', 3, 4, ..] => "a zip archive or an office document",
            [(byte)'%', (byte)'P', (byte)'D', (byte)'F', ..] => "a PDF document",
            [0x93, (byte)'N', (byte)'U', (byte)'M', ..] => "a numpy array",
            [0x89, (byte)'P', (byte)'N', (byte)'G', ..] or [0xFF, 0xD8, 0xFF, ..] => "a picture",
            [0x80, >= 2 and <= 5, ..] => "a Python pickle",
            _ => null,
        };
        if (kind is not null)
            throw new InputException($"{name} is a binary file ({kind}), not text");
        string text = WideEncoding(bytes)?.GetString(bytes) ?? DecodeNarrow(bytes);
        if (text.Contains('\0') || text.AsSpan(0, Math.Min(text.Length, SampleLength)).ContainsAnyInRange('\x01', '\x06'))
            throw new InputException($"{name} is a binary file, not text");
        return text;
    }

    /// <summary>UTF-16 or UTF-32, by the byte-order mark, or else by the zero byte that goes with each ASCII character.</summary>
    private static Encoding? WideEncoding(ReadOnlySpan<byte> bytes) => bytes switch
    {
        [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
        [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: true),
        [0xFF, 0xFE, ..] or [>= 9 and < 127, 0, >= 9 and < 127, 0, ..] => Encoding.Unicode,
        [0xFE, 0xFF, ..] or [0, >= 9 and < 127, 0, >= 9 and < 127, ..] => Encoding.BigEndianUnicode,
        _ => null,
    };

    /// <summary>UTF-8, with any byte that is not UTF-8 taken as Windows-1252. Other code pages garble comments only.</summary>
    private static string DecodeNarrow(ReadOnlySpan<byte> bytes)
    {
        if (Utf8.IsValid(bytes))
            return Encoding.UTF8.GetString(bytes);
        Encoding legacy = CodePagesEncodingProvider.Instance.GetEncoding(1252) ?? Encoding.Latin1;
        var text = new StringBuilder(bytes.Length);
        Span<char> chars = stackalloc char[2];
        while (!bytes.IsEmpty)
        {
            // A double-byte code page can spell a Unicode line end by chance, which would cut a comment short.
            bool valid = Rune.DecodeFromUtf8(bytes, out Rune rune, out int used) == OperationStatus.Done
                && rune.Value is not (0x85 or 0x2028 or 0x2029);
            text.Append(chars[..(valid ? rune.EncodeToUtf16(chars) : legacy.GetChars(bytes[..1], chars))]);
            bytes = bytes[(valid ? used : 1)..];
        }

        return text.ToString();
    }
}
