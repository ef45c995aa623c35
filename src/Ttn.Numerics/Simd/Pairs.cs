using System.Runtime.CompilerServices;

namespace Ttn.Numerics.Simd;

/// <summary>
/// Arithmetic on complex numbers as they lie in memory, each in a pair of lanes. It suits a single pass over them.
/// </summary>
internal static class Pairs<TVector>
    where TVector : unmanaged, ISimd<TVector>
{
    /// <summary>The complex numbers in a vector.</summary>
    public static int Count { [MethodImpl(MethodImplOptions.AggressiveInlining)] get => TVector.Lanes / 2; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TVector Product(in Factor factor, TVector x) =>
        TVector.AddProduct(factor.Real * x, factor.Imaginary, TVector.SwapPairs(x));

    /// <summary>sum + factor · x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TVector AddProduct(TVector sum, in Factor factor, TVector x) =>
        TVector.AddProduct(TVector.AddProduct(sum, factor.Real, x), factor.Imaginary, TVector.SwapPairs(x));

    /// <summary>The sum of the even lanes less that of the odd ones.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double AlternatingSum(TVector x) => TVector.Sum(x * TVector.Broadcast(1, -1));

    /// <summary>A complex number, ready to multiply vectors.</summary>
    [method: MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal readonly struct Factor(Complex value)
    {
        public readonly TVector Real = TVector.Broadcast(value.Real);
        public readonly TVector Imaginary = TVector.Broadcast(-value.Imaginary, value.Imaginary);
    }
}
