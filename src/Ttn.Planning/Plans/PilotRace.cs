using Ttn.Planning.Costs;
using Ttn.Planning.Search;
using static Ttn.Planning.Plans.PilotLimits;

namespace Ttn.Planning.Plans;

/// <summary>
/// Chooses a tree by measurement. Worst-case bounds describe random circuits well and structured ones not at all, so candidates
/// race as pilots, for a small share of what the best bound predicts. All amounts are counted seconds of one core, so the choice
/// depends on the job alone.
/// </summary>
internal sealed class PilotRace(CostModel model, Func<Prediction, Plan> planOn, PilotLauncher launch) : IAsyncDisposable
{
    private readonly TreeSearch search = new(model);
    private readonly List<Pilot> pilots = [];

    private double Spent => pilots.Sum(pilot => pilot.Spent);

    /// <inheritdoc cref="Planner.ChooseAsync"/>
    public async Task<ChosenPlan?> ChooseAsync(double rival)
    {
        Prediction chain = search.Chain();
        if (chain.Work < SecondsWorthSearching && chain.ExcessBits == 0)
            return new ChosenPlan(planOn(chain));
        Pilot first = await LaunchAsync(chain, FirstCap, stopsAtCap: true);
        double promise = Math.Min(UnrivalledSeconds, rival);
        while (first.IsFlying && (first.Spent < ChainHeadStartSeconds || first.Spent + first.Remaining < promise))
            await first.AdvanceAsync();
        if (first.IsFinished)
            return Won(first);

        Prediction best = search.Candidates(merged: true)[0];
        if (rival < Math.Pow(2, TreeSearch.Score(best)))
            return null;
        if (best.Work < SecondsWorthRacing)
            return new ChosenPlan(planOn(best));

        double allowance = Math.Min(ShareOfWork * Math.Min(best.Work, LongJobSeconds + best.Work / 4), MostSeconds);
        IEnumerable<Prediction> others = Entrants().Where(entrant => !TreeSearch.Alike(entrant, chain));
        Pilot? winner = await RaceAsync(others, FirstCap, allowance, best.Work);
        if (winner is null && Spent < allowance / 2)
        {
            // Those that came furthest fly again with more room.
            int furthest = pilots.Max(pilot => pilot.Reached);
            Prediction[] again = [.. pilots.Where(pilot => pilot.IsOut && 2 * pilot.Reached >= furthest)
                .OrderByDescending(pilot => pilot.Reached).Select(pilot => pilot.Plan.Prediction)];
            winner = await RaceAsync(again, SecondCap, allowance, best.Work);
        }

        return winner is not null
            ? Won(winner)
            : new ChosenPlan(planOn(allowance < SecondsWorthSurveying ? best : await SurveyAsync(best, allowance / 2)));
    }

    public async ValueTask DisposeAsync()
    {
        foreach (Pilot pilot in pilots)
            await pilot.DisposeAsync();
    }

    private IEnumerable<Prediction> Entrants() => search.Candidates(merged: false).Take(MostEntrants);

    private ChosenPlan Won(Pilot pilot) =>
        new(planOn(model.Predict(pilot.Plan.Tree, pilot.Bonds(ifCut: 0))), pilot.IsFinished ? pilot.Release() : null);

    private async Task<Pilot> LaunchAsync(Prediction entrant, int cap, bool stopsAtCap)
    {
        pilots.Add(await Pilot.StartAsync(launch, planOn(entrant), cap, stopsAtCap));
        return pilots[^1];
    }

    /// <summary>Always advances the pilot that promises to end soonest. One that reaches the cap is out.</summary>
    private async Task<Pilot?> RaceAsync(IEnumerable<Prediction> entrants, int cap, double allowance, double toBeat)
    {
        var unlaunched = new Queue<Prediction>(entrants);
        while (true)
        {
            Pilot? leader = pilots.Where(pilot => !pilot.IsOut).MinBy(pilot => pilot.Spent + pilot.Remaining);
            if (leader is { IsFinished: true } || leader?.Spent > LongestLeadSeconds)
                return leader;
            bool unrivalled = leader?.Spent + leader?.Remaining < UnrivalledSeconds;
            if ((Spent < allowance || pilots.Count == 1) && !unrivalled && unlaunched.TryDequeue(out Prediction? entrant))
                await LaunchAsync(entrant, cap, stopsAtCap: true);
            else if (leader is not null && (Spent < allowance || leader.Remaining < toBeat / 8))
                await leader.AdvanceAsync();
            else
                return null;
        }
    }

    /// <summary>
    /// No pilot got through, so they fly to the end and lose what they must. Edges that stayed under the cap then have measured
    /// bonds, by which nodes are merged anew, and the losses say which tree suits the state where bounds cannot.
    /// </summary>
    private async Task<Prediction> SurveyAsync(Prediction best, double allowance)
    {
        await DisposeAsync();
        double limit = Spent + allowance;
        double bestScore = best.Work > HopelessSeconds ? double.PositiveInfinity : TreeSearch.Score(best) - 0.3;
        double? firstLoss = null;
        foreach (Prediction entrant in Entrants())
        {
            await using Pilot pilot = await LaunchAsync(entrant, SurveyCap, stopsAtCap: false);
            while (pilot.IsFlying && Spent + pilot.Remaining < limit)
                await pilot.AdvanceAsync();
            if (!pilot.IsFinished)
                break;
            Prediction merged = search.Merge(entrant.Tree, pilot.Bonds(ifCut: 0));
            double loss = Math.Log2(1e-6 + pilot.Loss), lossScore = 2 * (loss - (firstLoss ??= loss));
            (Prediction candidate, double score) = merged.Work > HopelessSeconds
                ? (model.Predict(entrant.Tree, pilot.Bonds(ifCut: 4 * pilot.Cap)), 1000 + loss)
                : (merged, TreeSearch.Score(merged) + (merged.ExcessBits > 0 ? lossScore : 0));
            if (score < bestScore)
                (best, bestScore) = (candidate, score);
        }

        return best;
    }
}
