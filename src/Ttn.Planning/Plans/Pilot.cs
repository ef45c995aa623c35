using Ttn.Planning.Costs;
using Ttn.Planning.Trees;

namespace Ttn.Planning.Plans;

/// <summary>
/// An ordinary run that is advanced a window at a time, to measure how its bonds and its work grow. It pauses where a bond more
/// than doubles within a window, so that it never costs much more than was expected. All seconds are counted ones.
/// </summary>
internal sealed class Pilot : IAsyncDisposable
{
    /// <summary>At its first limit, a pilot's tensors stay under 2^18 entries (4 MB) each.</summary>
    private const double MostNodeBits = 18;

    /// <summary>For merging a candidate, and for starting and stopping its actors.</summary>
    private const double Launching = 0.01;

    /// <summary>The steepest power of the progress at which work is expected to grow.</summary>
    private const double Steepest = 5;

    /// <summary>The state at the end of each window.</summary>
    private readonly List<(int Done, double Work, int Bond)> history = [];

    private readonly int firstLimit;
    private IPilotRun? run;
    private double charged, tolls;
    private int limit, pauses;

    private Pilot(Plan plan)
    {
        (Plan, charged) = (plan, Launching + plan.Tree.NodeCount * Rates.Node);
        limit = firstLimit = SmallBond(plan.Prediction, PilotLimits.FirstLimit);
    }

    public Plan Plan { get; }

    /// <summary>The operations that it has got through.</summary>
    public int Reached => Last.Done;

    public bool IsOut => run is null;

    public bool IsPaused => pauses > 0;

    public bool IsFinished => !IsOut && Reached == Total;

    public bool IsPastHalf => 2 * Reached >= Total;

    public bool IsFlying => !IsOut && !IsFinished;

    public double Spent => charged + Last.Work;

    public long Entries => run!.Entries;

    public double Loss => run!.Loss;

    /// <summary>If the bonds have just burst their limit, what the next window may cost without a pause; else 0.</summary>
    public double Risk { get; private set; }

    /// <summary>What going on with a paused window may cost, with bonds twice as large again; else 0.</summary>
    public double Toll { get; private set; }

    /// <summary>
    /// Seconds still to come, if the rest goes like the recent windows. Bonds seldom shrink, so this is the least.
    /// </summary>
    public double AtLeast => IsOut ? double.PositiveInfinity
        : (Last.Work - Recent.Work) / Math.Max(1, Reached - Recent.Done) * (Total - Reached)
            + Toll * (pauses > 1 ? (Total - Reached) / (double)(run!.Done - Reached) : 1);

    /// <summary>
    /// Seconds still to come, if the work goes on growing as the power of the progress that it has grown as lately.
    /// </summary>
    public double Expected =>
        Math.Max(AtLeast, Math.Min(Extrapolated(at => at.Work, least: 1) - Last.Work, Plan.Prediction.Work));

    /// <summary>
    /// Whether the job's cap cuts, or soon will, with most of the circuit to go. Its fidelity is then what counts.
    /// </summary>
    public bool OutgrowsCap => !IsPastHalf && (run!.Capped
        || (Last.Bond >= firstLimit && Extrapolated(at => at.Bond, least: 0) > 2.0 * Plan.Truncation.MaxRank)
        || (IsPaused && limit >= Plan.Truncation.MaxRank));

    private int Total => Plan.Circuit.Opening.Count;

    private (int Done, double Work, int Bond) Last => history.Count > 0 ? history[^1] : (0, 0, 1);

    /// <summary>The state an eighth of the way back, or at least a window.</summary>
    private (int Done, double Work, int Bond) Recent => Before(Reached - Math.Max(1, Reached / 8));

    /// <summary>The largest bond up to <paramref name="most"/> at which the tree's tensors stay small.</summary>
    public static int SmallBond(Prediction on, int most)
    {
        while (most > 4 && LargestBits(on, most) > MostNodeBits)
            most /= 2;
        return most;
    }

    public static async Task<Pilot> StartAsync(PilotLauncher launch, Plan plan) => new(plan) { run = await launch(plan) };

    public async Task AdvanceAsync()
    {
        charged += Toll;
        switch (await run!.AdvanceAsync(limit))
        {
            case Headway.Done:
                // What the window really took is known now.
                charged -= tolls + Toll;
                Risk = IsPaused ? WindowAt(2 * run.PeakBond) : 0;
                (tolls, Toll, pauses, limit) = (0, 0, 0, Math.Max(firstLimit, 2 * run.PeakBond));
                history.Add((run.Done, run.Work, run.PeakBond));
                break;
            case Headway.Paused:
                double lastWindow = Last.Work - (history.Count > 1 ? history[^2].Work : 0);
                (tolls, pauses, limit) = (tolls + Toll, pauses + 1, (int)Math.Min(2L * limit, int.MaxValue));
                Toll = Math.Max(pauses > 1 ? 8 * Toll : 4 * lastWindow, WindowAt(limit));
                break;
            default:
                await DisposeAsync();
                break;
        }
    }

    /// <summary>The largest bond of each edge that the cap has not cut; <paramref name="ifCut"/> for the others.</summary>
    public int[] Bonds(int ifCut) =>
        [.. Enumerable.Range(0, Plan.Tree.NodeCount).Select(run!.EdgeAbove).Select(edge => edge.Capped ? ifCut : edge.PeakBond)];

    /// <summary>Hands over the run, which the pilot then no longer ends.</summary>
    public IPilotRun Release()
    {
        (IPilotRun released, run) = (run!, null);
        return released;
    }

    public ValueTask DisposeAsync() => IsOut ? default : Release().DisposeAsync();

    private static double LargestBits(Prediction on, int cap)
    {
        double[] bits = new double[on.Tree.NodeCount];
        double largest = 0;
        for (int node = bits.Length - 1; node >= Tree.Root; node--)
        {
            double bond = Math.Min(on.BondBits[node], Math.Log2(cap));
            largest = Math.Max(largest, bits[node] + bond + on.Tree.Qubits(node).Count);
            if (node != Tree.Root)
                bits[on.Tree.Parent(node)] += bond;
        }

        return largest;
    }

    /// <summary>A window in which an eighth of the tasks meet the largest tensor that this bond allows.</summary>
    private double WindowAt(int bond) =>
        run!.WindowTasks * (Rates.Eigen(bond) + 4 * Rates.Product * bond * Rates.Size(LargestBits(Plan.Prediction, bond))) / 8;

    private (int Done, double Work, int Bond) Before(int done)
    {
        int index = history.FindLastIndex(at => at.Done <= done);
        return index < 0 ? (0, 0, 1) : history[index];
    }

    /// <summary>
    /// A quantity at the end of the circuit, by the power of the progress at which it grew over the second half so far.
    /// </summary>
    private double Extrapolated(Func<(int Done, double Work, int Bond), double> quantity, double least)
    {
        (int Done, double Work, int Bond) half = Before(Reached / 2);
        double power = half.Done == 0 ? least : Math.Log(quantity(Last) / quantity(half)) / Math.Log((double)Reached / half.Done);
        return quantity(Last) * Math.Pow((double)Total / Math.Max(1, Reached), Math.Clamp(power, least, Steepest));
    }
}
