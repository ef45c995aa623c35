using Ttn.Numerics.Decompositions;

namespace Ttn.Jobs.Accuracy;

/// <summary>
/// Two runs of one circuit on one tree, which cut differently. The product of the kept weights assumes that the losses of all
/// cuts are orthogonal. In time evolution they point the same way, and add up to far more. How far the two states lie apart,
/// against what their products claim, measures that factor. A loss is -ln of a fidelity.
/// </summary>
/// <param name="Loss">Of the run that counts, by its kept product.</param>
/// <param name="OtherLoss">Of the other run, likewise.</param>
/// <param name="Overlap">The squared overlap of the two states.</param>
internal readonly record struct Comparison(double Loss, double OtherLoss, double Overlap)
{
    /// <summary>Under this fidelity the formula can be too high, and the kept product may overrule it.</summary>
    public const double Reliable = 0.6;

    /// <summary>
    /// Up to this bond a finer run is affordable. A cutoff that lets bonds grow further has not blinded itself.
    /// </summary>
    public const int MostForFiner = 32;

    /// <summary>An infidelity under this is not worth a second run.</summary>
    private const double Noticeable = 1e-6;

    /// <summary>If the two products differ by less than this share, their difference says nothing.</summary>
    private const double LeastGap = 0.25;

    /// <summary>
    /// The other run's cutoff is at least ten times as large. Bonds grow slowly as a cutoff falls, so from a fine one it takes a
    /// longer step to save work: to this power of it.
    /// </summary>
    private const double CutoffStep = 10, CutoffPower = 0.8;

    public double Fidelity
    {
        get
        {
            double gap = Math.Max(Math.Abs(OtherLoss - Loss), LeastGap * Loss), apart = -Math.Log(Math.Min(1, Overlap));

            // Two runs that have lost the same show no distance, however much that was.
            double measured = Math.Exp(-Loss * (gap > LeastGap * Loss ? apart / gap : Math.Max(1, apart / gap)));
            return measured < Reliable ? Math.Min(measured, Math.Exp(-Loss)) : measured;
        }
    }

    /// <summary>
    /// Whether a coarser cutoff has failed to show the loss. Either both runs dropped all new entanglement and so agree, or the
    /// coarser is so far off that its distance no longer grows with its loss.
    /// </summary>
    public bool IsBlind => Math.Abs(OtherLoss - Loss) <= Loss || Overlap < 0.5;

    /// <summary>If the other run is a finer one, which lets the entanglement grow, it stands in for the exact state.</summary>
    public double FidelityAgainstFiner => Math.Min(Math.Exp(-Loss), Overlap * Math.Exp(-OtherLoss));

    /// <summary>Whether the loss could matter: at worst, that of n operations adds up to n times what the product says.</summary>
    public static bool IsCalledFor(double loss, long operations) => loss * operations > Noticeable;

    /// <summary>
    /// How the other run cuts: more coarsely by whatever did the cutting, or more finely if nothing is coarser.
    /// </summary>
    public static Truncation OtherThan(Truncation own, bool capped)
    {
        if (capped)
            return own with { MaxRank = own.MaxRank > 1 ? own.MaxRank / 2 : 2 };
        double coarser = Math.Max(CutoffStep * own.Cutoff, Math.Pow(own.Cutoff, CutoffPower));
        return own with { Cutoff = coarser < 0.5 ? coarser : own.Cutoff / CutoffStep };
    }

    /// <summary>How a finer run cuts than one whose bonds a cutoff has held to this.</summary>
    public static Truncation FinerThan(Truncation own, int bond) => new(Math.Max(2 * bond, 8), own.Cutoff * 1e-6);
}
