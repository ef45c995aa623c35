using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Ttn.Numerics.Simd;

/// <summary>The vectors of AVX-512. Other processors imitate them with two halves, which only tests ask for.</summary>
internal readonly unsafe struct Simd512(Vector512<double> value) : ISimd<Simd512>
{
    public readonly Vector512<double> Value = value;

    public static int Lanes => 8;

    public static int Registers => 32;

    [MethodImpl(AggressiveInlining)]
    public static Simd512 operator +(Simd512 a, Simd512 b) => new(a.Value + b.Value);

    [MethodImpl(AggressiveInlining)]
    public static Simd512 operator -(Simd512 a, Simd512 b) => new(a.Value - b.Value);

    [MethodImpl(AggressiveInlining)]
    public static Simd512 operator *(Simd512 a, Simd512 b) => new(a.Value * b.Value);

    [MethodImpl(AggressiveInlining)]
    public static Simd512 operator &(Simd512 a, Simd512 b) => new(a.Value & b.Value);

    [MethodImpl(AggressiveInlining)]
    public static Simd512 Broadcast(double value) => new(Vector512.Create(value));

    [MethodImpl(AggressiveInlining)]
    public static Simd512 Broadcast(double even, double odd) => new(Vector512.Create(Vector128.Create(even, odd)));

    [MethodImpl(AggressiveInlining)]
    public static Simd512 AddProduct(Simd512 sum, Simd512 a, Simd512 b) =>
        new(Vector512.MultiplyAddEstimate(a.Value, b.Value, sum.Value));

    [MethodImpl(AggressiveInlining)]
    public static Simd512 SubtractProduct(Simd512 sum, Simd512 a, Simd512 b) => new(
        Avx512F.IsSupported ? Avx512F.FusedMultiplyAddNegated(a.Value, b.Value, sum.Value) : sum.Value - a.Value * b.Value);

    [MethodImpl(AggressiveInlining)]
    public static double Sum(Simd512 a) => Vector512.Sum(a.Value);

    [MethodImpl(AggressiveInlining)]
    public static Simd512 SameBits(Simd512 a, Simd512 b) =>
        new(Vector512.Equals(a.Value.AsInt64(), b.Value.AsInt64()).AsDouble());

    [MethodImpl(AggressiveInlining)]
    public static uint ZeroLanes(Simd512 a) =>
        (uint)Vector512.Equals(a.Value, Vector512<double>.Zero).ExtractMostSignificantBits();

    [MethodImpl(AggressiveInlining)]
    public static Simd512 Select(Simd512 mask, Simd512 ifSet, Simd512 ifClear) =>
        new(Vector512.ConditionalSelect(mask.Value, ifSet.Value, ifClear.Value));

    [MethodImpl(AggressiveInlining)]
    public static Simd512 SwapPairs(Simd512 a) => new(Vector512.Shuffle(a.Value, Vector512.Create(1, 0, 3, 2, 5, 4, 7, 6L)));

    [MethodImpl(AggressiveInlining)]
    public static Simd512 EvenLanes(Simd512 a, Simd512 b) => Avx512F.IsSupported
        ? new(Avx512F.UnpackLow(a.Value, b.Value))
        : Join(Simd256.EvenLanes(Lower(a), Lower(b)), Simd256.EvenLanes(Upper(a), Upper(b)));

    [MethodImpl(AggressiveInlining)]
    public static Simd512 OddLanes(Simd512 a, Simd512 b) => Avx512F.IsSupported
        ? new(Avx512F.UnpackHigh(a.Value, b.Value))
        : Join(Simd256.OddLanes(Lower(a), Lower(b)), Simd256.OddLanes(Upper(a), Upper(b)));

    [MethodImpl(AggressiveInlining)]
    public static Simd512 Gather(Complex* data, long* offsets) =>
        Join(Simd256.Gather(data, offsets), Simd256.Gather(data, offsets + 2));

    [MethodImpl(AggressiveInlining)]
    public static void Scatter(Complex* data, long* offsets, Simd512 entries)
    {
        Simd256.Scatter(data, offsets, Lower(entries));
        Simd256.Scatter(data, offsets + 2, Upper(entries));
    }

    [MethodImpl(AggressiveInlining)]
    private static Simd256 Lower(Simd512 a) => new(a.Value.GetLower());

    [MethodImpl(AggressiveInlining)]
    private static Simd256 Upper(Simd512 a) => new(a.Value.GetUpper());

    [MethodImpl(AggressiveInlining)]
    private static Simd512 Join(Simd256 lower, Simd256 upper) => new(Vector512.Create(lower.Value, upper.Value));
}
