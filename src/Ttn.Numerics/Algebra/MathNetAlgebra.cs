using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;
using Ttn.Numerics.Tensors;

namespace Ttn.Numerics.Algebra;

/// <summary>Linear algebra on MathNet's managed code: slower than OpenBLAS, but there on every machine.</summary>
internal class MathNetAlgebra : LinearAlgebra
{
    static MathNetAlgebra()
    {
        Control.UseManaged();
        Control.MaxDegreeOfParallelism = 1;
    }

    public override string Name => "mathnet";

    public override (Tensor R, Tensor Inverse)? Cholesky(Tensor hermitian)
    {
        try
        {
            Matrix<Complex> r = FromUpper(hermitian).Cholesky().Factor.ConjugateTranspose();
            return (Export(r), Export(r.Inverse()));
        }
        catch (ArgumentException)
        {
            // MathNet's only way to say that the matrix is not positive definite.
            return null;
        }
    }

    protected override Isometry QrOfTall(MatrixView matrix, MatrixView r)
    {
        QR<Complex> qr = Import(matrix).QR(QRMethod.Thin);
        using Tensor upper = Export(qr.R);
        upper.Matrix.CopyTo(r);
        return new StoredIsometry(Export(qr.Q));
    }

    protected override Spectrum? TryLeftSingular(MatrixView matrix)
    {
        // MathNet forms both unitary factors in full, so a tall matrix is first made square.
        Matrix<Complex> a = Import(matrix);
        QR<Complex>? tall = a.RowCount > a.ColumnCount ? a.QR(QRMethod.Thin) : null;
        if (IfItConverges(() => (tall?.R ?? a).Svd()) is not { } svd || !svd.U.ForAll(Complex.IsFinite))
            return null;
        return new Spectrum(
            [.. svd.S.Select(value => value.Real)], Export((tall is null ? svd.U : tall.Q * svd.U).ConjugateTranspose()));
    }

    private static T? IfItConverges<T>(Func<T> decompose)
        where T : class
    {
        try
        {
            return decompose();
        }
        catch (NonConvergenceException)
        {
            return null;
        }
    }

    private static Matrix<Complex> Import(MatrixView view)
    {
        using var columns = Tensor.Of(view.Transposed);
        return Matrix<Complex>.Build.Dense(checked((int)view.Rows.Count), checked((int)view.Columns.Count), columns.ToArray());
    }

    private static Matrix<Complex> FromUpper(Tensor hermitian)
    {
        int n = checked((int)hermitian.Shape[0]);
        MatrixView view = hermitian.Matrix;
        return Matrix<Complex>.Build.Dense(
            n, n, (i, j) => i == j ? view[i, i].Real : i < j ? view[i, j] : Complex.Conjugate(view[j, i]));
    }

    private static Tensor Export(Matrix<Complex> matrix) =>
        Tensor.Of([matrix.RowCount, matrix.ColumnCount], matrix.ToRowMajorArray());
}
