namespace Ttn.Planning.Plans;

/// <summary>Starts a plan in this process; null if it does not fit the memory.</summary>
/// <param name="plan">The plan.</param>
/// <param name="stopsAtCap">Whether the run fails at the first cut that the cap makes.</param>
internal delegate Task<IPilotRun?> PilotLauncher(Plan plan, bool stopsAtCap);

/// <summary>A run as the planner sees it. All that it tells is counted, not timed.</summary>
internal interface IPilotRun : IAsyncDisposable
{
    /// <summary>The operations of the opening that have been applied.</summary>
    int Done { get; }

    /// <summary>Counted seconds of one core so far.</summary>
    double Work { get; }

    long Entries { get; }

    /// <summary>-ln of the product of the weights kept.</summary>
    double Loss { get; }

    /// <summary>The largest that the bond above a node has been, and whether the cap has cut it.</summary>
    (int PeakBond, bool Capped) EdgeAbove(int node);

    /// <summary>Applies the next window of operations. False if it failed at the cap or the memory budget.</summary>
    Task<bool> TryAdvanceAsync();

    /// <summary>Takes one shot through the whole circuit. False if it failed, or counted more work than the limit.</summary>
    Task<bool> TryShotAsync(double limit);
}
