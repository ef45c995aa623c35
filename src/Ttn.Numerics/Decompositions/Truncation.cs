namespace Ttn.Numerics.Decompositions;

/// <summary>How much of a spectrum is kept.</summary>
/// <param name="MaxRank">The most directions kept.</param>
/// <param name="Cutoff">The largest share of the squared singular values that may be dropped to keep fewer.</param>
internal readonly record struct Truncation(int MaxRank, double Cutoff)
{
    /// <summary>Weights this small are rounding errors of zero, and go even when the cutoff is 0.</summary>
    private const double Rounding = 1e-29;

    /// <summary>Up to this cutoff the user wants the exact state, and only cuts that save real work are made.</summary>
    public const double Exact = 1e-16;

    /// <summary>A cutoff under this is finer than a second Gram matrix resolves, and takes the SVD.</summary>
    public const double Fine = 1e-20;

    /// <summary>
    /// A bond up to this costs little more than its messages. A faint direction in it is the start of new entanglement: dropped
    /// in every step, it never grows, and the errors add up.
    /// </summary>
    private const int SmallBond = 8;

    /// <summary>Faint weights right after one this large are no tail of the others, but new entanglement too.</summary>
    private const double Cliff = 1e-9;

    /// <summary>
    /// So are weights that fall by this factor from one to the next, even where the cutoff would keep some of them.
    /// </summary>
    private const double Drop = 1e-6;

    /// <summary>
    /// The rounding that thousands of gates leave in a state, and that the quicker decompositions of large bonds leave.
    /// </summary>
    private const double Noise = 1e-26, NoiseOfLarge = 1e-21;

    /// <summary>How many of the falling weights the cutoff alone would keep; at least one.</summary>
    public int RankByCutoff(ReadOnlySpan<double> weights)
    {
        int rank = RankDropping(weights, Math.Max(Cutoff, Rounding)), small = Math.Min(SmallBond, MaxRank);
        if (Cutoff is <= Noise or > Exact)
            return rank;
        return Math.Max(
            EndsAbruptly(weights, rank)
                ? Math.Min((int)Math.Min(2L * rank, MaxRank), RankDropping(weights, Math.Min(Cutoff, NoiseOfLarge)))
                : rank,
            rank < small ? Math.Min(small, RankDropping(weights, Noise)) : rank);
    }

    public int Rank(ReadOnlySpan<double> weights) => Math.Min(MaxRank, RankByCutoff(weights));

    /// <summary>Whether the cut falls in a smooth tail, so that weights far under the cutoff have no say in it.</summary>
    public bool CutsInTail(ReadOnlySpan<double> weights) =>
        RankDropping(weights, Cutoff) is >= SmallBond and int rank && !EndsAbruptly(weights, rank);

    /// <summary>Smallest first, and without the negative weights that rounding leaves.</summary>
    public static double Sum(ReadOnlySpan<double> weights)
    {
        double sum = 0;
        for (int i = weights.Length - 1; i >= 0; i--)
            sum += Math.Max(0, weights[i]);
        return sum;
    }

    private static int RankDropping(ReadOnlySpan<double> weights, double share)
    {
        double allowed = share * Sum(weights), dropped = 0;
        int rank = weights.Length;
        while (rank > 1 && (dropped += Math.Max(0, weights[rank - 1])) <= allowed)
            rank--;
        return rank;
    }

    private bool EndsAbruptly(ReadOnlySpan<double> weights, int rank)
    {
        int strong = 1;
        while (strong < rank && weights[strong] > Cliff * weights[0])
            strong++;
        return rank <= MaxRank && (strong == rank || weights[strong] < Drop * weights[strong - 1]);
    }
}
