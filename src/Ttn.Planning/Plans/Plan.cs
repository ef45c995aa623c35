using Ttn.Circuits.Model;
using Ttn.Numerics.Decompositions;
using Ttn.Planning.Costs;
using Ttn.Planning.Trees;

namespace Ttn.Planning.Plans;

/// <summary>All that the engine is told: a simplified circuit, the tree that it runs on, and how bonds are cut.</summary>
internal sealed record Plan(Circuit Circuit, Prediction Prediction, Truncation Truncation)
{
    public Tree Tree => Prediction.Tree;

    /// <summary>
    /// Whether the form is restored on the way. A pilot lowers the cap and keeps this, so its steps are the job's own.
    /// </summary>
    public bool IsLossy { get; } = Truncation.Cutoff > 1e-12 || Truncation.MaxRank < int.MaxValue;
}
