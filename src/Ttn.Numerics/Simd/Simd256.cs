using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Ttn.Numerics.Simd;

/// <summary>The vectors of AVX2. Other processors imitate them with two halves, which only tests ask for.</summary>
internal readonly unsafe struct Simd256(Vector256<double> value) : ISimd<Simd256>
{
    public readonly Vector256<double> Value = value;

    public static int Lanes => 4;

    public static int Registers => 16;

    [MethodImpl(AggressiveInlining)]
    public static Simd256 operator +(Simd256 a, Simd256 b) => new(a.Value + b.Value);

    [MethodImpl(AggressiveInlining)]
    public static Simd256 operator -(Simd256 a, Simd256 b) => new(a.Value - b.Value);

    [MethodImpl(AggressiveInlining)]
    public static Simd256 operator *(Simd256 a, Simd256 b) => new(a.Value * b.Value);

    [MethodImpl(AggressiveInlining)]
    public static Simd256 operator &(Simd256 a, Simd256 b) => new(a.Value & b.Value);

    [MethodImpl(AggressiveInlining)]
    public static Simd256 Broadcast(double value) => new(Vector256.Create(value));

    [MethodImpl(AggressiveInlining)]
    public static Simd256 Broadcast(double even, double odd) => new(Vector256.Create(Vector128.Create(even, odd)));

    [MethodImpl(AggressiveInlining)]
    public static Simd256 AddProduct(Simd256 sum, Simd256 a, Simd256 b) =>
        new(Vector256.MultiplyAddEstimate(a.Value, b.Value, sum.Value));

    [MethodImpl(AggressiveInlining)]
    public static Simd256 SubtractProduct(Simd256 sum, Simd256 a, Simd256 b) => new(
        Fma.IsSupported ? Fma.MultiplyAddNegated(a.Value, b.Value, sum.Value) : sum.Value - a.Value * b.Value);

    [MethodImpl(AggressiveInlining)]
    public static double Sum(Simd256 a) => Vector256.Sum(a.Value);

    [MethodImpl(AggressiveInlining)]
    public static Simd256 SameBits(Simd256 a, Simd256 b) =>
        new(Vector256.Equals(a.Value.AsInt64(), b.Value.AsInt64()).AsDouble());

    [MethodImpl(AggressiveInlining)]
    public static uint ZeroLanes(Simd256 a) => Vector256.Equals(a.Value, Vector256<double>.Zero).ExtractMostSignificantBits();

    [MethodImpl(AggressiveInlining)]
    public static Simd256 Select(Simd256 mask, Simd256 ifSet, Simd256 ifClear) =>
        new(Vector256.ConditionalSelect(mask.Value, ifSet.Value, ifClear.Value));

    [MethodImpl(AggressiveInlining)]
    public static Simd256 SwapPairs(Simd256 a) => new(Vector256.Shuffle(a.Value, Vector256.Create(1, 0, 3, 2L)));

    [MethodImpl(AggressiveInlining)]
    public static Simd256 EvenLanes(Simd256 a, Simd256 b) => Avx.IsSupported
        ? new(Avx.UnpackLow(a.Value, b.Value))
        : Join(Simd128.EvenLanes(Lower(a), Lower(b)), Simd128.EvenLanes(Upper(a), Upper(b)));

    [MethodImpl(AggressiveInlining)]
    public static Simd256 OddLanes(Simd256 a, Simd256 b) => Avx.IsSupported
        ? new(Avx.UnpackHigh(a.Value, b.Value))
        : Join(Simd128.OddLanes(Lower(a), Lower(b)), Simd128.OddLanes(Upper(a), Upper(b)));

    [MethodImpl(AggressiveInlining)]
    public static Simd256 Gather(Complex* data, long* offsets) =>
        Join(Simd128.Gather(data, offsets), Simd128.Gather(data, offsets + 1));

    [MethodImpl(AggressiveInlining)]
    public static void Scatter(Complex* data, long* offsets, Simd256 entries)
    {
        Simd128.Scatter(data, offsets, Lower(entries));
        Simd128.Scatter(data, offsets + 1, Upper(entries));
    }

    [MethodImpl(AggressiveInlining)]
    private static Simd128 Lower(Simd256 a) => new(a.Value.GetLower());

    [MethodImpl(AggressiveInlining)]
    private static Simd128 Upper(Simd256 a) => new(a.Value.GetUpper());

    [MethodImpl(AggressiveInlining)]
    private static Simd256 Join(Simd128 lower, Simd128 upper) => new(Vector256.Create(lower.Value, upper.Value));
}
