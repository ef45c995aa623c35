using System.Runtime.CompilerServices;
using Ttn.Numerics.Simd;
using Ttn.Numerics.Tensors;

namespace Ttn.Numerics.Kernels;

/// <summary>Norms, sums and multiples of complex vectors.</summary>
internal static unsafe class Vectors
{
    /// <summary>Σ |x|².</summary>
    public static double Weight(ReadOnlySpan<Complex> x) => VectorWidth.Current switch
    {
        512 => Weight<Simd512>(x),
        256 => Weight<Simd256>(x),
        _ => Weight<Simd128>(x),
    };

    public static double Weight(Complex x) => x.Real * x.Real + x.Imaginary * x.Imaginary;

    public static double Weight(Tensor tensor) => tensor.SumOverPieces((start, count) => Weight(tensor.Span(start, count))).Real;

    /// <summary>y += factor · x.</summary>
    public static void AddMultiple(Span<Complex> y, Complex factor, ReadOnlySpan<Complex> x)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(y.Length, x.Length);
        fixed (Complex* from = x, to = y)
        {
            if (VectorWidth.Current == 512)
                AddMultiple<Simd512>(to, factor, from, x.Length);
            else if (VectorWidth.Current == 256)
                AddMultiple<Simd256>(to, factor, from, x.Length);
            else
                AddMultiple<Simd128>(to, factor, from, x.Length);
        }
    }

    public static void Scale(Span<Complex> x, Complex factor)
    {
        if (VectorWidth.Current == 512)
            Scale<Simd512>(x, factor);
        else if (VectorWidth.Current == 256)
            Scale<Simd256>(x, factor);
        else
            Scale<Simd128>(x, factor);
    }

    public static void Scale(Tensor tensor, double factor) =>
        tensor.InPieces((start, count) => Scale(tensor.Span(start, count), factor));

    /// <summary>The same as the other overload, within a kernel that has chosen its vectors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddMultiple<TVector>(Complex* y, Complex factor, Complex* x, long length)
        where TVector : unmanaged, ISimd<TVector>
    {
        var multiple = new Pairs<TVector>.Factor(factor);
        long i = 0;
        for (; i + Pairs<TVector>.Count <= length; i += Pairs<TVector>.Count)
            *(TVector*)(y + i) = Pairs<TVector>.AddProduct(*(TVector*)(y + i), multiple, *(TVector*)(x + i));
        for (; i < length; i++)
            y[i] += factor * x[i];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Weight<TVector>(ReadOnlySpan<Complex> x)
        where TVector : unmanaged, ISimd<TVector>
    {
        fixed (Complex* entries = x)
        {
            TVector first = default, second = default;
            long i = 0;
            for (; i + TVector.Lanes <= x.Length; i += TVector.Lanes)
            {
                TVector a = *(TVector*)(entries + i), b = ((TVector*)(entries + i))[1];
                (first, second) = (first + a * a, second + b * b);
            }

            double sum = TVector.Sum(first + second);
            for (; i < x.Length; i++)
                sum += Weight(entries[i]);
            return sum;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Scale<TVector>(Span<Complex> x, Complex factor)
        where TVector : unmanaged, ISimd<TVector>
    {
        fixed (Complex* entries = x)
        {
            var multiple = new Pairs<TVector>.Factor(factor);
            long i = 0;
            for (; i + Pairs<TVector>.Count <= x.Length; i += Pairs<TVector>.Count)
                *(TVector*)(entries + i) = Pairs<TVector>.Product(multiple, *(TVector*)(entries + i));
            for (; i < x.Length; i++)
                entries[i] *= factor;
        }
    }
}
