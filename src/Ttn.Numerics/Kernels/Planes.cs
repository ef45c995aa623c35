using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using Lanes = System.Runtime.Intrinsics.Vector512<double>;

namespace Ttn.Numerics.Kernels;

/// <summary>
/// Moves eight complex numbers between memory and two vectors, of real and of imaginary parts. In that form complex
/// arithmetic needs no shuffles. Without AVX-512 the runtime splits each vector operation into narrower ones.
/// </summary>
internal static unsafe class Planes
{
    /// <summary>Whether four rising offsets are consecutive.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool AreAdjacent(long* offsets) => offsets[3] - offsets[0] == 3;

    /// <summary>Reads the entries at eight offsets; <paramref name="adjacent"/> says that both fours are consecutive.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Load(Complex* data, long* offsets, bool adjacent, out Lanes real, out Lanes imaginary)
    {
        Lanes low = adjacent ? Vector512.Load((double*)(data + offsets[0])) : Gather(data, offsets);
        Lanes high = adjacent ? Vector512.Load((double*)(data + offsets[4])) : Gather(data, offsets + 4);
        if (Avx512F.IsSupported)
        {
            real = Avx512F.PermuteVar8x64x2(low, Vector512.Create(0, 2, 4, 6, 8, 10, 12, 14L), high);
            imaginary = Avx512F.PermuteVar8x64x2(low, Vector512.Create(1, 3, 5, 7, 9, 11, 13, 15L), high);
            return;
        }

        real = Vector512.Create(low[0], low[2], low[4], low[6], high[0], high[2], high[4], high[6]);
        imaginary = Vector512.Create(low[1], low[3], low[5], low[7], high[1], high[3], high[5], high[7]);
    }

    /// <summary>The reverse of <see cref="Load"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(Complex* data, long* offsets, bool adjacent, Lanes real, Lanes imaginary)
    {
        Interleave(real, imaginary, out Lanes low, out Lanes high);
        if (adjacent)
        {
            low.Store((double*)(data + offsets[0]));
            high.Store((double*)(data + offsets[4]));
            return;
        }

        Scatter(data, offsets, low);
        Scatter(data, offsets + 4, high);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Interleave(Lanes real, Lanes imaginary, out Lanes low, out Lanes high)
    {
        if (Avx512F.IsSupported)
        {
            low = Avx512F.PermuteVar8x64x2(real, Vector512.Create(0, 8, 1, 9, 2, 10, 3, 11L), imaginary);
            high = Avx512F.PermuteVar8x64x2(real, Vector512.Create(4, 12, 5, 13, 6, 14, 7, 15L), imaginary);
            return;
        }

        low = Vector512.Create(real[0], imaginary[0], real[1], imaginary[1], real[2], imaginary[2], real[3], imaginary[3]);
        high = Vector512.Create(real[4], imaginary[4], real[5], imaginary[5], real[6], imaginary[6], real[7], imaginary[7]);
    }

    /// <summary>sum += factor · x, where <paramref name="factor"/> points to a real and an imaginary part.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddProduct(ref Lanes sumReal, ref Lanes sumImaginary, double* factor, Lanes real, Lanes imaginary)
    {
        Lanes x = Vector512.Create(factor[0]), y = Vector512.Create(factor[1]);
        sumReal = Vector512.MultiplyAddEstimate(x, real, sumReal);
        sumReal = Avx512F.IsSupported ? Avx512F.FusedMultiplyAddNegated(y, imaginary, sumReal) : sumReal - y * imaginary;
        sumImaginary = Vector512.MultiplyAddEstimate(y, real, Vector512.MultiplyAddEstimate(x, imaginary, sumImaginary));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes Gather(Complex* data, long* offsets) => Vector512.Create(
        Vector256.Create(Vector128.Load((double*)(data + offsets[0])), Vector128.Load((double*)(data + offsets[1]))),
        Vector256.Create(Vector128.Load((double*)(data + offsets[2])), Vector128.Load((double*)(data + offsets[3]))));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Scatter(Complex* data, long* offsets, Lanes entries)
    {
        entries.GetLower().GetLower().Store((double*)(data + offsets[0]));
        entries.GetLower().GetUpper().Store((double*)(data + offsets[1]));
        entries.GetUpper().GetLower().Store((double*)(data + offsets[2]));
        entries.GetUpper().GetUpper().Store((double*)(data + offsets[3]));
    }
}
