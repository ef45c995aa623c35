using Serilog;
using Ttn.Engine.Conducting;
using Ttn.Engine.Hosting;
using Ttn.Planning.Costs;
using Ttn.Planning.Search;

namespace Ttn.Engine.Piloting;

/// <summary>A tree with its prediction, and the finished run on it if a pilot got through without loss.</summary>
internal sealed record ChosenTree(Prediction Plan, Simulation? Finished = null);

/// <summary>
/// Chooses a tree by measurement. Worst-case bounds describe random circuits well and structured ones not at all, so candidates
/// race as pilots, for a small share of what the best bound predicts. All amounts are counted seconds of one core, so the choice
/// depends on the job alone.
/// </summary>
internal sealed class TreeChoice(INodeHost host, CostModel model, RunSettings settings, CancellationToken cancellation)
    : IAsyncDisposable
{
    /// <summary>A job predicted under the first is not searched, and one under the second has no race.</summary>
    private const double Negligible = 0.02, NotWorthRacing = 0.4;

    /// <summary>
    /// The chain in qubit order flies before any search, for as long as it promises to end in about a search's time.
    /// </summary>
    private const double ChainHeadStart = 0.03, ChainPromise = 1.5;

    /// <summary>
    /// Pilots may spend this share of the predicted work, and so many seconds at most. Less than the third buys no survey.
    /// </summary>
    private const double Share = 0.02, MostAllowance = 8, WorthSurveying = 0.3;

    /// <summary>Work beyond this counts a quarter: pilots run in one process, however many workers share the job.</summary>
    private const double LongJob = 10;

    /// <summary>
    /// A pilot that leads for this long is chosen unfinished: the job itself has checkpoints, progress and workers.
    /// </summary>
    private const double LongEnough = 3;

    /// <summary>A prediction above this says nothing but that the bounds are of no use.</summary>
    private const double Hopeless = 1e4;

    private const int FirstCap = 32, SecondCap = 128, SurveyCap = 16, MostRacing = 4;

    private readonly TreeSearch search = new(model);
    private readonly List<Pilot> pilots = [];

    private double Spent => pilots.Sum(pilot => pilot.Spent);

    /// <summary>
    /// The choice; null if no tree promises to beat <paramref name="rival"/>, the seconds of another way to the answer.
    /// </summary>
    public async Task<ChosenTree?> ChooseAsync(double rival = double.PositiveInfinity)
    {
        Prediction chain = search.Chain();
        if (chain.Work < Negligible && chain.ExcessBits == 0)
            return new ChosenTree(chain);
        Pilot first = await LaunchAsync(chain, FirstCap, stopsAtCap: true);
        while (IsFlying(first) && (first.Spent < ChainHeadStart || first.Spent + first.Remaining < Math.Min(ChainPromise, rival)))
            await first.AdvanceAsync();
        if (first.IsFinished)
            return Won(first);

        Prediction best = search.Candidates(merged: true)[0];
        Log.Debug("The best tree by its bounds has {Nodes} nodes and {Work:G3} counted seconds", best.Tree.NodeCount, best.Work);
        if (rival < Math.Pow(2, TreeSearch.Score(best)))
            return null;
        if (best.Work < NotWorthRacing)
            return new ChosenTree(best);
        double allowance = Math.Min(Share * Math.Min(best.Work, LongJob + best.Work / 4), MostAllowance);
        Pilot? winner = await RaceAsync(search.Candidates(merged: false).Take(MostRacing)
            .Where(plan => !TreeSearch.Alike(plan, chain)), FirstCap, allowance, best.Work);
        if (winner is null && Spent < allowance / 2)
        {
            // Those that came furthest fly again with more room.
            int furthest = pilots.Max(pilot => pilot.Reached);
            Prediction[] again = [.. pilots.Where(pilot => pilot.IsOut && 2 * pilot.Reached >= furthest)
                .OrderByDescending(pilot => pilot.Reached).Select(pilot => pilot.Plan)];
            winner = await RaceAsync(again, SecondCap, allowance, best.Work);
        }

        return winner is not null
            ? Won(winner)
            : new ChosenTree(allowance < WorthSurveying ? best : await SurveyAsync(best, allowance / 2));
    }

    public async ValueTask DisposeAsync()
    {
        foreach (Pilot pilot in pilots)
            await pilot.DisposeAsync();
    }

    private static bool IsFlying(Pilot pilot) => !pilot.IsOut && !pilot.IsFinished;

    private ChosenTree Won(Pilot pilot)
    {
        Log.Debug("A pilot on {Nodes} nodes won with bond {Bond}, after {Spent:F3} counted seconds", pilot.Tree.NodeCount,
            pilot.Ledger.PeakBond, Spent);
        return new ChosenTree(model.Predict(pilot.Tree, pilot.Bonds(ifCut: 0)), pilot.IsFinished ? pilot.Release() : null);
    }

    private async Task<Pilot> LaunchAsync(Prediction plan, int cap, bool stopsAtCap)
    {
        pilots.Add(await Pilot.StartAsync(host, model.Workload.Circuit, plan, settings, cap, stopsAtCap, cancellation));
        return pilots[^1];
    }

    /// <summary>Always advances the pilot that promises to end soonest. One that reaches the cap is out.</summary>
    private async Task<Pilot?> RaceAsync(IEnumerable<Prediction> entrants, int cap, double allowance, double toBeat)
    {
        var unlaunched = new Queue<Prediction>(entrants);
        while (true)
        {
            Pilot? leader = pilots.Where(pilot => !pilot.IsOut).MinBy(pilot => pilot.Spent + pilot.Remaining);
            if (leader is { IsFinished: true } || leader?.Spent > LongEnough)
                return leader;
            if ((Spent < allowance || pilots.Count == 1) && !(leader?.Spent + leader?.Remaining < ChainPromise)
                && unlaunched.TryDequeue(out Prediction? plan))
                await LaunchAsync(plan, cap, stopsAtCap: true);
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
        double limit = Spent + allowance, bestScore = best.Work > Hopeless
            ? double.PositiveInfinity
            : TreeSearch.Score(best) - 0.3;
        double? firstLoss = null;
        foreach (Prediction plan in search.Candidates(merged: false).Take(MostRacing))
        {
            await using Pilot pilot = await LaunchAsync(plan, SurveyCap, stopsAtCap: false);
            while (IsFlying(pilot) && Spent + pilot.Remaining < limit)
                await pilot.AdvanceAsync();
            if (!pilot.IsFinished)
                break;
            Prediction merged = search.Merge(pilot.Tree, pilot.Bonds(ifCut: 0));
            double loss = Math.Log2(1e-6 + pilot.Ledger.Loss), lossScore = 2 * (loss - (firstLoss ??= loss));
            (Prediction candidate, double score) = merged.Work > Hopeless
                ? (model.Predict(pilot.Tree, pilot.Bonds(ifCut: 4 * pilot.Cap)), 1000 + loss)
                : (merged, TreeSearch.Score(merged) + (merged.ExcessBits > 0 ? lossScore : 0));
            if (score < bestScore)
                (best, bestScore) = (candidate, score);
        }

        return best;
    }
}
