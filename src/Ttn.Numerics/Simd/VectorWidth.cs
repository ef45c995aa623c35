using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace Ttn.Numerics.Simd;

/// <summary>
/// Chooses the vectors on which the kernels run. The choice changes only rounding: counted work does not see it.
/// </summary>
internal static class VectorWidth
{
    [ThreadStatic]
    private static int chosen;

    /// <summary>The bits of the widest vectors that the processor has.</summary>
    public static int Widest { get; } = Avx512F.IsSupported ? 512 : Avx2.IsSupported ? 256 : 128;

    /// <summary>The bits of the vectors that the current thread uses: 128, 256 or 512.</summary>
    public static int Current
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => chosen is not 0 and int bits ? bits : Widest;
    }

    /// <summary>The bits of the widest vectors in use that a run of so many complex numbers fills without a remainder.</summary>
    public static int Dividing(long run) => (int)Math.Min(Current, 128 * Math.Min(4, run & -run));

    /// <summary>Sets the width of the current thread; null is the widest.</summary>
    public static void Use(int? bits) => chosen = bits ?? 0;
}
