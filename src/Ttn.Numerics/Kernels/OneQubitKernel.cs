using System.Runtime.CompilerServices;
using Ttn.Numerics.Memory;
using Ttn.Numerics.Simd;
using Ttn.Numerics.Tensors;

namespace Ttn.Numerics.Kernels;

/// <summary>
/// Applies one operator on one bit, from a tensor to another or in place. For so little arithmetic, copying the tensor into the
/// sheets of a <see cref="GatePass{TVector}"/> would take longer than the gate.
/// </summary>
internal static unsafe class OneQubitKernel
{
    private const int PieceEntries = 1 << 15;

    public static bool Suits(BitOperator gate) => gate is { Targets.Length: 1, ControlMask: 0 };

    public static void Apply(Tensor source, BitOperator gate, Tensor target)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(target.Length, source.Length);
        ArgumentOutOfRangeException.ThrowIfNotEqual(gate.Matrix.Length, 4);
        if (1L << gate.Targets[0] >= source.Shape[0])
            throw new ArgumentException("A target lies outside the tensor's first axis.", nameof(gate));
        long run = source.Length / source.Shape[0] << gate.Targets[0], pairs = source.Length / 2;
        if (pairs <= PieceEntries)
            Apply(source.Data, target.Data, 0, pairs, run, gate.Matrix);
        else
            InPieces(source, target, run, gate.Matrix);
    }

    private static void InPieces(Tensor source, Tensor target, long run, Complex[] matrix)
    {
        long pairs = source.Length / 2;
        Workspace.ForEach((int)((pairs + PieceEntries - 1) / PieceEntries), piece =>
            Apply(source.Data, target.Data, (long)piece * PieceEntries, Math.Min(pairs, (piece + 1L) * PieceEntries), run, matrix));
    }

    private static void Apply(Complex* from, Complex* to, long first, long end, long run, Complex[] matrix)
    {
        if (VectorWidth.Current == 512)
            Apply<Simd512>(from, to, first, end, run, matrix);
        else if (VectorWidth.Current == 256)
            Apply<Simd256>(from, to, first, end, run, matrix);
        else
            Apply<Simd128>(from, to, first, end, run, matrix);
    }

    /// <summary>For some pairs of entries. The two of a pair lie <paramref name="run"/> apart, and that many pairs lie in a row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Apply<TVector>(Complex* from, Complex* to, long first, long end, long run, Complex[] matrix)
        where TVector : unmanaged, ISimd<TVector>
    {
        Pairs<TVector>.Factor a = new(matrix[0]), b = new(matrix[1]), c = new(matrix[2]), d = new(matrix[3]);
        for (long skipped = first / run * run; first < end; skipped += run)
        {
            long at = skipped + first, stop = skipped + (first = Math.Min(end, skipped + run));
            for (; at + Pairs<TVector>.Count <= stop; at += Pairs<TVector>.Count)
            {
                TVector x = *(TVector*)(from + at), y = *(TVector*)(from + at + run);
                *(TVector*)(to + at) = Pairs<TVector>.AddProduct(Pairs<TVector>.Product(a, x), b, y);
                *(TVector*)(to + at + run) = Pairs<TVector>.AddProduct(Pairs<TVector>.Product(c, x), d, y);
            }

            for (; at < stop; at++)
            {
                Complex x = from[at], y = from[at + run];
                (to[at], to[at + run]) = (matrix[0] * x + matrix[1] * y, matrix[2] * x + matrix[3] * y);
            }
        }
    }
}
