using Ttn.Numerics.Decompositions;
using Ttn.Planning.Costs;
using Ttn.Planning.Search;
using Ttn.Planning.Trees;

namespace Ttn.Planning.Plans;

/// <summary>
/// A plan; if a pilot has begun it, that pilot, and the counted seconds that its growth promises for all gates.
/// </summary>
internal sealed record ChosenPlan(Plan Plan, IPilotRun? Begun = null, double MeasuredWork = 0)
{
    /// <summary>Whether its bonds may come from trials that have ended, and so not be bounds.</summary>
    public bool IsMeasured { get; init; }
}

/// <summary>The counted seconds of another way to the answer, for each branch of the circuit that asks.</summary>
/// <param name="atMost">The bound on that circuit's own, so that the rival spends little on finding out.</param>
/// <param name="excessBits">How far its bounds pass the cap, once no pilot has shown them to be too high; until then 0.</param>
internal delegate double Rival(double atMost, double excessBits = 0);

/// <summary>Makes the plan for a simplified circuit.</summary>
internal sealed class Planner(CostModel model, double cutoff, PilotLauncher launch)
{
    /// <summary>Up to this many gates on a qubit, the errors of an exact run add up to no more than about 1e-7.</summary>
    private const double ShallowDepth = 300;

    public Truncation Truncation => new(model.MaxBond ?? int.MaxValue, ForDepth(cutoff, model));

    /// <summary>Null if no tree promises to beat <paramref name="rival"/>, which a small job never asks.</summary>
    /// <remarks>A given tree may come with the bonds of the state that starts on it.</remarks>
    public async Task<ChosenPlan?> ChooseAsync(Tree? given, Rival? rival = null, int[]? bonds = null)
    {
        if (given is not null)
            return new ChosenPlan(On(model.Predict(given, bonds)));
        if (model.Circuit.IsDynamic)
        {
            (Prediction tried, double work) = await TrialShots.ChooseAsync(model, On, launch);
            return rival?.Invoke(work, tried.ExcessBits) < work ? null : new ChosenPlan(On(tried)) { IsMeasured = true };
        }

        var search = new TreeSearch(model);
        ChosenPlan? chosen = await RaceAsync(search, rival);
        return chosen is { Begun: null, Plan.Prediction: var best } && Survey.IsWorthItFor(best)
            ? new ChosenPlan(On(await Survey.ImproveAsync(best, search, On, launch))) { IsMeasured = true }
            : chosen;
    }

    /// <summary>
    /// The first half of the choice for a unitary circuit: a pilot that wins, or else the best tree by the bounds.
    /// </summary>
    public async Task<ChosenPlan?> RaceAsync(TreeSearch search, Rival? rival = null)
    {
        await using var race = new PilotRace(search, On, launch);
        return await race.ChooseAsync(rival);
    }

    /// <summary>
    /// A cut moves the state by the root of its weight, and in a deep circuit those moves add up, so each must be less.
    /// </summary>
    private static double ForDepth(double cutoff, CostModel model)
    {
        double depth = Math.Max(1, model.Interactions.GatesOn.Max() / ShallowDepth);
        return cutoff is > Truncation.Fine and <= Truncation.Exact ? Math.Max(Truncation.Fine, cutoff / (depth * depth)) : cutoff;
    }

    private Plan On(Prediction prediction) => new(model.Circuit, prediction, Truncation);
}
