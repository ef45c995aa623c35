using Ttn.Circuits.Gates;
using Ttn.Circuits.Model;
using Ttn.Circuits.Passes;
using Ttn.Numerics.Kernels;
using Ttn.Planning.Steps;
using Ttn.Planning.Trees;
using Ttn.Reference;
using static Ttn.Reference.Standard;

namespace Ttn.Planning.Tests.Steps;

public sealed class SchedulerTests
{
    [Theory]
    [InlineData(TreeFamily.SingleNode)]
    [InlineData(TreeFamily.Chain)]
    [InlineData(TreeFamily.Binary)]
    [InlineData(TreeFamily.Ternary)]
    [InlineData(TreeFamily.Irregular)]
    public void Steps_multiply_to_the_operation(TreeFamily shape)
    {
        for (int seed = 0; seed < 14; seed++)
        {
            var random = new Random(seed);
            int qubits = 1 + seed % 7;
            Tree tree = RandomTrees.Of(random, qubits, shape);
            Gate[] gates = RandomGates.Gates(random, qubits, 40);
            foreach (Operation operation in gates.Concat(Compiler.Simplify(Circuit.Of(qubits, gates)).Opening))
                Checked(tree, operation);
        }
    }

    [Fact]
    public void Gates_thread_their_operator_rank()
    {
        Tree chain = Chain(4);
        Assert.Equal([0, 2, 2, 2], Bonds(chain, new Gate([3, 0], SmallMatrix.Dense(Cx(3, 0)))));
        Assert.Equal([0, 4, 4], Bonds(chain, Swap(1, 3)));
        Assert.Equal([0, 1], Bonds(chain, new Gate([0, 1], SmallMatrix.Kronecker(H(0).Matrix, H(1).Matrix))));
        Assert.Equal([0, 2, 2, 2], Bonds(chain, Cx(0, 1).When(2, false).When(3)));
        Assert.Equal([0, 2, 2, 2], Bonds(chain, new Gate([0, 1, 3], SmallMatrix.Dense(Cx(1, 3).When(0)))));
        Assert.Equal([0, 4, 16, 4], Bonds(chain, new Gate([2, 0, 3, 1], RandomGates.Unitary(new Random(1), 16))));
        Assert.Equal([0, 2, 2, 5], Bonds(chain, Swap(2, 3).When(0)));
    }

    [Fact]
    public void A_rotation_is_one_step_of_two_terms_unless_it_would_touch_many_children_of_a_node()
    {
        var rotation = new PauliRotation(
            [(4, Pauli.Y), (0, Pauli.X), (1, Pauli.Z), (2, Pauli.Y), (3, Pauli.Z)], new(0.6, 0.8), 1);
        var star = new Tree([-1, 0, 0, 0, 0], [[0], [1], [2], [3], [4]]);

        Assert.Equal([0, 2, 2, 2, 2], Bonds(Chain(6), rotation));
        Assert.All(
            Checked(star, rotation).SelectMany(step => step.Parts).Select(part => part.Task).OfType<NonlocalGate>(),
            task => Assert.InRange(task.Slots.Length, 0, 2));
    }

    [Fact]
    public void A_controlled_identity_changes_nothing() =>
        Assert.Single(Checked(Chain(5), new Gate([0, 2, 4], SmallMatrix.Dense(Phase(0, 0).When(2).When(4))).When(1).When(3)));

    [Fact]
    public void The_factors_of_a_diagonal_gate_are_diagonal_and_balanced()
    {
        Step step = Assert.Single(
            Checked(new Tree([-1, 0], [[0], [1, 2]]), new Gate([0, 1], SmallMatrix.Dense(Phase(0.3, 1).When(0)))));
        Complex[][][] sides = [.. step.Parts.Select(part =>
            ((NonlocalGate)part.Task).Terms.Select(term => Assert.Single(term.Operators).Matrix).ToArray())];
        Assert.Equal([2, 2], sides.Select(side => side.Length));
        Assert.All(sides.SelectMany(side => side), factor => Assert.Equal((Complex.Zero, Complex.Zero), (factor[1], factor[2])));
        Assert.All(sides[0].Zip(sides[1]), pair =>
            Assert.Equal(pair.First.Sum(SmallMatrix.Weight), pair.Second.Sum(SmallMatrix.Weight), 1e-14));
    }

    [Fact]
    public void Neighbours_in_a_chain_are_joined_before_their_gate_and_others_get_terms()
    {
        Operation[] between = [Cx(1, 2), Cx(2, 1), Swap(1, 2), CxFan(1, [2]), CxFan(2, [1])];
        Assert.All(between, operation => Assert.IsType<GateWithChild>(Assert.Single(Checked(Chain(4), operation)).Parts[0].Task));
        Assert.IsType<NonlocalGate>(Assert.Single(Checked(Chain(4), Cx(0, 2))).Parts[0].Task);
    }

    [Fact]
    public void A_fan_threads_a_bond_of_two_to_each_side_and_leaves_identities_out()
    {
        Step[] steps = Checked(Chain(5), CxFan(2, [0, 1, 3, 4]));
        Assert.Equal([[0, 2, 2], [0, 2, 2]], steps.Select(Bonds));
        Assert.Equal([0, 1], ((NonlocalGate)steps[1].Parts[2].Task).Terms.Select(term => term.Operators.Length));
    }

    [Fact]
    public void Fan_targets_in_the_node_of_the_centre_are_controlled_local_gates()
    {
        Step[] steps = Checked(new Tree([-1, 0], [[1, 0], [2, 3]]), CxFan(0, [1, 2]));
        BitOperator local = Assert.Single(((LocalGates)Assert.Single(steps[0].Parts).Task).Operators);
        Assert.Equal((0, 2L, 2L), (Assert.Single(local.Targets), local.ControlMask, local.ControlValue));
        Assert.Equal([0, 2], Bonds(steps[1]));
    }

    [Fact]
    public void Fan_targets_that_straddle_nodes_share_a_step_only_if_their_paths_are_disjoint()
    {
        static Fan Swaps(params int[][] pairs) =>
            new(0, Pauli.Z, [.. pairs.Select(pair => new FanTarget(pair, SmallMatrix.Identity4, SmallMatrix.Swap))]);
        Assert.Equal([0, 2, 5, 2, 5], Bonds(Chain(5), Swaps([1, 2], [4, 3])));
        Assert.Equal([[0, 2, 5, 5], [0, 2, 2, 5, 5]], Checked(Chain(5), Swaps([1, 3], [2, 4])).Select(Bonds));
    }

    [Fact]
    public void A_fan_is_split_so_that_no_step_touches_three_children()
    {
        Step[] steps = Checked(RandomTrees.Of(new Random(1), 9, TreeFamily.Ternary), CxFan(0, [.. Enumerable.Range(1, 8)]));
        Assert.All(steps.SelectMany(step => step.Parts), part => Assert.InRange(((NonlocalGate)part.Task).Slots.Length, 0, 2));
        Assert.Equal(4, steps.Length);
    }

    [Theory]
    [InlineData(TreeFamily.SingleNode)]
    [InlineData(TreeFamily.Irregular)]
    public void The_identity_is_one_empty_term_on_every_node(TreeFamily shape)
    {
        Tree tree = RandomTrees.Of(new Random(3), 8, shape);
        Step step = Scheduler.Identity(tree, [.. Enumerable.Range(0, tree.NodeCount)]);
        Complex[] state = RandomGates.State(new Random(0), 8);
        Assert.Equal(state, StepEvaluation.Apply(tree, step, state));
        Assert.Equal(tree.NodeCount, step.Parts.Length);
        Assert.All(step.Parts, part => Assert.Empty(Assert.Single(((NonlocalGate)part.Task).Terms).Operators));
    }

    private static Tree Chain(int length) =>
        new([.. Enumerable.Range(-1, length)], [.. Enumerable.Range(0, length).Select(qubit => new[] { qubit })]);

    private static Fan CxFan(int centre, int[] targets) =>
        new(centre, Pauli.Z, [.. targets.Select(target => new FanTarget([target], [1, 0, 0, 1], [0, 1, 1, 0]))]);

    private static int[] Bonds(Step step) => [.. step.Parts.Select(part => ((NonlocalGate)part.Task).UpRank)];

    private static int[] Bonds(Tree tree, Operation operation) => Bonds(Assert.Single(Checked(tree, operation)));

    /// <summary>The operation's steps, once they are seen to do what it does.</summary>
    private static Step[] Checked(Tree tree, Operation operation)
    {
        Step[] steps = [.. Scheduler.Steps(tree, operation)];
        Complex[] start = RandomGates.State(new Random(0), tree.QubitCount);
        var expected = new DenseState(start);
        expected.Apply(operation);
        Assert.InRange(expected.Distance(steps.Aggregate(start, (v, step) => StepEvaluation.Apply(tree, step, v))), 0, 1e-13);
        return steps;
    }
}
