using Ttn.Numerics.Algebra;
using Ttn.Numerics.Tensors;

namespace Ttn.Benchmarks;

/// <summary>OpenBLAS's own routines for the work of our kernels, to measure those against. All matrices are row-major.</summary>
internal sealed unsafe class LibraryKernels(OpenBlasLibrary library)
{
    private const int RowMajor = 101, NoTranspose = 111, Upper = 121;

    private readonly nint gemm = library.AddressOf("cblas_zgemm"), herk = library.AddressOf("cblas_zherk");
    private readonly nint hetrd = library.AddressOf("zhetrd_");

    /// <summary>c = a · b, all square.</summary>
    public void Multiply(Tensor a, Tensor b, Tensor c)
    {
        (int n, Complex one, Complex zero) = ((int)a.Shape[0], 1, 0);
        ((delegate* unmanaged<int, int, int, int, int, int, void*, void*, int, void*, int, void*, void*, int, void>)gemm)(
            RowMajor, NoTranspose, NoTranspose, n, n, n, &one, a.Data, n, b.Data, n, &zero, c.Data, n);
    }

    /// <summary>As <see cref="Products.Gram"/>. The routine takes no weights, so it is given a scaled copy.</summary>
    public void Gram(MatrixView matrix, double[] weights)
    {
        (int n, int k) = ((int)matrix.Rows.Count, (int)matrix.Columns.Count);
        using Tensor scaled = Tensor.Rent([n, k]), gram = Tensor.Rent([n, n]);
        matrix.CopyTo(scaled.Matrix, Array.ConvertAll(weights, Math.Sqrt));
        ((delegate* unmanaged<int, int, int, int, int, double, void*, int, double, void*, int, void>)herk)(
            RowMajor, Upper, NoTranspose, n, k, 1, scaled.Data, k, 0, gram.Data, n);
    }

    /// <summary>As <see cref="Tridiagonal"/>, on a copy.</summary>
    public void Reduce(Tensor hermitian)
    {
        const int Block = 64;
        (int n, byte triangle, int info) = ((int)hermitian.Shape[0], (byte)'L', 0);
        int length = Block * n;
        using Tensor copy = Tensor.Rent([n, n], spare: 2 * n), work = Tensor.Rent([Block + 5, n]);
        hermitian.CopyTo(copy);
        ((delegate* unmanaged<void*, void*, void*, void*, void*, void*, void*, void*, void*, void*, nint, void>)hetrd)(
            &triangle, &n, copy.Data, &n, work.Data, work.Data + n, work.Data + 2 * n, work.Data + 3 * n, &length, &info, 1);
    }
}
