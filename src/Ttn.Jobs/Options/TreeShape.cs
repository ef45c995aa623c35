using Ttn.Circuits.Text;

namespace Ttn;

/// <summary>How the tree is chosen. The numbers are part of checkpoints' keys.</summary>
internal enum TreeKind
{
    Auto,
    Paper,
    Chain,
    File,
}

/// <summary>How the qubits are arranged in a tree. It changes the cost, and the state only where bonds are cut.</summary>
public sealed class TreeShape
{
    internal TreeShape(TreeKind kind, int? clusters = null, NamedText? file = null) =>
        (Kind, Clusters, File) = (kind, clusters, file);

    /// <summary>The tree is searched for.</summary>
    public static TreeShape Auto { get; } = new(TreeKind.Auto);

    /// <summary>A matrix product state, in the order of the qubits.</summary>
    public static TreeShape Chain { get; } = new(TreeKind.Chain);

    internal TreeKind Kind { get; }

    internal int? Clusters { get; }

    internal NamedText? File { get; }

    /// <summary>The clustering of <c>--tree paper</c>.</summary>
    /// <param name="clusters">How many clusters; null leaves that to ttn.</param>
    public static TreeShape Paper(int? clusters = null)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(clusters ?? 1, nameof(clusters));
        return new TreeShape(TreeKind.Paper, clusters);
    }

    /// <summary>A tree as nested lists of qubits, such as <c>[[0, 1], [2, 3]]</c>. It is checked when a circuit is run.</summary>
    public static TreeShape FromJson(string json)
    {
        ArgumentNullException.ThrowIfNull(json);
        return new TreeShape(TreeKind.File, file: new NamedText("tree", json));
    }
}
