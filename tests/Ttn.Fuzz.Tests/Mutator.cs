using System.Text;

namespace Ttn.Fuzz.Tests;

/// <summary>Damages valid inputs, by bytes and by words. The same seed gives the same input.</summary>
internal sealed class Mutator(byte[][] samples)
{
    private const int LongestInput = 1 << 17;

    private static readonly byte[][] Extremes =
    [
        [0], [0x7F], [0x80], [0xFF], [0xFF, 0xFF, 0xFF, 0x7F], [0, 0, 0, 0x80], [0xFF, 0xFF, 0xFF, 0xFF, 0x07],
        [0xFF, 0xFF, 0xFF, 0xFF, 0x0F], BitConverter.GetBytes(long.MaxValue), BitConverter.GetBytes(long.MinValue),
        BitConverter.GetBytes(-1L), BitConverter.GetBytes(0L), BitConverter.GetBytes(1L << 32), BitConverter.GetBytes(double.NaN),
        [0xEF, 0xBB, 0xBF], [0xFF, 0xFE], [0xFE, 0xFF], [0xED, 0xA0, 0x80],
    ];

    private static readonly byte[][] Numbers = Utf8(
        "0", "1", "2", "3", "-1", "-0", "31", "32", "63", "64", "65", "1000001", "2147483647", "2147483648", "-2147483648",
        "4294967296", "9223372036854775807", "-9223372036854775808", "18446744073709551616", "1e308", "1e999", "1e-999", "0.5",
        "1.", ".", "1e", "0x", "0b1", "1_0", "\u0663", new string('9', 400));

    private static readonly byte[][] Marks = Utf8(
        "\r", "\n", "\t", "\u00A0", "\u2212", "\u201C", "\U0001F600", "\\ud800", "\\", "\"", "'", "/*", "//",
        "null", "[]", "{}", "()");

    private readonly byte[][] words =
        [.. samples.SelectMany(sample => Words(sample).Select(word => sample[word])).DistinctBy(Convert.ToHexString)];

    public static byte[][] Utf8(params string[] texts) => [.. texts.Select(Encoding.UTF8.GetBytes)];

    public byte[] Make(int seed)
    {
        var random = new Random(seed);
        byte[] input = Pick(random, samples);
        for (int edits = 1 + random.Next(1 << random.Next(4)); edits > 0 && input.Length is > 0 and < LongestInput; edits--)
            input = random.Next(2) == 0 ? EditBytes(input, random) : EditWords(input, random);
        return input.Length > LongestInput ? input[..LongestInput] : input;
    }

    private static T Pick<T>(Random random, IReadOnlyList<T> items) => items[random.Next(items.Count)];

    private static byte[] Replace(byte[] input, Range part, byte[] by) => [.. input[..part.Start], .. by, .. input[part.End..]];

    /// <summary>Runs of letters and digits, and every other byte by itself but the space.</summary>
    private static List<Range> Words(byte[] input)
    {
        List<Range> found = [];
        for (int start = 0, end = 1; start < input.Length; start = end++)
        {
            while (end < input.Length && char.IsLetterOrDigit((char)input[start]) && char.IsLetterOrDigit((char)input[end]))
                end++;
            if (input[start] != ' ')
                found.Add(start..end);
        }

        return found;
    }

    private byte[] EditBytes(byte[] input, Random random)
    {
        int at = random.Next(input.Length), end = Math.Min(input.Length, at + 1 + random.Next(1 << random.Next(7)));
        byte[] extreme = Pick(random, Extremes), other = Pick(random, samples);
        return random.Next(9) switch
        {
            0 => Replace(input, at..(at + 1), [(byte)(input[at] ^ (1 << random.Next(8)))]),
            1 => Replace(input, at..(at + 1), [(byte)random.Next(256)]),
            2 or 3 => Replace(input, at..Math.Min(input.Length, at + extreme.Length), extreme),
            4 => Replace(input, at..end, []),
            5 => input[..at],
            6 => Replace(input, at.., other[random.Next(other.Length)..]),
            7 => Replace(input, at..at, Pick(random, Marks)),
            _ => Replace(input, at..at, input[at..end]),
        };
    }

    private byte[] EditWords(byte[] input, Random random)
    {
        List<Range> own = Words(input);
        if (own.Count == 0)
            return input;
        int first = random.Next(own.Count);
        Range word = own[first], phrase = word.Start..own[Math.Min(own.Count - 1, first + random.Next(8))].End;
        List<Range> numbers = own.FindAll(part => char.IsAsciiDigit((char)input[part.Start]));
        int repeats = 1 << random.Next(random.Next(8) == 0 ? 15 : 3);
        return random.Next(8) switch
        {
            0 => Replace(input, word, Pick(random, words)),
            1 => Replace(input, word, input[Pick(random, own)]),
            2 => Replace(input, word.End..word.End, Pick(random, words)),
            3 => Replace(input, phrase, []),
            4 => Replace(input, phrase, [.. Enumerable.Repeat(input[phrase], repeats).SelectMany(copy => copy)]),
            5 => Replace(input, word, Pick(random, Numbers)),
            _ => Replace(input, numbers.Count > 0 ? Pick(random, numbers) : word, Pick(random, Numbers)),
        };
    }
}
