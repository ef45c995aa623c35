using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Ttn.Numerics.Simd;

/// <summary>NEON's vectors, and those of an x86 processor without AVX2.</summary>
internal readonly unsafe struct Simd128(Vector128<double> value) : ISimd<Simd128>
{
    public readonly Vector128<double> Value = value;

    public static int Lanes => 2;

    public static int Registers => AdvSimd.Arm64.IsSupported ? 32 : 16;

    [MethodImpl(AggressiveInlining)]
    public static Simd128 operator +(Simd128 a, Simd128 b) => new(a.Value + b.Value);

    [MethodImpl(AggressiveInlining)]
    public static Simd128 operator -(Simd128 a, Simd128 b) => new(a.Value - b.Value);

    [MethodImpl(AggressiveInlining)]
    public static Simd128 operator *(Simd128 a, Simd128 b) => new(a.Value * b.Value);

    [MethodImpl(AggressiveInlining)]
    public static Simd128 operator &(Simd128 a, Simd128 b) => new(a.Value & b.Value);

    [MethodImpl(AggressiveInlining)]
    public static Simd128 Broadcast(double value) => new(Vector128.Create(value));

    [MethodImpl(AggressiveInlining)]
    public static Simd128 Broadcast(double even, double odd) => new(Vector128.Create(even, odd));

    [MethodImpl(AggressiveInlining)]
    public static Simd128 AddProduct(Simd128 sum, Simd128 a, Simd128 b) =>
        new(Vector128.MultiplyAddEstimate(a.Value, b.Value, sum.Value));

    [MethodImpl(AggressiveInlining)]
    public static Simd128 SubtractProduct(Simd128 sum, Simd128 a, Simd128 b) => new(
        AdvSimd.Arm64.IsSupported ? AdvSimd.Arm64.FusedMultiplySubtract(sum.Value, a.Value, b.Value)
        : Fma.IsSupported ? Fma.MultiplyAddNegated(a.Value, b.Value, sum.Value)
        : sum.Value - a.Value * b.Value);

    [MethodImpl(AggressiveInlining)]
    public static double Sum(Simd128 a) => Vector128.Sum(a.Value);

    [MethodImpl(AggressiveInlining)]
    public static Simd128 SameBits(Simd128 a, Simd128 b) =>
        new(Vector128.Equals(a.Value.AsInt64(), b.Value.AsInt64()).AsDouble());

    [MethodImpl(AggressiveInlining)]
    public static uint ZeroLanes(Simd128 a) => Vector128.Equals(a.Value, Vector128<double>.Zero).ExtractMostSignificantBits();

    [MethodImpl(AggressiveInlining)]
    public static Simd128 Select(Simd128 mask, Simd128 ifSet, Simd128 ifClear) =>
        new(Vector128.ConditionalSelect(mask.Value, ifSet.Value, ifClear.Value));

    [MethodImpl(AggressiveInlining)]
    public static Simd128 SwapPairs(Simd128 a) => new(Vector128.Shuffle(a.Value, Vector128.Create(1, 0L)));

    [MethodImpl(AggressiveInlining)]
    public static Simd128 EvenLanes(Simd128 a, Simd128 b) => new(
        AdvSimd.Arm64.IsSupported ? AdvSimd.Arm64.ZipLow(a.Value, b.Value)
        : Sse2.IsSupported ? Sse2.UnpackLow(a.Value, b.Value)
        : Vector128.Create(a.Value[0], b.Value[0]));

    [MethodImpl(AggressiveInlining)]
    public static Simd128 OddLanes(Simd128 a, Simd128 b) => new(
        AdvSimd.Arm64.IsSupported ? AdvSimd.Arm64.ZipHigh(a.Value, b.Value)
        : Sse2.IsSupported ? Sse2.UnpackHigh(a.Value, b.Value)
        : Vector128.Create(a.Value[1], b.Value[1]));

    [MethodImpl(AggressiveInlining)]
    public static Simd128 Gather(Complex* data, long* offsets) => *(Simd128*)(data + *offsets);

    [MethodImpl(AggressiveInlining)]
    public static void Scatter(Complex* data, long* offsets, Simd128 entries) => *(Simd128*)(data + *offsets) = entries;
}
