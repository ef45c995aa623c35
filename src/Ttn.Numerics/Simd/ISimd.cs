namespace Ttn.Numerics.Simd;

/// <summary>
/// A vector register of doubles. Each kernel is written once, generic over this type, and the JIT compiles it for the width in
/// use. A vector is loaded and stored through a pointer to it, which need not be aligned.
/// </summary>
/// <remarks>
/// Complex numbers lie in memory as pairs of doubles, so a loaded vector holds half as many of them as it has lanes.
/// </remarks>
internal unsafe interface ISimd<TSelf>
    where TSelf : unmanaged, ISimd<TSelf>
{
    /// <summary>The number of doubles in a vector.</summary>
    static abstract int Lanes { get; }

    /// <summary>The number of such registers, which a kernel's innermost loop must fit.</summary>
    static abstract int Registers { get; }

    static abstract TSelf operator +(TSelf a, TSelf b);

    static abstract TSelf operator -(TSelf a, TSelf b);

    static abstract TSelf operator *(TSelf a, TSelf b);

    static abstract TSelf operator &(TSelf a, TSelf b);

    static abstract TSelf Broadcast(double value);

    /// <summary>The same pair of values in every pair of lanes.</summary>
    static abstract TSelf Broadcast(double even, double odd);

    /// <summary>sum + a · b, fused where the processor can.</summary>
    static abstract TSelf AddProduct(TSelf sum, TSelf a, TSelf b);

    /// <summary>sum − a · b, fused where the processor can.</summary>
    static abstract TSelf SubtractProduct(TSelf sum, TSelf a, TSelf b);

    static abstract double Sum(TSelf a);

    /// <summary>A mask: all ones in the lanes in which the two vectors have the same bits, and zeros elsewhere.</summary>
    static abstract TSelf SameBits(TSelf a, TSelf b);

    /// <summary>Bit i of the result is set if lane i equals zero.</summary>
    static abstract uint ZeroLanes(TSelf a);

    static abstract TSelf Select(TSelf mask, TSelf ifSet, TSelf ifClear);

    /// <summary>(a₁, a₀, a₃, a₂, …), which exchanges real and imaginary parts.</summary>
    static abstract TSelf SwapPairs(TSelf a);

    /// <summary>(a₀, b₀, a₂, b₂, …).</summary>
    static abstract TSelf EvenLanes(TSelf a, TSelf b);

    /// <summary>(a₁, b₁, a₃, b₃, …).</summary>
    static abstract TSelf OddLanes(TSelf a, TSelf b);

    /// <summary>Reads one complex number for each pair of lanes, at these offsets.</summary>
    static abstract TSelf Gather(Complex* data, long* offsets);

    /// <summary>The reverse of <see cref="Gather"/>.</summary>
    static abstract void Scatter(Complex* data, long* offsets, TSelf entries);
}
