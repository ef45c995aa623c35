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

    /// <summary>About what a search takes. A pause that costs more to get past is worth a search first.</summary>
    public const double SecondsOfSearch = 0.15;

    /// <summary>The chain flies this long whatever it promises, since its first windows say little about the rest.</summary>
    public const double ChainHeadStartSeconds = 0.03;

    /// <summary>A pilot that promises to end within this gets no rival: searching and launching one take about as long.</summary>
    public const double UnrivalledSeconds = 1.5;

    /// <summary>Pilots may spend this share of the expected work, so a job that they cannot help hardly notices.</summary>
    public const double ShareOfWork = 0.04;

    /// <summary>
    /// Bonds often grow in a burst and then level off, so a leader flies this long before its growth condemns it.
    /// </summary>
    public const double SecondsOfDoubt = 0.75;

    /// <summary>
    /// A state vector keeps all cores busy and sends nothing, so a counted second of it passes this much sooner.
    /// </summary>
    public const double StateVectorLead = 3;

    /// <summary>A rival that promises to need only this share of the leader's work flies on beyond that allowance.</summary>
    public const double FarCheaper = 1.0 / 32;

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

    /// <summary>Bonds that have this share of the bits that their bounds allow show no structure.</summary>
    public const double NearlyAtBounds = 0.95;

    /// <summary>A prediction above this says nothing but that the bounds are of no use.</summary>
    public const double HopelessSeconds = 1e4;

    /// <summary>
    /// Circuits with a hidden structure mostly stay under this bond, at which a step costs little beyond its messages.
    /// </summary>
    public const int FirstLimit = 32;

    /// <summary>
    /// A leader with more entries than this (32 MB) is chosen too, as the process that plans may have little memory.
    /// </summary>
    public const long MostEntries = 1 << 21;

    /// <summary>A survey flies to the end, so its cap is one at which even a long circuit is cheap.</summary>
    public const int SurveyCap = 16;

    /// <summary>What pilots that will not be the run may spend, if the run is expected to take so long.</summary>
    public static double Allowance(double work) =>
        Math.Min(ShareOfWork * Math.Min(work, LongJobSeconds + work / 4), MostSeconds);
}
