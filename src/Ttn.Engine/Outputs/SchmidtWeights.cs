using Ttn.Engine.Protocol;
using Ttn.Engine.Runs;
using Ttn.Planning.Steps;

namespace Ttn.Engine.Outputs;

/// <summary>The squared Schmidt values of the edge above each node, which that node keeps.</summary>
internal static class SchmidtWeights
{
    public static async Task<double[][]> ReadAsync(TreeState state)
    {
        double[][] weights = new double[state.Tree.NodeCount][];
        foreach (int node in Enumerable.Range(0, weights.Length))
            await state.AddAsync<Weights>(Step.At(node, new ReadWeights()), read => weights[node] = read.Values);
        await state.FlushAsync();
        return weights;
    }
}
