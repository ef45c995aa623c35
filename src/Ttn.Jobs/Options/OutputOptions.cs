using System.Runtime.CompilerServices;
using Ttn.Jobs.Fields;

namespace Ttn;

/// <summary>
/// What can be asked of a circuit and of a saved state alike. In every bit string qubit 0 is rightmost. A number out of range is
/// an <see cref="ArgumentOutOfRangeException"/> at once; texts are checked when they are used.
/// </summary>
public abstract record OutputOptions
{
    /// <summary>The shots drawn when no output at all is asked for.</summary>
    internal const int DefaultShots = 1024;

    private protected OutputOptions()
    {
    }

    /// <summary>How many shots to draw. Null means 1,024 if no other output is asked for, and else none.</summary>
    [JobField(typeof(CountField))]
    public int? Shots { get; init => field = Checked(value, value is null or > 0, "at least 1"); }

    /// <summary>The same seed gives the same counts. Null means a random one, which the result tells.</summary>
    [JobField(typeof(SeedField))]
    public long? Seed { get; init => field = Checked(value, value is null or >= 0, "at least 0"); }

    /// <summary>Pauli sums whose expectations are wanted: <c>Z0</c>, <c>0.5*Z0 - 2*Z1 X3</c> or <c>XIZI</c>.</summary>
    public IReadOnlyList<string> Observables { get; init => field = Copy(value); } = [];

    /// <summary>Bit strings whose amplitudes are wanted.</summary>
    public IReadOnlyList<string> Amplitudes { get; init => field = Copy(value); } = [];

    /// <summary>Up to 20 qubits whose exact probabilities are wanted. The first is rightmost in each outcome.</summary>
    [JobField(typeof(QubitsField))]
    public IReadOnlyList<int> Probabilities
    {
        get;
        init => field = [.. value ?? throw new ArgumentNullException(nameof(value))];
    } = [];

    /// <summary>Whether the dense vector is wanted: 16 · 2ⁿ bytes beside the memory budget, for at most 30 qubits.</summary>
    public bool StateVector { get; init; }

    /// <summary>Whether the entanglement across each edge of the tree is wanted.</summary>
    public bool Entropy { get; init; }

    /// <summary>Whether an output is asked for that neither light cones nor the branches of a dynamic circuit can give.</summary>
    internal virtual bool NeedsFinalState() => Amplitudes.Count > 0 || StateVector || Entropy;

    private protected static T Checked<T>(T value, bool valid, string range, [CallerMemberName] string name = "") =>
        valid ? value : throw new ArgumentOutOfRangeException(name, value, $"{name} must be {range}.");

    private static IReadOnlyList<string> Copy(IReadOnlyList<string> texts, [CallerMemberName] string name = "") =>
        texts is null || texts.Any(text => text is null) ? throw new ArgumentNullException(name) : [.. texts];
}
