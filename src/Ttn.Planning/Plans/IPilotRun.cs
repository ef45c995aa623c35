namespace Ttn.Planning.Plans;

/// <summary>Starts a plan in this process; null if it does not fit the memory.</summary>
internal delegate Task<IPilotRun?> PilotLauncher(Plan plan);

/// <summary>How a pilot's window has gone.</summary>
internal enum Headway
{
    Done,

    /// <summary>A bond has passed the limit. The window can go on with a higher one.</summary>
    Paused,

    /// <summary>The memory has run out, or the program is at fault.</summary>
    Failed,
}

/// <summary>A run as the planner sees it. All that it tells is counted, not timed, and as of the last finished window.</summary>
internal interface IPilotRun : IAsyncDisposable
{
    /// <summary>The operations that it has been handed.</summary>
    int Done { get; }

    /// <summary>Counted seconds of one core.</summary>
    double Work { get; }

    long Entries { get; }

    /// <summary>-ln of the product of the kept weights.</summary>
    double Loss { get; }

    int PeakBond { get; }

    /// <summary>Whether the cap has cut any edge.</summary>
    bool Capped { get; }

    /// <summary>The nodes' tasks in the latest window, finished or not.</summary>
    int WindowTasks { get; }

    (int PeakBond, bool Capped) EdgeAbove(int node);

    /// <summary>Does the next window, or goes on with one that is paused.</summary>
    Task<Headway> AdvanceAsync(int bondLimit);

    /// <summary>Takes one shot through a dynamic circuit. Returns false if it passes either limit, or fails.</summary>
    Task<bool> TryShotAsync(int bondLimit, double workLimit);
}
