using Ttn.Engine.Protocol;
using Ttn.Engine.Runs;
using Ttn.Planning.Steps;
using Ttn.Planning.Trees;

namespace Ttn.Engine.Outputs;

/// <summary>
/// The probabilities of some qubits' outcomes, by upward passes over the nodes between them. Where the projectors of all outcomes
/// would make too large a message, each pass fixes the last few qubits.
/// </summary>
internal static class Marginals
{
    /// <summary>The i-th of the qubits is bit i of an index.</summary>
    public static async Task<double[]> ReadAsync(TreeState state, IReadOnlyList<int> qubits)
    {
        (Tree tree, int[] wires) = (state.Tree, [.. qubits.Select(qubit => state.WireOf[qubit])]);
        int[] span = tree.Span(wires);
        int[][] children = StepBuilder.ChildrenWithin(tree, span);
        int free = Pieces.FreeWires(tree, wires, span[1..], node => Math.Pow(state.Ledger[node].Bond, 2));
        int[] places = Pieces.Places(tree, wires[..free]);
        double[] probabilities = new double[1 << wires.Length];
        for (int high = 0; high < 1 << wires.Length - free; high++)
        {
            int first = high << free;
            long Mask(int node, Func<int, bool> chosen) =>
                wires.Select((wire, i) => tree.NodeOf(wire) == node && chosen(i) ? 1L << tree.BitOf(wire) : 0).Sum();

            var step = new Step([.. span.Select((node, at) => (node, (NodeTask)new Marginal(
                Array.ConvertAll(children[at], tree.Slot), at == 0,
                Mask(node, i => i < free), Mask(node, i => i >= free), Mask(node, i => (first >> i & 1) != 0))))]);
            await state.AddAsync<Weights>(step, read =>
            {
                for (int i = 0; i < places.Length; i++)
                    probabilities[first + places[i]] = read.Values[i];
            });
            await state.SendAsync(ahead: 1);
        }

        await state.FlushAsync();
        return probabilities;
    }
}
