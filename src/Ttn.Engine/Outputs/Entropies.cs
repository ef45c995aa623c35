using Ttn.Circuits.Text;
using Ttn.Engine.Conducting;
using Ttn.Engine.Jobs;
using Ttn.Engine.Protocol;
using Ttn.Planning.Steps;
using Ttn.Planning.Trees;

namespace Ttn.Engine.Outputs;

/// <summary>The entanglement across the edges, which each node knows from its Schmidt values.</summary>
internal static class Entropies
{
    /// <summary>Each edge lists the qubits below it, which on a chain of n qubits makes n²/4.</summary>
    private static readonly Limit Listed = new(50_000_000, "qubits listed below the edges");

    /// <summary>One entry for each node but the root, in preorder.</summary>
    public static async Task<EdgeEntropy[]> ReadAsync(Conductor conductor, int[] wireOf)
    {
        Tree tree = conductor.Tree;
        if (Enumerable.Range(0, tree.NodeCount).Sum(node => (long)tree.Depth(node) * tree.Qubits(node).Count) > Listed.Most)
            throw Listed.Exceeded("--entropy on a tree this deep");
        int[] qubitOf = QubitsByWire(wireOf);
        double[][] weights = await ReadWeightsAsync(conductor);
        return [.. Enumerable.Range(1, tree.NodeCount - 1).Select(node => new EdgeEntropy(
            [.. Enumerable.Range(node, tree.SubtreeEnd(node) - node).SelectMany(tree.Qubits).Select(wire => qubitOf[wire])
                .Order()],
            Of(weights[node]),
            Array.ConvertAll(weights[node], Math.Sqrt)))];
    }

    /// <summary>The qubit that ends on each wire.</summary>
    public static int[] QubitsByWire(int[] wireOf)
    {
        int[] qubitOf = new int[wireOf.Length];
        for (int qubit = 0; qubit < wireOf.Length; qubit++)
            qubitOf[wireOf[qubit]] = qubit;
        return qubitOf;
    }

    /// <summary>The squared Schmidt values of the edge above each node.</summary>
    public static async Task<double[][]> ReadWeightsAsync(Conductor conductor)
    {
        double[][] weights = new double[conductor.Tree.NodeCount][];
        foreach (int node in Enumerable.Range(0, weights.Length))
            await conductor.AddAsync(new Step([(node, new ReadWeights())]), read => weights[node] = read);
        await conductor.FlushAsync();
        return weights;
    }

    /// <summary>-Σ w log₂ w.</summary>
    public static double Of(double[] weights) => Math.Max(0, weights.Sum(weight => weight > 0 ? -weight * Math.Log2(weight) : 0));
}
