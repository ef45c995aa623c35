using Ttn.Planning.Costs;
using Ttn.Planning.Search;
using Ttn.Planning.Trees;
using static Ttn.Planning.Plans.PilotLimits;

namespace Ttn.Planning.Plans;

/// <summary>
/// Chooses a tree by measurement. Worst-case bounds describe random circuits well and structured ones not at all, so the chain
/// starts as a pilot, and stays the run for as long as its measured growth promises to beat the best bound. Other trees get a
/// small share of its cost to prove better. All amounts are counted seconds of one core, so the choice depends on the job alone.
/// </summary>
internal sealed class PilotRace(CostModel model, Func<Prediction, Plan> planOn, PilotLauncher launch) : IAsyncDisposable
{
    private readonly TreeSearch search = new(model);
    private readonly List<Pilot> pilots = [];
    private readonly Tree line = ChainTree.Of(model.Circuit.QubitCount);

    /// <summary>
    /// Whether all gates join near neighbours in qubit order. No search finds anything better than the chain then.
    /// </summary>
    private readonly bool isLine = model.Circuit.Opening.All(
        operation => operation.Qubits is var qubits && (qubits.Length < 2 || qubits.Max() - qubits.Min() <= 2));

    /// <summary>Whether the tree is chosen with care even if no pilot wins.</summary>
    public bool Surveys { get; init; } = true;

    private double Spent => pilots.Sum(pilot => pilot.Spent);

    /// <inheritdoc cref="Planner.ChooseAsync"/>
    public async Task<ChosenPlan?> ChooseAsync(double rival)
    {
        Prediction chain = search.Chain();
        if (chain.Work < SecondsWorthSearching && chain.ExcessBits == 0)
            return new ChosenPlan(planOn(chain));

        // Merges that suit small bonds cost large ones twice the work, but long gates need them to have short paths.
        chain = isLine ? model.Predict(line) : search.Chain(LargeBondBits);
        Pilot first = await LaunchAsync(planOn(chain));
        double promise = Math.Min(UnrivalledSeconds, Math.Min(rival, AsStateVector()));
        while (first.IsFlying && first.Toll < SecondsOfSearch
            && (first.Spent + first.Toll < ChainHeadStartSeconds || first.Spent + first.AtLeast < promise))
        {
            await AdvanceAsync(first);
        }

        if (first.IsFinished)
            return Won(first);

        Prediction best = isLine ? search.Merge(line, null) : search.Candidates(merged: true)[0];
        double toBeat = Math.Pow(2, TreeSearch.Score(best));
        if (rival < Math.Min(toBeat, first.Expected))
            return null;
        IEnumerable<Prediction> others = best.Work < SecondsWorthRacing
            ? []
            : Entrants().Where(one => !TreeSearch.Alike(one, chain));
        double most = Math.Min(Math.Min(toBeat, rival), 2 * best.Work * Rates.Crowding(best.Entries));
        if (await RaceAsync(first, new Queue<Prediction>(others), most) is { } winner)
            return Won(winner);
        if (rival < toBeat)
            return null;
        double allowance = Allowance(best.Work);
        bool surveys = Surveys && allowance >= SecondsWorthSurveying;
        return new ChosenPlan(planOn(surveys ? await SurveyAsync(best, allowance / 2) : best));
    }

    public async ValueTask DisposeAsync()
    {
        foreach (Pilot pilot in pilots)
            await pilot.DisposeAsync();
    }

    /// <summary>What pilots that will not be the run may spend, if the run is expected to take so long.</summary>
    private static double Allowance(double work) =>
        Math.Min(ShareOfWork * Math.Min(work, LongJobSeconds + work / 4), MostSeconds);

    /// <summary>A paused pilot cannot be chosen, so one whose bonds explode within a window is out, whatever the bound.</summary>
    private static bool IsBeaten(Pilot leader, double toBeat) => leader.AtLeast >= toBeat
        || (leader.Expected >= toBeat && leader.Spent + leader.Toll > ShareOfWork * toBeat)
        || leader.Toll > LongestLeadSeconds;

    private static bool Overtakes(Pilot rival, Pilot leader) =>
        rival.IsFinished || leader.IsOut || (rival.Reached >= leader.Reached && rival.Expected < leader.Expected / 2);

    private static async Task AdvanceAsync(Pilot pilot)
    {
        await pilot.AdvanceAsync();
        if (pilot.IsFlying && pilot.OutgrowsCap)
            await pilot.DisposeAsync();
    }

    private double AsStateVector() =>
        Rates.Size(model.Circuit.QubitCount) * (Rates.StoredEntry + Rates.GateEntry * model.Interactions.GatesOn.Sum());

    private IEnumerable<Prediction> Entrants() => isLine ? [search.Chain()] : search.Candidates(merged: false).Take(MostEntrants);

    private ChosenPlan Won(Pilot pilot) => new(
        MeasuredWork: pilot.Spent + (pilot.IsFinished ? 0 : pilot.Expected),
        Plan: planOn(model.Predict(pilot.Plan.Tree, pilot.Bonds(ifCut: 0))),
        Begun: pilot.Release());

    private async Task<Pilot> LaunchAsync(Plan plan)
    {
        pilots.Add(await Pilot.StartAsync(launch, plan));
        return pilots[^1];
    }

    /// <summary>The pilot that is to be the run; null if none promises to beat the best bound.</summary>
    private async Task<Pilot?> RaceAsync(Pilot leader, Queue<Prediction> entrants, double toBeat)
    {
        while (!leader.IsFinished)
        {
            Pilot? rival = pilots.Where(pilot => pilot != leader && !pilot.IsOut).MinBy(pilot => pilot.Spent + pilot.AtLeast);
            if (rival is not null && Overtakes(rival, leader))
            {
                leader = rival;
                continue;
            }

            double expected = Math.Min(toBeat, leader.Spent + leader.AtLeast);
            double left = Allowance(expected) - (Spent - leader.Spent);
            bool rivalled = expected > UnrivalledSeconds || leader.Expected > toBeat;
            if (rivalled && (left > 0 || pilots.Count == 1) && entrants.TryDequeue(out Prediction? entrant))
                await LaunchAsync(planOn(entrant));
            else if (rivalled && rival is not null && rival.AtLeast < (rival.Toll < left ? expected : FarCheaper * expected))
                await AdvanceAsync(rival);
            else if (IsBeaten(leader, toBeat))
            {
                await leader.DisposeAsync();
                if (rival is null || Spent > Allowance(toBeat))
                    return null;
            }
            else if (!leader.IsPaused && (leader.Spent > LongestLeadSeconds || leader.Entries > MostEntries))
                break;
            else
                await AdvanceAsync(leader);
        }

        return leader;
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
            Plan plan = planOn(entrant);
            int cap = Pilot.SmallBond(entrant, Math.Min(SurveyCap, plan.Truncation.MaxRank));
            await using Pilot pilot = await LaunchAsync(plan with { Truncation = plan.Truncation with { MaxRank = cap } });
            while (pilot.IsFlying && Spent + pilot.AtLeast < limit && pilot.Entries <= MostEntries)
                await pilot.AdvanceAsync();
            if (!pilot.IsFinished)
                break;
            Prediction merged = search.Merge(entrant.Tree, pilot.Bonds(ifCut: 0));
            double loss = Math.Log2(1e-6 + pilot.Loss), lossScore = 2 * (loss - (firstLoss ??= loss));
            (Prediction candidate, double score) = merged.Work > HopelessSeconds
                ? (model.Predict(entrant.Tree, pilot.Bonds(ifCut: 4 * cap)), 1000 + loss)
                : (merged, TreeSearch.Score(merged) + (merged.ExcessBits > 0 ? lossScore : 0));
            if (score < bestScore)
                (best, bestScore) = (candidate, score);
        }

        return best;
    }
}
