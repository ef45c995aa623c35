using Ttn.Numerics.Decompositions;
using Ttn.Planning.Costs;
using Ttn.Planning.Trees;

namespace Ttn.Planning.Plans;

/// <summary>A plan, and the run that has carried it out already if a pilot got through without loss.</summary>
internal sealed record ChosenPlan(Plan Plan, IPilotRun? Finished = null);

/// <summary>Makes the plan for a simplified circuit.</summary>
internal sealed class Planner(CostModel model, double cutoff, PilotLauncher launch)
{
    public Truncation Truncation { get; } = new(model.MaxBond ?? int.MaxValue, cutoff);

    /// <summary>Null if no tree promises to beat <paramref name="rival"/>, the seconds of another way to the answer.</summary>
    public async Task<ChosenPlan?> ChooseAsync(Tree? given, double rival = double.PositiveInfinity)
    {
        if (given is not null)
            return new ChosenPlan(On(model.Predict(given)));
        if (model.Circuit.IsDynamic)
            return new ChosenPlan(On(await TrialShots.ChooseAsync(model, On, launch)));
        await using var race = new PilotRace(model, On, launch);
        return await race.ChooseAsync(rival);
    }

    private Plan On(Prediction prediction) => new(model.Circuit, prediction, Truncation);
}
