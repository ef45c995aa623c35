using System.Numerics;
using Ttn.Engine.Storage;

namespace Ttn.Jobs.Accuracy;

/// <summary>
/// The mean and the spread of many doubles. It adds them as whole multiples of the smallest double, without rounding, so the
/// result does not depend on their order or on how they were grouped.
/// </summary>
internal readonly record struct ExactMean(long Count, BigInteger Sum, BigInteger Squares)
{
    private const int Smallest = -1074;

    public double Value => Count == 0 ? 0 : ToDouble(Sum / Count, Smallest);

    /// <summary>The square of the standard error, for a count over 1.</summary>
    public double Variance =>
        ToDouble(BigInteger.Max(0, Count * Squares - Sum * Sum) / ((BigInteger)Count * Count * (Count - 1)), 2 * Smallest);

    public static ExactMean operator +(ExactMean a, ExactMean b) => new(a.Count + b.Count, a.Sum + b.Sum, a.Squares + b.Squares);

    /// <summary>One value, so many times.</summary>
    public static ExactMean Of(double value, long count)
    {
        BigInteger whole = Whole(value);
        return new(count, count * whole, count * whole * whole);
    }

    /// <summary>From the values' sum, and that of their squared deviations from their mean.</summary>
    public static ExactMean OfSums(long count, double sum, double deviations) =>
        new(count, Whole(sum), (Whole(deviations) << -Smallest) + BigInteger.Pow(Whole(sum), 2) / Math.Max(1, count));

    public static ExactMean Read(BinaryReader reader) =>
        new(reader.ReadInt64(), new(reader.ReadArray<byte>()), new(reader.ReadArray<byte>()));

    public static void Write(BinaryWriter writer, ExactMean mean)
    {
        writer.Write(mean.Count);
        writer.WriteArray(mean.Sum.ToByteArray());
        writer.WriteArray(mean.Squares.ToByteArray());
    }

    private static BigInteger Whole(double value)
    {
        int last = value == 0 ? Smallest : Math.Max(Smallest, Math.ILogB(value) - 52);
        return new BigInteger(Math.ScaleB(value, -last)) << last - Smallest;
    }

    private static double ToDouble(BigInteger whole, int exponent)
    {
        int dropped = (int)Math.Max(0, whole.GetBitLength() - 62);
        return Math.ScaleB((long)(whole >> dropped), exponent + dropped);
    }
}
