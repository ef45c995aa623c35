using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Ttn.Numerics.Memory;
using Ttn.Numerics.Simd;
using Ttn.Numerics.Tensors;

namespace Ttn.Numerics.Algebra;

/// <summary>
/// A Hermitian matrix as Q T Q†, with T real and tridiagonal, and Q = H₀ H₁ … a product of reflections H = 1 − τ v v†. It takes
/// the place of LAPACK's zhetrd and zunmtr, which are most of an eigenproblem's time: one pass over the matrix both applies a
/// reflection and prepares the next, and only the eigenvectors that are kept are turned back.
/// </summary>
[SkipLocalsInit]
internal sealed unsafe class Tridiagonal : IDisposable
{
    private readonly int n;

    /// <summary>Doubles from a row's real parts to its imaginary ones.</summary>
    private readonly int width;

    /// <summary>Q without its first row and column, which are those of the identity.</summary>
    private readonly Reflections reflections;

    /// <summary>Reduces a matrix of which only the upper triangle is read.</summary>
    public Tridiagonal(Tensor hermitian)
    {
        n = checked((int)hermitian.Shape[0]);
        width = Padding.RowOf(n);
        (Diagonal, OffDiagonal, reflections) = (new double[n], new double[n], new Reflections(n - 1, n - 1));

        // Each row is its real parts, then its imaginary parts. Five more rows hold the vectors.
        using var planes = Tensor.Zeros([n + 5, width]);
        if (VectorWidth.Current == 512)
            Reduce<Simd512>(hermitian.Data, (double*)planes.Data);
        else if (VectorWidth.Current == 256)
            Reduce<Simd256>(hermitian.Data, (double*)planes.Data);
        else
            Reduce<Simd128>(hermitian.Data, (double*)planes.Data);
    }

    public double[] Diagonal { get; }

    public double[] OffDiagonal { get; }

    /// <summary>Eight clear lanes and eight set ones. A vector read from it masks the lanes up to a matrix's diagonal.</summary>
    private static ReadOnlySpan<long> Masks => [0, 0, 0, 0, 0, 0, 0, 0, -1, -1, -1, -1, -1, -1, -1, -1];

    /// <summary>Multiplies rows by Q†, which turns eigenvectors of T into conjugated eigenvectors of the matrix.</summary>
    public void Restore(Tensor rows)
    {
        Effort.Count(Effort.Product * n * rows.Length);
        if (n > 1)
            reflections.Multiply(rows.Matrix.ColumnRange(1, n - 1).Adjoint, rows.Matrix.ColumnRange(1, n - 1).Adjoint);
    }

    public void Dispose() => reflections.Dispose();

    /// <summary>
    /// Subtracts v w† + w v† from a row, from the vector that holds its diagonal, and adds the row's share of (matrix · next) to
    /// the product: along the row for its own entry, and as the mirrored column for the later ones.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void Sweep<TVector>(double* row, long i, double* v, double* w, double* next, double* product)
        where TVector : unmanaged, ISimd<TVector>
    {
        long width = this.width, end = n;
        TVector vr = TVector.Broadcast(v[i]), vi = TVector.Broadcast(v[width + i]);
        TVector wr = TVector.Broadcast(w[i]), wi = TVector.Broadcast(w[width + i]);
        TVector xr = TVector.Broadcast(next[i]), xi = TVector.Broadcast(next[width + i]);
        TVector sumReal = default, sumImaginary = default;
        long first = i & -TVector.Lanes;
        for (long j = first, k = width + j; j < end; j += TVector.Lanes, k += TVector.Lanes)
        {
            TVector a = *(TVector*)(w + j), b = *(TVector*)(w + k);
            TVector real = TVector.SubtractProduct(TVector.SubtractProduct(*(TVector*)(row + j), vr, a), vi, b);
            TVector imaginary = TVector.SubtractProduct(TVector.AddProduct(*(TVector*)(row + k), vr, b), vi, a);
            (a, b) = (*(TVector*)(v + j), *(TVector*)(v + k));
            *(TVector*)(row + j) = real = TVector.SubtractProduct(TVector.SubtractProduct(real, wr, a), wi, b);
            *(TVector*)(row + k) = imaginary = TVector.SubtractProduct(TVector.AddProduct(imaginary, wr, b), wi, a);
            if (j == first)
            {
                TVector beyond =
                    Unsafe.As<long, TVector>(ref Unsafe.Add(ref MemoryMarshal.GetReference(Masks), (nint)(7 - i + j)));
                (real, imaginary) = (real & beyond, imaginary & beyond);
            }

            Planes<TVector>.AddProduct(
                ref sumReal, ref sumImaginary, real, imaginary, *(TVector*)(next + j), *(TVector*)(next + k));
            *(TVector*)(product + j) = TVector.AddProduct(TVector.AddProduct(*(TVector*)(product + j), real, xr), imaginary, xi);
            *(TVector*)(product + k) =
                TVector.SubtractProduct(TVector.AddProduct(*(TVector*)(product + k), real, xi), imaginary, xr);
        }

        // The sums go to a row of their own: a scalar store into the product would stall the next row's vector load.
        product[2 * width + i] = TVector.Sum(sumReal) + row[i] * next[i];
        product[3 * width + i] = TVector.Sum(sumImaginary) + row[i] * next[width + i];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Reduce<TVector>(Complex* source, double* matrix)
        where TVector : unmanaged, ISimd<TVector>
    {
        long stride = 2 * width;
        for (long i = 0; i < n; i++)
        {
            for (long j = i; j < n; j++)
                (matrix[i * stride + j], matrix[i * stride + width + j]) = (source[i * n + j].Real, source[i * n + j].Imaginary);
        }

        // The reflection (v, w) of the step before is still owed to the rows from k on.
        double* v = matrix + n * stride, w = v + stride, next = w + stride, product = next + stride;
        for (int k = 0; k < n; k++)
        {
            double* row = matrix + k * stride;
            Sweep<TVector>(row, k, v, w, next, product);
            Diagonal[k] = row[k];
            if (k == n - 1)
                break;
            Complex tau = Reflect(row, k, next);
            new Span<double>(product, 4 * width).Clear();
            for (int i = k + 1; i < n; i++)
                Sweep<TVector>(matrix + i * stride, i, v, w, next, product);
            Prepare<TVector>(k, tau, v, w, next, product);
        }
    }

    /// <summary>
    /// Sets v to the next vector, and w = p − ½ τ (p† v) v, where p = τ · matrix · v. Both are zero up to entry k.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Prepare<TVector>(int k, Complex tau, double* v, double* w, double* next, double* product)
        where TVector : unmanaged, ISimd<TVector>
    {
        long first = k & -TVector.Lanes, plane = width / TVector.Lanes;
        TVector overlapReal = default, overlapImaginary = default;
        for (long j = first; j < n; j += TVector.Lanes)
        {
            TVector* sums = (TVector*)(product + j), own = (TVector*)(next + j), p = (TVector*)(w + j);
            TVector real = default, imaginary = default;
            Planes<TVector>.AddProduct(
                ref real, ref imaginary, (double*)&tau, 0, sums[0] + sums[2 * plane], sums[plane] + sums[3 * plane]);
            Planes<TVector>.AddProduct(
                ref overlapReal, ref overlapImaginary, real, default(TVector) - imaginary, own[0], own[plane]);
            (p[0], p[plane]) = (real, imaginary);
        }

        Complex shift = -0.5 * tau * new Complex(TVector.Sum(overlapReal), TVector.Sum(overlapImaginary));
        for (long j = first; j < n; j += TVector.Lanes)
        {
            TVector* own = (TVector*)(next + j), p = (TVector*)(w + j), copy = (TVector*)(v + j);
            Planes<TVector>.AddProduct(ref p[0], ref p[plane], (double*)&shift, 0, own[0], own[plane]);
            (copy[0], copy[plane]) = (own[0], own[plane]);
        }
    }

    /// <summary>
    /// Finds the reflection that turns column k, under the diagonal, into a real multiple of its first unit vector.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Complex Reflect(double* row, int k, double* vector)
    {
        Complex* column = reflections.Vector(k);
        for (long j = k + 1; j < n; j++)
            column[j - 1] = new Complex(row[j], -row[width + j]);
        OffDiagonal[k] = reflections.Reflect(k);
        vector[k] = vector[width + k] = 0;
        for (long j = k + 1; j < n; j++)
            (vector[j], vector[width + j]) = (column[j - 1].Real, column[j - 1].Imaginary);
        return reflections.Tau(k);
    }
}
