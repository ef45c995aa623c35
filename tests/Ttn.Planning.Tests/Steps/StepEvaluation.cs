using Ttn.Circuits.Model;
using Ttn.Numerics.Kernels;
using Ttn.Planning.Steps;
using Ttn.Planning.Trees;
using Ttn.Reference;

namespace Ttn.Planning.Tests.Steps;

/// <summary>Reads a step as an operator on a dense vector, and asserts on the way that it is well formed.</summary>
internal static class StepEvaluation
{
    public static Complex[] Apply(Tree tree, Step step, Complex[] vector)
    {
        if (step.Parts is [(int only, LocalGates local)])
            return Apply(tree, only, local.Operators, vector);
        if (step.Parts is [(int holder, LocalRotation rotation)])
        {
            IEnumerable<BitOperator> On(long mask, Complex[] matrix) =>
                Enumerable.Range(0, 63).Where(bit => (mask >> bit & 1) == 1).Select(bit => new BitOperator([bit], matrix));

            Complex[] turned = Apply(
                tree, holder, [.. On(rotation.Sign, [1, 0, 0, -1]), .. On(rotation.Flip, [0, 1, 1, 0])], vector);
            return [.. vector.Zip(turned, (x, y) => rotation.Still * x + rotation.Turned * y)];
        }

        if (step.Parts is [(int parent, GateWithChild direct), (int child, SendTensor)])
        {
            Assert.Equal(child, tree.Children(parent)[0]);
            int[] joined = [Assert.Single(tree.Qubits(child)), .. tree.Qubits(parent)];
            var state = new DenseState(vector);
            state.Apply(new Gate([.. direct.Gate.Targets.Select(bit => joined[bit])], direct.Gate.Matrix));
            return state.Amplitudes;
        }

        Dictionary<int, NonlocalGate> tasks = step.Parts.ToDictionary(part => part.Node, part => (NonlocalGate)part.Task);
        int top = step.Parts[0].Node;
        int[] Children(int node) => [.. tasks[node].Slots.Select(slot => tree.Children(node)[slot])];

        Assert.Equal(0, tasks[top].UpRank);
        Assert.Equal(step.Parts.Skip(1).Select(part => part.Node), tasks.Keys.SelectMany(Children).Order());
        foreach (NonlocalGate task in tasks.Values)
        {
            Assert.Equal(task.Slots.Order(), task.Slots);
            Assert.Equal(Enumerable.Range(0, Math.Max(1, task.UpRank)), task.Terms.Select(term => term.Up).Distinct().Order());
            Assert.All(task.Terms, term => Assert.Equal(task.Slots.Length, term.Below.Length));
        }

        Complex[] Below(int node, int up, Complex[] input) => tasks[node].Terms.Where(term => term.Up == up)
            .Select(term => Children(node).Zip(term.Below).Aggregate(
                Apply(tree, node, term.Operators, input), (partial, edge) => Below(edge.First, edge.Second, partial)))
            .Aggregate((sum, next) => [.. sum.Zip(next, (x, y) => x + y)]);
        return Below(top, 0, vector);
    }

    private static Complex[] Apply(Tree tree, int node, BitOperator[] operators, Complex[] vector)
    {
        IReadOnlyList<int> qubits = tree.Qubits(node);
        var state = new DenseState(vector);
        foreach (BitOperator factor in operators)
        {
            IEnumerable<Control> controls = Enumerable.Range(0, 63).Where(bit => (factor.ControlMask >> bit & 1) == 1)
                .Select(bit => new Control(qubits[bit], (factor.ControlValue >> bit & 1) == 1));
            state.Apply(new Gate([.. factor.Targets.Select(bit => qubits[bit])], factor.Matrix, [.. controls]));
        }

        return state.Amplitudes;
    }
}
