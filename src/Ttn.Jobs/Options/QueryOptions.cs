namespace Ttn;

/// <summary>What is asked of a saved state.</summary>
public sealed record QueryOptions : OutputOptions
{
    /// <summary>A few qubits whose reduced density matrix is wanted, least significant first.</summary>
    public IReadOnlyList<int> Density { get; init => field = [.. value ?? throw new ArgumentNullException(nameof(value))]; } = [];

    /// <summary>The file of another state on the same tree, whose overlap with this one is wanted.</summary>
    public string? OverlapWith { get; init; }

    internal override bool NeedsFinalState() => base.NeedsFinalState() || Density.Count > 0 || OverlapWith is not null;
}
