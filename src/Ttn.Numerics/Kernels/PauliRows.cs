using System.Numerics;
using System.Runtime.CompilerServices;
using Ttn.Numerics.Tensors;

namespace Ttn.Numerics.Kernels;

/// <summary>
/// A tensor as rows that X^flip Z^sign only exchanges and negates. The lowest bits of the first axis count as part of the row if
/// the string leaves them alone, so that rows are long enough for vectors.
/// </summary>
/// <param name="Count">The number of rows.</param>
/// <param name="Length">The entries of a row.</param>
/// <param name="Flip">The bits of a row's number that the string flips.</param>
/// <param name="Sign">The bits of a row's number that each give a factor of -1.</param>
internal readonly record struct PauliRows(long Count, long Length, long Flip, long Sign)
{
    private const int MostBitsInRow = 6;

    /// <summary>The masks are bits of the tensor's first axis.</summary>
    public static PauliRows Of(Tensor tensor, long flip, long sign)
    {
        if (((flip | sign) & -tensor.Shape[0]) != 0)
            throw new ArgumentException("A factor lies outside the tensor's first axis.", nameof(flip));
        int idle = BitOperations.TrailingZeroCount(flip | sign | tensor.Shape[0] | 1 << MostBitsInRow);
        return new(tensor.Shape[0] >> idle, tensor.Length / tensor.Shape[0] << idle, flip >> idle, sign >> idle);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double SignOf(long row) => 1 - 2 * (Bits.Count(row & Sign) & 1);
}
