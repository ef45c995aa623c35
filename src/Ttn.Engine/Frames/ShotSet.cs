using System.Numerics;

namespace Ttn.Engine.Frames;

/// <summary>Some shots, 64 to a word. A shot's place counts from <paramref name="Start"/>, a multiple of 64.</summary>
internal sealed record ShotSet(long Start, ulong[] Words)
{
    public int Count => Words.Sum(BitOperations.PopCount);

    public static ShotSet Between(long first, long end)
    {
        var set = new ShotSet(first & -64, new ulong[(end + 63) / 64 - first / 64]);
        Array.Fill(set.Words, ~0UL);
        set.Words[0] &= ~0UL << (int)(first & 63);
        set.Words[^1] &= ~0UL >> (int)(-end & 63);
        return set;
    }

    public static bool Has(ReadOnlySpan<ulong> words, int place) => (words[place >> 6] >> place & 1) != 0;

    /// <summary>Rising. The one that has just been given may be taken out.</summary>
    public IEnumerable<int> Places()
    {
        for (int word = 0; word < Words.Length; word++)
        {
            for (ulong left = Words[word]; left != 0; left &= left - 1)
                yield return 64 * word + BitOperations.TrailingZeroCount(left);
        }
    }

    public ShotSet Copy() => new(Start, [.. Words]);

    public ShotSet Without(ShotSet others) => new(Start, [.. Words.Zip(others.Words, (own, other) => own & ~other)]);
}
