namespace Ttn.Jobs.Answering;

/// <summary>Chooses the next cap from the seconds that the earlier ones took, so that the last run fills the time.</summary>
/// <param name="most">The largest cap allowed.</param>
/// <param name="runsOfLast">How often the last cap has to be run.</param>
internal sealed class CapLadder(int most, int runsOfLast)
{
    /// <summary>A job may take this many times the seconds that were asked for.</summary>
    public const double Tolerance = 1.15;

    /// <summary>The last run aims at this share of the time left, since one that overruns is lost.</summary>
    private const double Aim = 0.9;

    /// <summary>A run that gains less than this factor in the cap is not worth the wait.</summary>
    private const double LeastStep = 1.05;

    private readonly List<(int Cap, double Seconds)> runs = [];

    public int First => Math.Min(4, most);

    public int RunsOfLast => runsOfLast;

    public void Add(int cap, double seconds) => runs.Add((cap, seconds));

    /// <summary>Null if no larger cap fits in the seconds that are left.</summary>
    public int? Next(double left)
    {
        (int cap, double seconds) = runs[^1];

        // Most of the quickest run is messages, which no cap changes. The rest grows by a power that rises towards the cube.
        double fixedPart = 0.8 * runs.Min(run => run.Seconds), growing = seconds - fixedPart;
        double measured = runs.Count < 2 ? 2
            : Math.Log(growing / (runs[^2].Seconds - fixedPart)) / Math.Log((double)cap / runs[^2].Cap);
        double power = Math.Clamp(measured + 0.15, 2, 3.5);
        double reach = Math.Pow(Math.Max(0, Aim * left / runsOfLast - fixedPart) / growing, 1 / power);
        int next = (int)Math.Min(most, cap * (reach > 3 ? 2 : reach));
        return next >= Math.Min(most, LeastStep * cap) && next > cap ? next : null;
    }
}
