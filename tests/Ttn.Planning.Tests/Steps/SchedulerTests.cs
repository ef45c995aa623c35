using Ttn.Circuits.Model;
using Ttn.Circuits.Simplification;
using Ttn.Planning.Steps;
using Ttn.Planning.Trees;
using Ttn.Reference;

namespace Ttn.Planning.Tests.Steps;

public sealed class SchedulerTests
{
    [Theory]
    [InlineData(TreeShape.SingleNode)]
    [InlineData(TreeShape.Chain)]
    [InlineData(TreeShape.Binary)]
    [InlineData(TreeShape.Ternary)]
    [InlineData(TreeShape.Irregular)]
    public void Steps_multiply_to_the_operation(TreeShape shape)
    {
        for (int seed = 0; seed < 28; seed++)
        {
            var random = new Random(seed);
            int qubits = 1 + seed % 7;
            Tree tree = RandomTrees.Of(random, qubits, shape);
            Gate[] gates = RandomCircuits.Gates(random, qubits, 40);
            foreach (Operation operation in gates.Concat(Simplifier.Simplify(qubits, gates).Operations))
                Checked(tree, operation);
        }
    }

    /// <summary>The operation's steps, once they are seen to do what it does.</summary>
    private static Step[] Checked(Tree tree, Operation operation)
    {
        Step[] steps = [.. Scheduler.Steps(tree, operation)];
        Complex[] start = RandomCircuits.State(new Random(0), tree.QubitCount);
        var expected = new DenseState(start);
        expected.Apply(operation);
        Assert.InRange(expected.Distance(steps.Aggregate(start, (v, step) => StepEvaluation.Apply(tree, step, v))), 0, 1e-13);
        return steps;
    }
}
