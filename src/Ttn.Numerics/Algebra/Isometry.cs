using Ttn.Numerics.Tensors;

namespace Ttn.Numerics.Algebra;

/// <summary>
/// The Q of a QR decomposition, in whatever form was cheapest. It is only ever multiplied by a narrower matrix.
/// </summary>
internal abstract class Isometry : IDisposable
{
    /// <summary>The Q of a matrix that is passed on as it is.</summary>
    public static Isometry Identity { get; } = new NoChange();

    /// <summary>Q · matrix, as a new tensor [rows of Q, columns of the matrix].</summary>
    public abstract Tensor Times(MatrixView matrix);

    public abstract void Dispose();

    private sealed class NoChange : Isometry
    {
        public override Tensor Times(MatrixView matrix) => Tensor.Of(matrix);

        public override void Dispose()
        {
            // It holds nothing.
        }
    }
}

/// <summary>A Q that is stored entry by entry.</summary>
internal sealed class StoredIsometry(Tensor q) : Isometry
{
    public override Tensor Times(MatrixView matrix) => Products.Multiply(q.Matrix, matrix);

    public override void Dispose() => q.Dispose();
}
