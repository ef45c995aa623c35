using Ttn.Planning.Costs;
using Ttn.Planning.Search;
using static Ttn.Planning.Plans.PilotLimits;

namespace Ttn.Planning.Plans;

/// <summary>
/// For a long job on which no pilot got through: they fly to the end and lose what they must. Edges that stayed under the cap
/// then have measured bonds, by which nodes are merged anew, and the losses say which tree suits the state where bounds cannot.
/// </summary>
internal static class Survey
{
    public static bool IsWorthItFor(Prediction best) => Allowance(best.Work) >= SecondsWorthSurveying;

    /// <summary>The best tree by the bounds, or one that is measured to be better.</summary>
    public static async Task<Prediction> ImproveAsync(
        Prediction best, TreeSearch search, Func<Prediction, Plan> planOn, PilotLauncher launch)
    {
        double left = Allowance(best.Work) / 2;
        double bestScore = best.Work > HopelessSeconds ? double.PositiveInfinity : TreeSearch.Score(best) - 0.3;
        double? firstLoss = null;
        foreach (Prediction entrant in search.Entrants())
        {
            Plan plan = planOn(entrant);
            int cap = Pilot.SmallBond(entrant, Math.Min(SurveyCap, plan.Truncation.MaxRank));
            await using Pilot pilot = await Pilot.StartAsync(
                launch, plan with { Truncation = plan.Truncation with { MaxRank = cap } });
            while (pilot.IsFlying && pilot.Spent + pilot.AtLeast < left && pilot.Entries <= MostEntries)
                await pilot.AdvanceAsync();
            if (!pilot.IsFinished)
                break;
            left -= pilot.Spent;
            Prediction merged = search.Merge(entrant.Tree, pilot.Bonds(ifCut: 0));
            double loss = Math.Log2(1e-6 + pilot.Loss), lossScore = 2 * (loss - (firstLoss ??= loss));
            (Prediction candidate, double score) = merged.Work > HopelessSeconds
                ? (search.Model.Predict(entrant.Tree, pilot.Bonds(ifCut: 4 * cap)), 1000 + loss)
                : (merged, TreeSearch.Score(merged) + (merged.ExcessBits > 0 ? lossScore : 0));
            if (score < bestScore)
                (best, bestScore) = (candidate, score);
        }
        return best;
    }
}
