using System.Runtime.CompilerServices;
using Ttn.Numerics.Memory;
using Ttn.Numerics.Simd;
using Ttn.Numerics.Tensors;

namespace Ttn.Numerics.Kernels;

/// <summary>
/// Applies one operator on one or two bits, from a tensor to another or in place. For so little arithmetic, copying the tensor
/// into the sheets of a <see cref="GatePass{TVector}"/> would take longer than the gate.
/// </summary>
[SkipLocalsInit]
internal static unsafe class SingleGateKernel
{
    private const int PieceGroups = 1 << 14;

    public static bool Suits(BitOperator gate) => gate is { Targets.Length: 1 or 2, ControlMask: 0 };

    public static void Apply(Tensor source, BitOperator gate, Tensor target)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(target.Length, source.Length);
        ArgumentOutOfRangeException.ThrowIfNotEqual(gate.Matrix.Length, 1 << 2 * gate.Targets.Length);
        if ((Bits.MaskOf(gate.Targets) & -source.Shape[0]) != 0)
            throw new ArgumentException("A target lies outside the tensor's first axis.", nameof(gate));
        long groups = source.Length >> gate.Targets.Length;
        if (groups <= PieceGroups)
            Apply(source, gate, target, 0, groups);
        else
            InPieces(source, gate, target, groups);
    }

    private static void InPieces(Tensor source, BitOperator gate, Tensor target, long groups) => Workspace.ForEach(
        (int)((groups + PieceGroups - 1) / PieceGroups),
        piece => Apply(source, gate, target, (long)piece * PieceGroups, Math.Min(groups, (piece + 1L) * PieceGroups)));

    private static void Apply(Tensor source, BitOperator gate, Tensor target, long first, long end)
    {
        if (VectorWidth.Current == 512)
            Apply<Simd512>(source, gate, target, first, end);
        else if (VectorWidth.Current == 256)
            Apply<Simd256>(source, gate, target, first, end);
        else
            Apply<Simd128>(source, gate, target, first, end);
    }

    /// <summary>
    /// A group is the two or four entries that the gate mixes. The groups that differ only below its lowest bit lie side by side,
    /// in a run, and each lane takes one of them.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Apply<TVector>(Tensor source, BitOperator gate, Tensor target, long first, long end)
        where TVector : unmanaged, ISimd<TVector>
    {
        (int high, int low, long inner) = (gate.Targets[0], gate.Targets[^1], source.Length / source.Shape[0]);
        long run = inner << Math.Min(high, low);
        long others = ((source.Shape[0] - 1) ^ Bits.MaskOf(gate.Targets)) & -1L << Math.Min(high, low);
        long* lanes = stackalloc long[TVector.Lanes];
        Complex* from = source.Data, to = target.Data;
        fixed (Complex* matrix = gate.Matrix)
        {
            (long index, long within) = (Bits.Deposit(first / run, others), first % run);
            for (long left = end - first; left > 0;)
            {
                // Lanes past the end repeat the last one, and write the same values.
                bool adjacent = Math.Min(left, run - within) >= TVector.Lanes;
                long count = adjacent ? Math.Min(left, run - within) / TVector.Lanes : 1;
                for (int lane = 0; lane < TVector.Lanes; lane++)
                {
                    lanes[lane] = left > 0 ? index * inner + within : lanes[lane - 1];
                    long step = left <= 0 ? 0 : lane == TVector.Lanes - 1 ? 1 + (count - 1) * TVector.Lanes : 1;
                    (left, within) = (left - step, within + step);
                    if (within == run)
                        (index, within) = (Bits.Next(index, others), 0);
                }

                if (high == low)
                    OneTarget<TVector>(from, to, lanes, adjacent, count, inner << low, (double*)matrix);
                else
                    TwoTargets<TVector>(from, to, lanes, adjacent, count, inner << low, inner << high, (double*)matrix);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void OneTarget<TVector>(
        Complex* from, Complex* to, long* lanes, bool adjacent, long count, long apart, double* m)
        where TVector : unmanaged, ISimd<TVector>
    {
        for (; count > 0; count--, from += TVector.Lanes, to += TVector.Lanes)
        {
            Planes<TVector>.Load(from, lanes, adjacent, out TVector r0, out TVector i0);
            Planes<TVector>.Load(from + apart, lanes, adjacent, out TVector r1, out TVector i1);
            for (long row = 0; row < 2; row++)
            {
                Planes<TVector>.Product(out TVector real, out TVector imaginary, m, 2 * row, r0, i0);
                Planes<TVector>.AddProduct(ref real, ref imaginary, m, 2 * row + 1, r1, i1);
                Planes<TVector>.Store(to + row * apart, lanes, adjacent, real, imaginary);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void TwoTargets<TVector>(
        Complex* from, Complex* to, long* lanes, bool adjacent, long count, long low, long high, double* m)
        where TVector : unmanaged, ISimd<TVector>
    {
        for (; count > 0; count--, from += TVector.Lanes, to += TVector.Lanes)
        {
            Planes<TVector>.Load(from, lanes, adjacent, out TVector r0, out TVector i0);
            Planes<TVector>.Load(from + low, lanes, adjacent, out TVector r1, out TVector i1);
            Planes<TVector>.Load(from + high, lanes, adjacent, out TVector r2, out TVector i2);
            Planes<TVector>.Load(from + high + low, lanes, adjacent, out TVector r3, out TVector i3);
            for (long row = 0; row < 4; row++)
            {
                Planes<TVector>.Product(out TVector real, out TVector imaginary, m, 4 * row, r0, i0);
                Planes<TVector>.AddProduct(ref real, ref imaginary, m, 4 * row + 1, r1, i1);
                Planes<TVector>.AddProduct(ref real, ref imaginary, m, 4 * row + 2, r2, i2);
                Planes<TVector>.AddProduct(ref real, ref imaginary, m, 4 * row + 3, r3, i3);
                Planes<TVector>.Store(to + (row & 1) * low + (row >> 1) * high, lanes, adjacent, real, imaginary);
            }
        }
    }
}
