using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Ttn.Numerics.Tensors;

namespace Ttn.Numerics.Kernels;

/// <summary>Operations on tensors whose first axis counts shots, each of which has operands of its own.</summary>
internal static unsafe class ShotKernels
{
    /// <summary>result[s, .., 0, ..] = Σ_j vectors[s, j] · tensor[s, .., j, ..].</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Tensor Contract(Tensor tensor, int axis, Tensor vectors)
    {
        long[] shape = [.. tensor.Shape];
        int bond = (int)shape[axis], after = checked((int)Tensor.Product(shape.AsSpan(axis + 1)));
        ArgumentOutOfRangeException.ThrowIfNotEqual(vectors.Length, shape[0] * bond);
        long before = Tensor.Product(shape.AsSpan(1, axis - 1));
        shape[axis] = 1;
        var result = Tensor.Rent(shape);
        Complex* from = tensor.Data, to = result.Data, factors = vectors.Data;
        for (long shot = 0; shot < shape[0]; shot++, factors += bond)
        {
            for (long row = 0; row < before; row++, from += (long)bond * after, to += after)
            {
                if (after == 1)
                    *to = Dot(factors, from, bond);
                else
                    Combine(factors, from, bond, after, to);
            }
        }

        return result;
    }

    public static void CopyRow(Tensor source, long sourceRow, Tensor target, long targetRow)
    {
        int length = checked((int)(source.Length / source.Shape[0]));
        source.Span(sourceRow * length, length).CopyTo(target.Span(targetRow * length, length));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Complex Dot(Complex* x, Complex* y, int length)
    {
        Vector256<double> straight = default, crossed = default;
        int i = 0;
        for (; i + 2 <= length; i += 2)
        {
            Vector256<double> a = Vector256.Load((double*)(x + i)), b = Vector256.Load((double*)(y + i));
            (straight, crossed) = (straight + a * b, crossed + a * Vector256.Shuffle(b, Vector256.Create(1, 0, 3, 2L)));
        }

        var sum = new Complex(straight[0] - straight[1] + (straight[2] - straight[3]), Vector256.Sum(crossed));
        return i < length ? sum + x[i] * y[i] : sum;
    }

    /// <summary>target = Σ_j factors[j] · rows[j, ..].</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Combine(Complex* factors, Complex* rows, int count, int length, Complex* target)
    {
        var sum = new Span<Complex>(target, length);
        sum.Clear();
        for (int j = 0; j < count; j++)
            Vectors.AddMultiple(sum, factors[j], new ReadOnlySpan<Complex>(rows + (long)j * length, length));
    }
}
