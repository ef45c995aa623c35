namespace Ttn.Engine.Jobs;

/// <summary>The outputs that can be asked of a circuit and of a saved state alike.</summary>
internal abstract record Questions
{
    /// <summary>The shots drawn when no output at all is asked for.</summary>
    public const int DefaultShots = 1024;

    public int? Shots { get; init; }

    public required long Seed { get; init; }

    /// <summary>Pauli sums as typed.</summary>
    public IReadOnlyList<string> Observables { get; init; } = [];

    /// <summary>Bit strings as typed, qubit 0 rightmost.</summary>
    public IReadOnlyList<string> Amplitudes { get; init; } = [];

    /// <summary>Whether the dense vector is written.</summary>
    public bool StateVector { get; init; }

    public bool Entropy { get; init; }

    /// <summary>Whether an output is asked for that neither light cones nor the branches of a dynamic circuit can give.</summary>
    public virtual bool NeedsFinalState() => Amplitudes.Count > 0 || StateVector || Entropy;
}
