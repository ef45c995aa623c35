namespace Ttn.Cluster.Queue;

/// <summary>An unfinished job, as the <see cref="Scheduler"/> sees it.</summary>
internal sealed class Turn
{
    /// <summary>
    /// Whether coordinators keep dying under it. Such jobs run one at a time, which tells the guilty one from the rest.
    /// </summary>
    public bool IsSuspect { get; init; }

    /// <summary>The counted seconds of its longest run so far.</summary>
    public double Expected { get; set; }

    /// <summary>When it was started; null while it waits.</summary>
    public TimeSpan? Since { get; set; }

    public bool IsLong { get; set; }

    /// <summary>Whether it has been told to stop, and has not yet.</summary>
    public bool IsYielding { get; set; }

    /// <summary>How often it has been crowded out.</summary>
    public int Setbacks { get; set; }

    public TimeSpan NotBefore { get; set; }
}

/// <summary>
/// Decides which jobs run. Nobody knows a job's size beforehand, so each starts as soon as there is a place and free memory, and
/// goes back into the queue if it proves long beside too many long ones, or is crowded out. The oldest always runs, and the
/// workers give it the memory first, so no job is starved. It has no clock and no lock of its own.
/// </summary>
internal sealed class Scheduler(SchedulerSettings settings)
{
    /// <summary>A job that was crowded out waits this many times as long as it had run, and twice that the next time.</summary>
    private const double Patience = 4;

    private static readonly TimeSpan ShortestWait = TimeSpan.FromSeconds(0.5);

    private readonly List<Turn> turns = [];

    public void Add(Turn youngest) => turns.Add(youngest);

    /// <summary>The job has ended. Its memory may be what younger ones are waiting for.</summary>
    public void Remove(Turn ended)
    {
        int place = turns.IndexOf(ended);
        turns.RemoveAt(place);
        if (ended.Since is not null)
            turns.Skip(place).ToList().ForEach(turn => turn.NotBefore = default);
    }

    /// <summary>The job has stopped, and waits again.</summary>
    public static void PutBack(Turn turn, TimeSpan now, bool wasCrowdedOut)
    {
        if (wasCrowdedOut)
            turn.NotBefore = now
                + (ShortestWait + Patience * (now - turn.Since!.Value)) * Math.Pow(2, Math.Min(turn.Setbacks++, 10));
        (turn.Since, turn.IsYielding) = (null, false);
    }

    /// <summary>The jobs to start, which count as running from now on, and those to stop.</summary>
    public (List<Turn> Start, List<Turn> Stop) Decide(TimeSpan now, bool hasFreeMemory)
    {
        (List<Turn> start, List<Turn> stop, List<Turn> running) = ([], [], turns.FindAll(turn => turn.Since is not null));
        bool HasPlaceForLong(Turn turn) =>
            turn == turns[0] || running.Count(other => other is { IsLong: true, IsYielding: false }) < settings.LongAtOnce;
        foreach (Turn turn in turns)
        {
            if (turn is { Since: { } since, IsLong: false }
                && Math.Max((now - since).TotalSeconds, turn.Expected) > settings.LongFrom.TotalSeconds)
            {
                (turn.IsYielding, turn.IsLong) = (!HasPlaceForLong(turn), true);
                if (turn.IsYielding)
                    stop.Add(turn);
            }
            else if (turn.Since is null && (turn == turns[0] || (running.Count < settings.AtOnce && hasFreeMemory
                && now >= turn.NotBefore && (!turn.IsLong || HasPlaceForLong(turn))
                && !(turn.IsSuspect && running.Exists(other => other.IsSuspect)))))
            {
                turn.Since = now;
                running.Add(turn);
                start.Add(turn);
            }
        }

        return (start, stop);
    }
}
