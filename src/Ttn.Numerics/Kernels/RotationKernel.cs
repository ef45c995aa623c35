using System.Numerics;
using System.Runtime.CompilerServices;
using Ttn.Numerics.Memory;
using Ttn.Numerics.Simd;
using Ttn.Numerics.Tensors;

namespace Ttn.Numerics.Kernels;

/// <summary>Applies a rotation about a Pauli string inside a node: in place, and in one pass however long the string.</summary>
internal static unsafe class RotationKernel
{
    private const int PieceEntries = 1 << 15;

    /// <summary>tensor = (still + turned · X^flip Z^sign) tensor, the masks being bits of the first axis.</summary>
    public static void Apply(Tensor tensor, long flip, long sign, Complex still, Complex turned)
    {
        var rows = PauliRows.Of(tensor, flip, sign);
        Effort.Count(2 * Effort.Entry * tensor.Length);
        long pairs = flip == 0 ? rows.Count : rows.Count / 2, piece = Math.Max(1, PieceEntries / rows.Length);
        Workspace.ForEach((int)((pairs + piece - 1) / piece), i =>
        {
            (long, long) own = (i * piece, Math.Min(pairs, (i + 1) * piece));
            if (VectorWidth.Dividing(rows.Length) == 512)
                Rotate<Simd512>(tensor.Data, own, rows, still, turned);
            else if (VectorWidth.Dividing(rows.Length) == 256)
                Rotate<Simd256>(tensor.Data, own, rows, still, turned);
            else
                Rotate<Simd128>(tensor.Data, own, rows, still, turned);
        });
    }

    /// <summary>
    /// Pairs of rows are numbered by their member in which the highest flipped bit is 0, with that bit taken out.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Rotate<TVector>(
        Complex* data, (long First, long End) pairs, PauliRows rows, Complex still, Complex turned)
        where TVector : unmanaged, ISimd<TVector>
    {
        long low = rows.Flip == 0 ? -1 : (1L << BitOperations.Log2((ulong)rows.Flip)) - 1;
        Pairs<TVector>.Factor same = new(still), crossed = new(turned);
        TVector across = TVector.Broadcast(rows.SignOf(rows.Flip));
        for (long pair = pairs.First; pair < pairs.End; pair++)
        {
            long row = (pair & ~low) << 1 | pair & low;
            TVector own = TVector.Broadcast(rows.SignOf(row)), other = own * across;
            TVector* first = (TVector*)(data + row * rows.Length), second = (TVector*)(data + (row ^ rows.Flip) * rows.Length);
            for (TVector* end = (TVector*)(data + (row + 1) * rows.Length); first < end; first++, second++)
            {
                TVector x = *first, y = *second;
                *first = Pairs<TVector>.AddProduct(Pairs<TVector>.Product(same, x), crossed, other * y);
                *second = Pairs<TVector>.AddProduct(Pairs<TVector>.Product(same, y), crossed, own * x);
            }
        }
    }
}
