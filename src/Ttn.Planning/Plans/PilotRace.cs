using Ttn.Planning.Costs;
using Ttn.Planning.Search;
using static Ttn.Planning.Plans.PilotLimits;

namespace Ttn.Planning.Plans;

/// <summary>
/// Chooses a tree by measurement. Worst-case bounds describe random circuits well and structured ones not at all, so the chain
/// starts as a pilot, and stays the run for as long as its measured growth promises to beat the best bound. Other trees get a
/// small share of its cost to prove better. All amounts are counted seconds of one core, so the choice depends on the job alone.
/// </summary>
internal sealed class PilotRace(TreeSearch search, Func<Prediction, Plan> planOn, PilotLauncher launch) : IAsyncDisposable
{
    private readonly CostModel model = search.Model;
    private readonly List<Pilot> pilots = [];
    private bool boundsHaveWon;

    private double Spent => pilots.Sum(pilot => pilot.Spent);

    /// <inheritdoc cref="Planner.ChooseAsync"/>
    public async Task<ChosenPlan?> ChooseAsync(Rival? otherWay)
    {
        Prediction chain = search.Chain;
        if (chain.Work < SecondsWorthSearching && chain.ExcessBits == 0)
            return new ChosenPlan(planOn(chain));

        double atMost = Math.Min(Math.Pow(2, TreeSearch.Score(chain)), AsStateVector());
        double rival = otherWay?.Invoke(atMost) ?? double.PositiveInfinity;
        if (rival < Math.Min(atMost, ChainHeadStartSeconds))
            return null;
        chain = search.ChainForLargeBonds();
        Pilot first = await LaunchAsync(planOn(chain));
        double promise = Math.Min(UnrivalledSeconds, Math.Min(rival, AsStateVector() / StateVectorLead));
        while (first.IsFlying && first.Toll < SecondsOfSearch
            && (first.Spent + first.Toll < ChainHeadStartSeconds || first.Spent + first.AtLeast < promise))
        {
            await AdvanceAsync(first);
        }

        if (first.IsFinished)
            return Won(first);
        if (rival < Math.Min(Math.Min(atMost, first.Expected), SecondsOfSearch))
            return null;

        Prediction best = search.Best();
        double toBeat = Math.Pow(2, TreeSearch.Score(best));
        if (rival < Math.Min(toBeat, first.Expected))
            return null;
        IEnumerable<Prediction> others = best.Work < SecondsWorthRacing
            ? []
            : search.Entrants().Where(one => !TreeSearch.Alike(one, chain));
        double most = Math.Min(Math.Min(toBeat, rival), 2 * best.Work * Rates.Crowding(best.Entries));
        most /= best.Tree.NodeCount == 1 ? StateVectorLead : 1;
        if (await RaceAsync(first, new Queue<Prediction>(others), most) is { } winner)
            return Won(winner);
        rival = best.ExcessBits > 0 ? otherWay?.Invoke(atMost, best.ExcessBits) ?? rival : rival;
        return rival < toBeat ? null : new ChosenPlan(planOn(best));
    }

    public async ValueTask DisposeAsync()
    {
        foreach (Pilot pilot in pilots)
            await pilot.DisposeAsync();
    }

    /// <summary>A paused pilot cannot be chosen, so one whose bonds explode within a window is out, whatever the bound.</summary>
    private static bool IsBeaten(Pilot leader, double toBeat) => Math.Max(leader.AtLeast, leader.Risk) >= toBeat
        || (leader.Expected >= toBeat && leader.Spent + leader.Toll > Math.Min(toBeat / 2, SecondsOfDoubt) + ShareOfWork * toBeat)
        || leader.Toll > LongestLeadSeconds;

    private static bool Overtakes(Pilot rival, Pilot leader) =>
        rival.IsFinished || leader.IsOut || (rival.Reached >= leader.Reached && rival.Expected < leader.Expected / 2);

    private async Task AdvanceAsync(Pilot pilot)
    {
        bool wasEarly = !pilot.IsPastHalf;
        await pilot.AdvanceAsync();
        boundsHaveWon |= pilot.IsFlying && wasEarly && pilot.IsPastHalf && LosesByBounds(pilot);
        if (pilot.IsFlying && ((pilot.OutgrowsCap && !IsWorthKeeping(pilot)) || boundsHaveWon))
            await pilot.DisposeAsync();
    }

    /// <summary>
    /// On a line the best tree is the same chain with some nodes merged. If that takes away no edge that the cap cuts, a pilot
    /// goes on once it has done more work than starting over would save.
    /// </summary>
    private bool IsWorthKeeping(Pilot pilot) => search.IsLine && search.Best() is var best
        && best.ExcessBits >= pilot.Plan.Prediction.ExcessBits - 1e-9 && pilot.Spent > pilot.Plan.Prediction.Work - best.Work;

    /// <summary>
    /// Bonds that are still at their bounds halfway are a random circuit's, and grow faster than any power. The best tree by the
    /// bounds then takes over, provided that it would lose little if they stopped growing after all, as in an echo.
    /// </summary>
    private bool LosesByBounds(Pilot pilot)
    {
        Prediction own = pilot.Plan.Prediction;
        if (own is not { ExcessBits: 0, Work: > SecondsWorthRacing and < HopelessSeconds })
            return false;
        int[] bonds = pilot.Bonds(ifCut: 1);
        var soFar = new CostModel(model.Circuit with { Opening = [.. model.Circuit.Opening.Take(pilot.Reached)] }, null, 0);
        if (bonds.Sum(bond => Math.Log2(bond)) < NearlyAtBounds * soFar.Predict(own.Tree).BondBits.Sum())
            return false;
        double IfStopped(Prediction on) =>
            model.Predict(on.Tree, [.. on.BondBits.Select(bits => (int)Math.Min(bonds.Max(), Rates.Size(bits)))]).Work;
        Prediction best = search.Best();
        return best.Work + pilot.Spent < own.Work - pilot.Spent && IfStopped(best) < 2 * IfStopped(own) + SecondsOfDoubt;
    }

    private double AsStateVector() =>
        Rates.Size(model.Circuit.QubitCount) * (Rates.StoredEntry + Rates.GateEntry * model.Interactions.GatesOn.Sum());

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
            if (boundsHaveWon)
                return null;
            Pilot? rival = pilots.Where(pilot => pilot != leader && !pilot.IsOut).MinBy(pilot => pilot.Spent + pilot.AtLeast);
            if (rival is not null && Overtakes(rival, leader))
            {
                leader = rival;
                continue;
            }

            // A rival has to beat what the leader still needs, not what it has spent.
            double expected = Math.Min(toBeat, leader.AtLeast);
            double left = Allowance(Math.Min(toBeat, leader.Spent + leader.AtLeast)) - (Spent - leader.Spent);
            bool rivalled = expected > UnrivalledSeconds || IsBeaten(leader, toBeat);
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
}
