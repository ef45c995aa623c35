using System.Runtime.CompilerServices;

namespace Ttn.Numerics.Simd;

/// <summary>
/// Moves complex numbers between memory and two vectors, one of real and one of imaginary parts. In that form complex
/// arithmetic needs no shuffles.
/// </summary>
internal static unsafe class Planes<TVector>
    where TVector : unmanaged, ISimd<TVector>
{
    /// <summary>
    /// The lane that holds each of the numbers: the first half go to the even lanes, and the second to the odd.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int LaneOf(int number) => (2 * number & (TVector.Lanes - 1)) + 2 * number / TVector.Lanes;

    /// <summary>Whether the offsets of one vector's numbers, which must rise, are consecutive within each half.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool AreAdjacent(long* offsets)
    {
        int half = TVector.Lanes / 2;
        return offsets[half - 1] - offsets[0] == half - 1 && offsets[2 * half - 1] - offsets[half] == half - 1;
    }

    /// <summary>Reads one number for each lane; <paramref name="adjacent"/> is what <see cref="AreAdjacent"/> says.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Load(Complex* data, long* offsets, bool adjacent, out TVector real, out TVector imaginary)
    {
        TVector low, high;
        if (adjacent)
            (low, high) = (*(TVector*)(data + offsets[0]), *(TVector*)(data + offsets[TVector.Lanes / 2]));
        else
            (low, high) = (TVector.Gather(data, offsets), TVector.Gather(data, offsets + TVector.Lanes / 2));
        real = TVector.EvenLanes(low, high);
        imaginary = TVector.OddLanes(low, high);
    }

    /// <summary>The reverse of <see cref="Load"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(Complex* data, long* offsets, bool adjacent, TVector real, TVector imaginary)
    {
        TVector low = TVector.EvenLanes(real, imaginary), high = TVector.OddLanes(real, imaginary);
        if (adjacent)
        {
            *(TVector*)(data + offsets[0]) = low;
            *(TVector*)(data + offsets[TVector.Lanes / 2]) = high;
            return;
        }

        TVector.Scatter(data, offsets, low);
        TVector.Scatter(data, offsets + TVector.Lanes / 2, high);
    }

    /// <summary>sum += (x + i y) · (real + i imaginary).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddProduct(
        ref TVector sumReal, ref TVector sumImaginary, TVector x, TVector y, TVector real, TVector imaginary)
    {
        sumReal = TVector.AddProduct(sumReal, x, real);
        sumImaginary = TVector.AddProduct(sumImaginary, x, imaginary);
        sumReal = TVector.SubtractProduct(sumReal, y, imaginary);
        sumImaginary = TVector.AddProduct(sumImaginary, y, real);
    }

    /// <summary>The same, where x + i y is the complex number with this index in a list.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddProduct(
        ref TVector sumReal, ref TVector sumImaginary, double* factors, long index, TVector real, TVector imaginary)
    {
        TVector x = TVector.Broadcast(factors[2 * index]), y = TVector.Broadcast(factors[2 * index + 1]);
        AddProduct(ref sumReal, ref sumImaginary, x, y, real, imaginary);
    }

    /// <summary>Starts a sum with such a product.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Product(
        out TVector sumReal, out TVector sumImaginary, double* factors, long index, TVector real, TVector imaginary)
    {
        TVector x = TVector.Broadcast(factors[2 * index]), y = TVector.Broadcast(factors[2 * index + 1]);
        sumReal = TVector.SubtractProduct(x * real, y, imaginary);
        sumImaginary = TVector.AddProduct(x * imaginary, y, real);
    }
}
