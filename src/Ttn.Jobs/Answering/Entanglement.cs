using Ttn.Circuits.Text;
using Ttn.Engine.Outputs;
using Ttn.Engine.Runs;
using Ttn.Jobs.Results;
using Ttn.Planning.Trees;

namespace Ttn.Jobs.Answering;

/// <summary>The tree of a state and the entanglement across its edges, in terms of qubits.</summary>
internal static class Entanglement
{
    /// <summary>Each edge lists the qubits below it, which on a chain of n qubits makes n²/4.</summary>
    private static readonly Limit Listed = new(50_000_000, "qubits listed below the edges");

    /// <summary>One entry for each node but the root, in preorder.</summary>
    public static async Task<EdgeEntropy[]> OfEdgesAsync(TreeState state)
    {
        Tree tree = state.Tree;
        if (Enumerable.Range(0, tree.NodeCount).Sum(node => (long)tree.Depth(node) * tree.Qubits(node).Count) > Listed.Most)
            throw Listed.Exceeded("--entropy on a tree this deep");
        (int[][] qubits, double[][] weights) = (QubitsByNode(state), await SchmidtWeights.ReadAsync(state));
        return [.. Enumerable.Range(1, tree.NodeCount - 1).Select(node => new EdgeEntropy(
            [.. qubits[node..tree.SubtreeEnd(node)].SelectMany(own => own).Order()],
            Entropy(weights[node]),
            Array.ConvertAll(weights[node], Math.Sqrt)))];
    }

    public static async Task<RunDetails> DetailsAsync(Run run) => new(
        NodesOf(run.State, await SchmidtWeights.ReadAsync(run.State)),
        [.. run.Timeline.Select(moment => new TimelinePoint(moment.Gates, moment.Fidelity, moment.Entries))]);

    /// <summary>As the ledger has them. Without the edges' weights, every entropy is given as 0.</summary>
    public static NodeDetail[] NodesOf(TreeState state, double[][]? weights = null) =>
    [
        .. QubitsByNode(state).Select((qubits, node) => new NodeDetail(
            state.Tree.Parent(node), qubits, state.Ledger[node].Bond, Entropy(weights?[node] ?? []),
            1 - Math.Exp(-state.Ledger[node].Loss), state.Ledger[node].Entries, state.WorkerOf(node))),
    ];

    private static int[][] QubitsByNode(TreeState state)
    {
        ILookup<int, int> held = Enumerable.Range(0, state.WireOf.Length).ToLookup(q => state.Tree.NodeOf(state.WireOf[q]));
        return [.. Enumerable.Range(0, state.Tree.NodeCount).Select(node => held[node].ToArray())];
    }

    /// <summary>-Σ w log₂ w.</summary>
    private static double Entropy(double[] weights) => Math.Max(0, weights.Sum(w => w > 0 ? -w * Math.Log2(w) : 0));
}
