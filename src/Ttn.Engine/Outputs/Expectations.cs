using Ttn.Circuits.Model;
using Ttn.Engine.Protocol;
using Ttn.Engine.Runs;
using Ttn.Planning.Steps;
using Ttn.Planning.Trees;

namespace Ttn.Engine.Outputs;

/// <summary>Expectation values of Pauli strings. Each visits only the nodes between its qubits.</summary>
internal static class Expectations
{
    public static async Task<double[]> ReadAsync(TreeState state, IReadOnlyList<(int Qubit, Pauli Pauli)[]> strings)
    {
        double[] values = new double[strings.Count];
        for (int i = 0; i < values.Length; i++)
        {
            int index = i;
            await state.AddAsync<Expectation>(StepOf(state.Tree, state.WireOf, strings[i]), read => values[index] = read.Value);
        }

        await state.FlushAsync();
        return values;
    }

    private static Step StepOf(Tree tree, int[] wireOf, (int Qubit, Pauli Pauli)[] factors)
    {
        var masks = new Dictionary<int, (long Flip, long Sign)>();
        foreach ((int qubit, Pauli pauli) in factors)
        {
            int node = tree.NodeOf(wireOf[qubit]);
            long bit = 1L << tree.BitOf(wireOf[qubit]);
            (long flip, long sign) = masks.GetValueOrDefault(node);
            masks[node] = (pauli == Pauli.Z ? flip : flip | bit, pauli == Pauli.X ? sign : sign | bit);
        }

        int[] span = tree.Span(factors.Select(factor => wireOf[factor.Qubit]));
        ILookup<int, int> slots = span.Skip(1).ToLookup(tree.Parent, tree.Slot);
        return new Step(Array.ConvertAll(span, node =>
        {
            (long flip, long sign) = masks.GetValueOrDefault(node);
            return (node, (NodeTask)new Expect([.. slots[node]], node == span[0], flip, sign));
        }));
    }
}
