using Ttn.Numerics.Decompositions;
using Ttn.Planning.Costs;
using Ttn.Planning.Trees;
using static Ttn.Planning.Plans.PilotLimits;

namespace Ttn.Planning.Plans;

/// <summary>The plan of a short job, for another circuit with the same operations at other angles.</summary>
/// <param name="Tree">Its tree.</param>
/// <param name="Truncation">How it cuts.</param>
/// <param name="BondLimit">The bond up to which a pilot's choice is trusted; null if bounds hold at any angles.</param>
internal sealed record Precedent(Tree Tree, Truncation Truncation, int? BondLimit)
{
    /// <summary>The angles change nothing of it, so it is made once.</summary>
    private Prediction? prediction;

    /// <summary>Null for a job so long that planning is little of it, or whose tree decides what a cap cuts.</summary>
    public static Precedent? Of(ChosenPlan chosen) => chosen switch
    {
        { Begun: { Capped: false } pilot } when pilot.Done == chosen.Plan.Circuit.Opening.Count =>
            new(chosen.Plan.Tree, chosen.Plan.Truncation, Math.Max(2 * pilot.PeakBond, FirstLimit)),
        { Begun: null, Plan.Prediction: { Work: < SecondsWorthRacing, ExcessBits: 0 } } when !chosen.IsMeasured =>
            new(chosen.Plan.Tree, chosen.Plan.Truncation, null),
        _ => null,
    };

    /// <summary>
    /// Small angles make small bonds on any tree. So a measured plan is tried as a pilot, and null says that it did not hold.
    /// </summary>
    public async Task<ChosenPlan?> TryOnAsync(CostModel model, PilotLauncher launch)
    {
        var plan = new Plan(model.Circuit, prediction ??= model.Predict(Tree), Truncation);
        if (BondLimit is not { } limit)
            return new ChosenPlan(plan);
        if (await launch(plan) is not { } pilot)
            return null;
        bool holds = false;
        try
        {
            while (pilot.Done < model.Circuit.Opening.Count)
            {
                if (await pilot.AdvanceAsync(limit) != Headway.Done || pilot.Capped)
                    return null;
            }

            holds = true;
            return new ChosenPlan(plan, pilot);
        }
        finally
        {
            if (!holds)
                await pilot.DisposeAsync();
        }
    }
}
