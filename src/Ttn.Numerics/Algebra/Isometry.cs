using Ttn.Numerics.Tensors;

namespace Ttn.Numerics.Algebra;

/// <summary>
/// The Q of a QR decomposition, in whatever form was cheapest. It is only ever multiplied by a narrower matrix.
/// </summary>
internal abstract class Isometry : IDisposable
{
    /// <summary>Q · matrix, as a new tensor [rows of Q, columns of the matrix].</summary>
    public abstract Tensor Times(MatrixView matrix);

    public abstract void Dispose();
}

/// <summary>A Q that is stored entry by entry.</summary>
internal sealed class StoredIsometry(Tensor q) : Isometry
{
    public override Tensor Times(MatrixView matrix) => Products.Multiply(q.Matrix, matrix);

    public override void Dispose() => q.Dispose();
}
