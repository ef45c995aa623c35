namespace Ttn.Planning.Plans;

/// <summary>What a <see cref="PilotRace"/> may spend, and why. All seconds are counted ones, of one core.</summary>
internal static class PilotLimits
{
    /// <summary>A job predicted under this runs on the chain: any search would take longer than the job.</summary>
    public const double SecondsWorthSearching = 0.02;

    /// <summary>
    /// A job predicted under this takes the best tree by its bounds: a few launches would cost what they can win.
    /// </summary>
    public const double SecondsWorthRacing = 0.4;

    /// <summary>The chain flies this long whatever it promises, since its first windows say little about the rest.</summary>
    public const double ChainHeadStartSeconds = 0.03;

    /// <summary>A pilot that promises to end within this gets no rival: searching and launching one take about as long.</summary>
    public const double UnrivalledSeconds = 1.5;

    /// <summary>Pilots may spend this share of the predicted work, so a job that they cannot help hardly notices them.</summary>
    public const double ShareOfWork = 0.02;

    /// <summary>Work beyond this counts a quarter: pilots run in one process, however many workers share the job.</summary>
    public const double LongJobSeconds = 10;

    /// <summary>The most for all pilots together, since the bounds may predict years.</summary>
    public const double MostSeconds = 8;

    /// <summary>
    /// A pilot that leads for this long is chosen unfinished: the job itself has checkpoints, progress and workers.
    /// </summary>
    public const double LongestLeadSeconds = 3;

    /// <summary>
    /// With a smaller allowance no survey would reach the end of the circuit, and an unfinished one says nothing.
    /// </summary>
    public const double SecondsWorthSurveying = 0.3;

    /// <summary>A prediction above this says nothing but that the bounds are of no use.</summary>
    public const double HopelessSeconds = 1e4;

    /// <summary>
    /// Circuits with a hidden structure mostly stay under this bond, at which a step costs little beyond its messages.
    /// </summary>
    public const int FirstCap = 32;

    /// <summary>
    /// The second round's cap: the largest power of two at which a node of a chain stays far within a pilot's size.
    /// </summary>
    public const int SecondCap = 128;

    /// <summary>A survey flies to the end, so its cap is one at which even a long circuit is cheap.</summary>
    public const int SurveyCap = 16;

    /// <summary>The search gives its best of each kind of tree first, and those after this many seldom differ in kind.</summary>
    public const int MostEntrants = 4;
}
