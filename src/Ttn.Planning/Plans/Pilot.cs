using Ttn.Planning.Costs;
using Ttn.Planning.Trees;

namespace Ttn.Planning.Plans;

/// <summary>
/// An ordinary run with a small cap, advanced a window at a time to measure real bonds. Until the cap cuts, it computes the very
/// bits that an uncapped run would.
/// </summary>
internal sealed class Pilot : IAsyncDisposable
{
    /// <summary>A pilot's tensors stay under 2^18 entries (4 MB) each, and 2^21 in all.</summary>
    private const double MostNodeBits = 18, MostEntries = 1 << 21;

    /// <summary>Counted seconds for merging a candidate, and for starting and stopping its actors.</summary>
    private const double Launching = 0.01;

    private IPilotRun? run;
    private double recentRate;

    private Pilot(Plan plan) => (Plan, Spent) = (plan, Launching + plan.Tree.NodeCount * Rates.Node);

    public Plan Plan { get; }

    public int Cap => Plan.Truncation.MaxRank;

    /// <summary>The operations that it has got through.</summary>
    public int Reached { get; private set; }

    /// <summary>Whether it has been dropped: it reached its cap when told to stop there, or grew too large.</summary>
    public bool IsOut => run is null;

    public bool IsFinished => !IsOut && Reached == Plan.Circuit.Opening.Count;

    public bool IsFlying => !IsOut && !IsFinished;

    /// <summary>Counted seconds so far.</summary>
    public double Spent { get; private set; }

    /// <summary>Counted seconds still to come, if the rest goes like the last window.</summary>
    public double Remaining => IsOut ? double.PositiveInfinity : recentRate * (Plan.Circuit.Opening.Count - Reached);

    public double Loss => run!.Loss;

    /// <summary>The plan with the largest cap up to <paramref name="cap"/> at which the tree's tensors stay small.</summary>
    public static Plan Capped(Plan plan, int cap)
    {
        cap = Math.Min(cap, plan.Truncation.MaxRank);
        while (cap > 4 && LargestBits(plan.Prediction, cap) > MostNodeBits)
            cap /= 2;
        return plan with { Truncation = plan.Truncation with { MaxRank = cap } };
    }

    public static async Task<Pilot> StartAsync(PilotLauncher launch, Plan plan, int cap, bool stopsAtCap)
    {
        var pilot = new Pilot(Capped(plan, cap));
        if ((pilot.run = await launch(pilot.Plan, stopsAtCap)) is null)
            await pilot.DropOutAsync();
        return pilot;
    }

    public async Task AdvanceAsync()
    {
        double before = run!.Work;
        if (!await run.TryAdvanceAsync())
        {
            await DropOutAsync();
            return;
        }

        (Spent, recentRate, Reached) = (Spent + (run.Work - before), (run.Work - before) / (run.Done - Reached), run.Done);
        if (run.Entries > MostEntries)
            await DisposeAsync();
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

    /// <summary>How far the last window got depends on timing, so it counts as a fixed amount.</summary>
    private ValueTask DropOutAsync()
    {
        Spent += 8 * Rates.Eigen(2 * Cap);
        return DisposeAsync();
    }
}
