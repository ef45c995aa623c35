using Ttn.Circuits.Simplification;
using Ttn.Engine.Conducting;
using Ttn.Engine.Hosting;
using Ttn.Numerics.Memory;
using Ttn.Planning.Costs;
using Ttn.Planning.Trees;

namespace Ttn.Engine.Piloting;

/// <summary>
/// An ordinary run with a small cap, in this process, advanced a window at a time to measure real bonds. All that is decided
/// from it is counted, not timed. Until the cap cuts, it computes the very bits that an uncapped run would.
/// </summary>
internal sealed class Pilot : IAsyncDisposable
{
    /// <summary>A pilot's tensors stay under 2^18 entries (4 MB) each, and 2^21 in all.</summary>
    private const double MostNodeBits = 18, MostEntries = 1 << 21;

    /// <summary>Counted seconds for merging a candidate, and for starting and stopping its actors.</summary>
    private const double Launching = 0.01;

    private Simulation? simulation;
    private double recentRate;

    private Pilot(Prediction plan, int cap) => (Plan, Cap) = (plan, cap);

    public Prediction Plan { get; }

    public Tree Tree => Plan.Tree;

    /// <summary>The operations that it has got through.</summary>
    public int Reached { get; private set; }

    public int Cap { get; }

    /// <summary>Whether it has been dropped: it reached its cap when told to stop there, or grew too large.</summary>
    public bool IsOut => simulation is null;

    public bool IsFinished => simulation is { } live && live.Done == live.Total;

    /// <summary>Counted seconds so far.</summary>
    public double Spent { get; private set; }

    /// <summary>Counted seconds still to come, if the rest goes like the last window.</summary>
    public double Remaining => simulation is { } live ? recentRate * (live.Total - live.Done) : double.PositiveInfinity;

    public Ledger Ledger => simulation!.Conductor.Ledger;

    /// <summary>The settings with the largest cap up to <paramref name="cap"/> at which the tree's tensors stay small.</summary>
    public static RunSettings Capped(RunSettings settings, Prediction plan, int cap)
    {
        cap = Math.Min(cap, settings.Truncation.MaxRank);
        while (cap > 4 && LargestBits(plan, cap) > MostNodeBits)
            cap /= 2;
        return settings with { Truncation = settings.Truncation with { MaxRank = cap } };
    }

    public static async Task<Pilot> StartAsync(
        INodeHost host, SimplifiedCircuit circuit, Prediction plan, RunSettings settings, int cap, bool stopsAtCap, CancellationToken cancellation)
    {
        settings = Capped(settings, plan, cap);
        var pilot = new Pilot(plan, settings.Truncation.MaxRank) { Spent = Launching + plan.Tree.NodeCount * Rates.Node };
        IRunLink link = await LocalRun.OpenAsync(host, plan.Tree.NodeCount, stopsAtCap, cancellation);
        await pilot.GuardAsync(
            async () => pilot.simulation = await Simulation.StartAsync(link, circuit, plan, settings, cancellation));
        return pilot;
    }

    public Task AdvanceAsync() => GuardAsync(async () =>
    {
        (int done, double work) = (simulation!.Done, Ledger.Work);
        await simulation.SendWindowAsync();
        await simulation.Conductor.FlushAsync();
        Spent += Ledger.Work - work;
        recentRate = (Ledger.Work - work) / (simulation.Done - done);
        Reached = simulation.Done;
        if (Ledger.Entries > MostEntries)
            await DisposeAsync();
    });

    /// <summary>The largest bond of each edge that the cap has not cut; <paramref name="ifCut"/> for the others.</summary>
    public int[] Bonds(int ifCut) =>
        [.. Enumerable.Range(0, Tree.NodeCount).Select(node => Ledger[node].Capped ? ifCut : Ledger[node].PeakBond)];

    /// <summary>Hands over the run, which the pilot then no longer ends.</summary>
    public Simulation Release()
    {
        (Simulation released, simulation) = (simulation!, null);
        return released;
    }

    public ValueTask DisposeAsync()
    {
        if (simulation is null)
            return default;
        Serilog.Log.Debug(
            "A pilot on {Nodes} nodes with cap {Cap} ended at gate {Done} of {Total}, after {Spent:F3} counted seconds",
            Tree.NodeCount, Cap, Reached, simulation.Total, Spent);
        return Release().DisposeAsync();
    }

    private static double LargestBits(Prediction plan, int cap)
    {
        double[] bits = new double[plan.Tree.NodeCount];
        double largest = 0;
        for (int node = bits.Length - 1; node >= Tree.Root; node--)
        {
            double bond = Math.Min(plan.BondBits[node], Math.Log2(cap));
            largest = Math.Max(largest, bits[node] + bond + plan.Tree.Qubits(node).Count);
            if (node != Tree.Root)
                bits[plan.Tree.Parent(node)] += bond;
        }

        return largest;
    }

    private async Task GuardAsync(Func<Task> work)
    {
        try
        {
            await work();
        }
        catch (Exception error) when (error is CapReachedException or MemoryBudgetException)
        {
            // How far the last window got depends on timing, so it counts as a fixed amount.
            Spent += 8 * Rates.Eigen(2 * Cap);
            await DisposeAsync();
        }
    }
}
