using Ttn.Engine.Hosting;
using Ttn.Jobs.Running;
using Ttn.Numerics.Memory;
using Ttn.Planning.Costs;
using Ttn.Planning.Placing;
using Ttn.Planning.Plans;
using Ttn.Planning.Search;

namespace Ttn.Jobs.DryRuns;

/// <summary>What the measured growth of a short pilot promises for a run in one process.</summary>
/// <param name="Seconds">For all gates.</param>
/// <param name="ShareOfGates">How far the pilot got.</param>
/// <param name="MaxBond">The largest bond up to there.</param>
/// <param name="Nodes">Of its tree.</param>
internal sealed record PilotEstimate(double Seconds, double ShareOfGates, int MaxBond, int Nodes)
{
    /// <summary>Counted work leaves out the messages and copies of small tensors, which take about twice as long again.</summary>
    private const double Overhead = 3;

    /// <summary>The power of the threads by which a run gains, since its gates wait for each other.</summary>
    private const double Scaling = 0.7;

    /// <summary>For a unitary circuit. Null if the run would go by the bounds: they are small, or no pilot beats them.</summary>
    public static async Task<PilotEstimate?> OfAsync(
        TreeSearch search, double cutoff, Capacity worker, CancellationToken cancellation)
    {
        CostModel model = search.Model;

        // The worker that is planned for may be larger than this machine.
        await using var host = new LocalHost(
            Math.Min(worker.Threads, Environment.ProcessorCount), Math.Min(worker.MemoryBytes, MemoryBudget.Default.Bytes));
        return await host.Threads.RunAsync(async () =>
        {
            var growth = new GrowthWatch();
            ChosenPlan chosen = (await new Planner(model, cutoff, PilotRun.On(host, cancellation, growth)).RaceAsync(search))!;
            await using IPilotRun? pilot = chosen.Begun;

            // Work is carried on as a power of the progress, which bonds that keep doubling outrun.
            bool doubles = pilot?.Done < model.Circuit.Opening.Count && growth.Warning() is not null;
            return pilot is null || doubles ? null : new PilotEstimate(
                Overhead * chosen.MeasuredWork / Math.Pow(worker.Threads, Scaling),
                (double)pilot.Done / Math.Max(1, model.Circuit.Opening.Count), pilot.PeakBond, chosen.Plan.Tree.NodeCount);
        });
    }
}
