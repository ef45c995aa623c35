namespace Ttn.Numerics.Decompositions;

/// <summary>How much of a spectrum is kept.</summary>
/// <param name="MaxRank">The most directions kept.</param>
/// <param name="Cutoff">The largest share of the squared singular values that may be dropped to keep fewer.</param>
internal readonly record struct Truncation(int MaxRank, double Cutoff)
{
    /// <summary>Weights this small are rounding errors of zero, and go even when the cutoff is 0.</summary>
    private const double Rounding = 1e-29;

    /// <summary>How many of the falling weights the cutoff alone would keep; at least one.</summary>
    public int RankByCutoff(ReadOnlySpan<double> weights)
    {
        double allowed = Math.Max(Cutoff, Rounding) * Sum(weights), dropped = 0;
        int rank = weights.Length;
        while (rank > 1 && (dropped += Math.Max(0, weights[rank - 1])) <= allowed)
            rank--;
        return rank;
    }

    public int Rank(ReadOnlySpan<double> weights) => Math.Min(MaxRank, RankByCutoff(weights));

    /// <summary>Smallest first, and without the negative weights that rounding leaves.</summary>
    public static double Sum(ReadOnlySpan<double> weights)
    {
        double sum = 0;
        for (int i = weights.Length - 1; i >= 0; i--)
            sum += Math.Max(0, weights[i]);
        return sum;
    }
}
