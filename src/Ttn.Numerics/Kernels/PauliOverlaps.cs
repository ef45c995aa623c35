using System.Numerics;
using System.Runtime.CompilerServices;
using Ttn.Numerics.Tensors;

namespace Ttn.Numerics.Kernels;

/// <summary>
/// <see cref="WeightedOverlaps.Pauli(Tensor, Tensor, long, long, double[])"/> of a tensor with itself, for many strings. The
/// values of its first index that have no weight are found once and passed over, which in a molecule's state is nearly all of
/// them.
/// </summary>
internal sealed unsafe class PauliOverlaps
{
    /// <summary>Even 2^30 rows of this weight change no value by more than 1e-12.</summary>
    private const double Nothing = 1e-33;

    private const int StringsWorthListing = 8, MostListed = 1 << 22;

    private readonly Tensor tensor;
    private readonly double[] weights;

    /// <summary>The rows that have weight; null if they are too many, or the strings too few, for a list to pay.</summary>
    private readonly long[]? rows;

    public PauliOverlaps(Tensor tensor, double[] weights, int strings)
    {
        (this.tensor, this.weights) = (tensor, weights);
        long inner = tensor.Length / tensor.Shape[0];
        if (strings < StringsWorthListing || inner > int.MaxValue)
            return;
        List<long> listed = [];
        for (long row = 0; row < tensor.Shape[0] && listed.Count <= MostListed; row++)
        {
            if (Vectors.Weight(tensor.Span(row * inner, (int)inner)) > Nothing)
                listed.Add(row);
        }

        rows = listed.Count <= MostListed ? [.. listed] : null;
    }

    /// <summary>For strings that flip the same bits, and so share the products of the entries.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Complex[] Of(long flip, long[] signs)
    {
        if (rows is null)
            return Array.ConvertAll(signs, sign => WeightedOverlaps.Pauli(tensor, tensor, flip, sign, weights));
        var overlaps = new Complex[signs.Length];
        long inner = tensor.Length / tensor.Shape[0];
        foreach (long row in rows)
        {
            Complex* bra = tensor.Data + (row ^ flip) * inner, ket = tensor.Data + row * inner;
            Complex product = 0;
            for (int i = 0, w = 0; i < inner; i++, w = w + 1 == weights.Length ? 0 : w + 1)
                product += Complex.Conjugate(bra[i]) * ket[i] * weights[w];
            for (int i = 0; i < signs.Length && Vectors.Weight(product) > Nothing * Nothing; i++)
                overlaps[i] += product * (1 - 2 * (BitOperations.PopCount((ulong)(row & signs[i])) & 1));
        }

        return overlaps;
    }
}
