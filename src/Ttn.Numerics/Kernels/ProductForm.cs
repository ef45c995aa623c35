namespace Ttn.Numerics.Kernels;

/// <summary>The details of C = Scale · A · diag(Weights) · B (+ C).</summary>
/// <param name="Scale">A real factor.</param>
/// <param name="Accumulate">Whether the product is added to C.</param>
/// <param name="Weights">Factors for the summed index, repeated as often as it needs.</param>
/// <param name="UpperOnly">Entries under the diagonal are not needed, and may be left undefined.</param>
internal readonly record struct ProductForm(
    double Scale, bool Accumulate = false, double[]? Weights = null, bool UpperOnly = false)
{
    public static ProductForm Plain => new(1);
}
