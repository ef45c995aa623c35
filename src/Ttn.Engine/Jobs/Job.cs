using Ttn.Circuits.Text;

namespace Ttn.Engine.Jobs;

/// <summary>How the tree is chosen.</summary>
internal enum TreeKind
{
    Auto,
    Paper,
    Chain,
    File,
}

/// <summary>
/// Everything that decides a result. It names no path that is ever opened, so it can be sent to another machine.
/// </summary>
internal sealed record Job : Questions
{
    public const double DefaultCutoff = 1e-16;

    /// <summary>The OpenQASM program.</summary>
    public required NamedText Source { get; init; }

    /// <summary>The text of every file that the program includes, by the name that the reader asks for.</summary>
    public IReadOnlyDictionary<string, string> Includes { get; init; } = new Dictionary<string, string>();

    /// <summary>The value of each <c>input</c> of the program, as typed.</summary>
    public IReadOnlyDictionary<string, string> Inputs { get; init; } = new Dictionary<string, string>();

    /// <summary>Whether the final state is written, to be queried later.</summary>
    public bool Save { get; init; }

    /// <summary>Whether the result has the details that a report shows.</summary>
    public bool Report { get; init; }

    /// <summary>The basis state to start from, qubit 0 rightmost.</summary>
    public string? Initial { get; init; }

    public int? MaxBond { get; init; }

    public double Cutoff { get; init; } = DefaultCutoff;

    /// <summary>The estimate that a growing cap must reach; <see cref="MaxBond"/> is then the largest cap tried.</summary>
    public double? MinFidelity { get; init; }

    public TreeKind Tree { get; init; }

    /// <summary>The tree as nested JSON lists, with <see cref="TreeKind.File"/>.</summary>
    public NamedText? TreeFile { get; init; }

    /// <summary>The number of clusters, with <see cref="TreeKind.Paper"/>.</summary>
    public int? Clusters { get; init; }

    public override bool NeedsFinalState() => base.NeedsFinalState() || Save;
}
