using Ttn.Engine.Jobs;

namespace Ttn.Engine.Queries;

/// <summary>What is asked of a saved state.</summary>
internal sealed record Query : Questions
{
    /// <summary>The qubits whose reduced density matrix is wanted; the first is the lowest bit of its indices.</summary>
    public IReadOnlyList<int> Density { get; init; } = [];

    /// <summary>The other state of ⟨this|other⟩.</summary>
    public SavedState? Overlap { get; init; }

    public override bool NeedsFinalState() => base.NeedsFinalState() || Density.Count > 0 || Overlap is not null;
}
