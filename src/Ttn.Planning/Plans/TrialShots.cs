using Ttn.Circuits.Model;
using Ttn.Planning.Costs;
using Ttn.Planning.Search;

namespace Ttn.Planning.Plans;

/// <summary>
/// Chooses a tree for a dynamic circuit. Measurements undo entanglement, of which the bounds know nothing, and every branch pays
/// for the tree again. So each candidate takes one shot through the real program, and the one that counted the least work wins.
/// </summary>
internal static class TrialShots
{
    private const int Cap = 64, MostCandidates = 3;

    /// <summary>Counted seconds that one shot may take, however hopeless the bounds.</summary>
    private const double LongestShot = 1;

    /// <summary>Gives also the work of one shot: measured, or else its bound.</summary>
    public static async Task<(Prediction Best, double Work)> ChooseAsync(
        CostModel model, Func<Prediction, Plan> planOn, PilotLauncher launch)
    {
        var search = new TreeSearch(model);
        Prediction best = search.Candidates(merged: true)[0];
        double work = Math.Pow(2, TreeSearch.Score(best)) + Collapses(model.Circuit, best);
        double toBeat = best.ExcessBits > 0 ? LongestShot : Math.Min(LongestShot, best.Work + Collapses(model.Circuit, best));
        foreach (Prediction candidate in search.Candidates(merged: false).Take(MostCandidates).Prepend(search.Chain))
        {
            await using IPilotRun? run = await launch(planOn(candidate));
            if (run is null || !await run.TryShotAsync(Pilot.SmallBond(candidate, Cap), toBeat) || run.Capped)
                continue;
            int[] bonds = [.. Enumerable.Range(0, candidate.Tree.NodeCount).Select(node => run.EdgeAbove(node).PeakBond)];
            (best, toBeat, work) = (model.Predict(candidate.Tree, bonds), run.Work, run.Work);
        }

        return (best, work);
    }

    /// <summary>What the bounds leave out: each collapse reads, copies and projects a node.</summary>
    private static double Collapses(Circuit circuit, Prediction on) => circuit.Instructions.OfType<Collapse>()
        .Sum(collapse => 2 * Rates.Visit + 20 * Rates.GateEntry * on.NodeEntries[on.Tree.NodeOf(collapse.Qubit)]);
}
