namespace Ttn.Engine.Nodes;

/// <summary>Random numbers that depend on their key alone, not on the order in which they are drawn or the machine.</summary>
internal static class KeyedRandom
{
    /// <summary>Uniform in [0, 1).</summary>
    public static double Uniform(long seed, long place, long shot, long draw) =>
        (Coins(seed, place, shot, draw) >> 11) * (1.0 / (1L << 53));

    public static ulong Coins(long seed, long place, long shot, long draw) =>
        Mix(Mix(Mix(Mix((ulong)seed) ^ (ulong)place) ^ (ulong)shot) ^ (ulong)draw);

    /// <summary>How many trials of this chance fail before one succeeds, given a uniform number.</summary>
    public static long Gap(double uniform, double chance) =>
        (long)Math.Min(int.MaxValue, Math.Log(1 - uniform) / Math.Log(1 - Math.Max(chance, 1e-16)));

    /// <summary>One round of SplitMix64.</summary>
    private static ulong Mix(ulong x)
    {
        x += 0x9E3779B97F4A7C15;
        x = (x ^ x >> 30) * 0xBF58476D1CE4E5B9;
        x = (x ^ x >> 27) * 0x94D049BB133111EB;
        return x ^ x >> 31;
    }
}
