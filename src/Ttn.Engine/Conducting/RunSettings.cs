using Ttn.Numerics.Decompositions;

namespace Ttn.Engine.Conducting;

/// <summary>How a run starts and cuts.</summary>
/// <param name="Truncation">The cap and the cutoff.</param>
/// <param name="Initial">The basis state by wire; all zeros if null.</param>
internal sealed record RunSettings(Truncation Truncation, bool[]? Initial = null)
{
    /// <summary>
    /// Whether the form is restored on the way. A pilot lowers the cap and keeps this, so its steps are the job's own.
    /// </summary>
    public bool IsLossy { get; } = Truncation.Cutoff > 1e-12 || Truncation.MaxRank < int.MaxValue;
}
