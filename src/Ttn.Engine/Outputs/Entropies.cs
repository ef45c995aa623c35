using Ttn.Engine.Conducting;
using Ttn.Engine.Jobs;
using Ttn.Engine.Protocol;
using Ttn.Planning.Steps;
using Ttn.Planning.Trees;

namespace Ttn.Engine.Outputs;

/// <summary>The entanglement across the edges, which each node knows from its Schmidt values.</summary>
internal static class Entropies
{
    /// <summary>One entry for each node but the root, in preorder.</summary>
    public static async Task<EdgeEntropy[]> ReadAsync(Conductor conductor, int[] wireOf)
    {
        Tree tree = conductor.Tree;
        int[] qubitOf = QubitsByWire(wireOf);
        double[][] weights = await ReadWeightsAsync(conductor);
        return [.. Enumerable.Range(1, tree.NodeCount - 1).Select(node => new EdgeEntropy(
            [.. Enumerable.Range(node, tree.SubtreeEnd(node) - node).SelectMany(tree.Qubits).Select(wire => qubitOf[wire]).Order()],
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
