using System.Runtime.CompilerServices;
using Ttn.Numerics.Simd;
using Ttn.Numerics.Tensors;

namespace Ttn.Numerics.Kernels;

/// <summary>Operations on tensors whose first axis counts shots, each of which has operands of its own.</summary>
internal static unsafe class ShotKernels
{
    /// <summary>result[s, .., 0, ..] = Σ_j vectors[s, j] · tensor[s, .., j, ..].</summary>
    public static Tensor Contract(Tensor tensor, int axis, Tensor vectors) => VectorWidth.Current switch
    {
        512 => Contract<Simd512>(tensor, axis, vectors),
        256 => Contract<Simd256>(tensor, axis, vectors),
        _ => Contract<Simd128>(tensor, axis, vectors),
    };

    public static void CopyRow(Tensor source, long sourceRow, Tensor target, long targetRow)
    {
        int length = checked((int)(source.Length / source.Shape[0]));
        source.Span(sourceRow * length, length).CopyTo(target.Span(targetRow * length, length));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Tensor Contract<TVector>(Tensor tensor, int axis, Tensor vectors)
        where TVector : unmanaged, ISimd<TVector>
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
                    *to = Dot<TVector>(factors, from, bond);
                else
                    Combine<TVector>(factors, from, bond, after, to);
            }
        }

        return result;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Complex Dot<TVector>(Complex* x, Complex* y, int length)
        where TVector : unmanaged, ISimd<TVector>
    {
        TVector straight = default, crossed = default;
        long i = 0;
        for (; i + Pairs<TVector>.Count <= length; i += Pairs<TVector>.Count)
        {
            TVector a = *(TVector*)(x + i), b = *(TVector*)(y + i);
            (straight, crossed) = (straight + a * b, crossed + a * TVector.SwapPairs(b));
        }

        var sum = new Complex(Pairs<TVector>.AlternatingSum(straight), TVector.Sum(crossed));
        for (; i < length; i++)
            sum += x[i] * y[i];
        return sum;
    }

    /// <summary>target = Σ_j factors[j] · rows[j, ..].</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Combine<TVector>(Complex* factors, Complex* rows, int count, int length, Complex* target)
        where TVector : unmanaged, ISimd<TVector>
    {
        new Span<Complex>(target, length).Clear();
        for (int j = 0; j < count; j++)
            Vectors.AddMultiple<TVector>(target, factors[j], rows + (long)j * length, length);
    }
}
