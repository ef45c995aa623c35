using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Ttn.Numerics.Memory;
using Ttn.Numerics.Tensors;

namespace Ttn.Numerics.Kernels;

/// <summary>Applies a rotation about a Pauli string inside a node: in place, and in one pass however long the string.</summary>
internal static unsafe class RotationKernel
{
    private const int PieceEntries = 1 << 15;

    /// <summary>tensor = (still + turned · X^flip Z^sign) tensor, the masks being bits of the first axis.</summary>
    public static void Apply(Tensor tensor, long flip, long sign, Complex still, Complex turned)
    {
        if (((flip | sign) & -tensor.Shape[0]) != 0)
            throw new ArgumentException("A factor lies outside the tensor's first axis.", nameof(flip));
        Effort.Count(2 * Effort.Entry * tensor.Length);
        long inner = tensor.Length / tensor.Shape[0], pairs = flip == 0 ? tensor.Shape[0] : tensor.Shape[0] / 2;
        long piece = Math.Max(1, PieceEntries / inner);
        Workspace.ForEach((int)((pairs + piece - 1) / piece), i =>
            Rotate(tensor.Data, (i * piece, Math.Min(pairs, (i + 1) * piece)), inner, flip, sign, still, turned));
    }

    /// <summary>Pairs are numbered by their member in which the highest flipped bit is 0, with that bit taken out.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Rotate(
        Complex* data, (long First, long End) pairs, long inner, long flip, long sign, Complex still, Complex turned)
    {
        long low = flip == 0 ? -1 : (1L << BitOperations.Log2((ulong)flip)) - 1;
        Vector128<double> stillReal = Vector128.Create(still.Real), turnedReal = Vector128.Create(turned.Real);
        var stillImaginary = Vector128.Create(-still.Imaginary, still.Imaginary);
        var turnedImaginary = Vector128.Create(-turned.Imaginary, turned.Imaginary);
        double across = 1 - 2 * (Bits.Count(flip & sign) & 1);
        for (long pair = pairs.First; pair < pairs.End; pair++)
        {
            long index = (pair & ~low) << 1 | pair & low;
            double own = 1 - 2 * (Bits.Count(index & sign) & 1), other = own * across;
            double* first = (double*)(data + index * inner), second = (double*)(data + (index ^ flip) * inner);
            for (long i = 0; i < 2 * inner; i += 2)
            {
                Vector128<double> x = Vector128.Load(first + i), y = Vector128.Load(second + i);
                Vector128<double> xSwapped = Vector128.Shuffle(x, Vector128.Create(1, 0L));
                Vector128<double> ySwapped = Vector128.Shuffle(y, Vector128.Create(1, 0L));
                (stillReal * x + stillImaginary * xSwapped + other * (turnedReal * y + turnedImaginary * ySwapped))
                    .Store(first + i);
                (stillReal * y + stillImaginary * ySwapped + own * (turnedReal * x + turnedImaginary * xSwapped))
                    .Store(second + i);
            }
        }
    }
}
