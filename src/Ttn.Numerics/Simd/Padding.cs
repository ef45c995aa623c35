namespace Ttn.Numerics.Simd;

/// <summary>Lays out rows of doubles for vectors.</summary>
internal static class Padding
{
    /// <summary>
    /// The doubles to set aside for a row of so many: an odd number of cache lines. Rows that lie a power of two apart would all
    /// compete for the same few places in the cache.
    /// </summary>
    public static int RowOf(int count) => (count + 7) & ~7 | 8;
}
