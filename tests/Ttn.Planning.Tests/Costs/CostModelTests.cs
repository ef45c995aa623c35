using MathNet.Numerics.LinearAlgebra;
using Ttn.Circuits.Model;
using Ttn.Circuits.Passes;
using Ttn.Planning.Costs;
using Ttn.Planning.Trees;
using Ttn.Reference;
using static Ttn.Planning.Tests.Costs.Layouts;
using static Ttn.Reference.Standard;

namespace Ttn.Planning.Tests.Costs;

public class CostModelTests
{
    [Theory]
    [InlineData(TreeFamily.Chain)]
    [InlineData(TreeFamily.Binary)]
    [InlineData(TreeFamily.Irregular)]
    public void No_real_bond_passes_its_bound(TreeFamily shape)
    {
        var random = new Random(1);
        for (int trial = 0; trial < 150; trial++)
        {
            Gate[] gates =
            [
                .. Enumerable.Range(0, 8).Select(qubit => new Gate([qubit], RandomGates.Unitary(random, 2))),
                .. RandomGates.Gates(random, 8, random.Next(1, 20)),
            ];
            IReadOnlyList<Operation> operations = trial % 2 == 0 ? gates : Compiler.Simplify(Circuit.Of(8, gates)).Opening;
            Tree tree = RandomTrees.Of(random, 8, shape);
            Prediction prediction = Model(8, operations).Predict(tree);
            DenseState state = DenseState.Of(8, operations);

            for (int node = 1; node < tree.NodeCount; node++)
                Assert.InRange(Math.Log2(SchmidtRank(state, tree, node)), 0, prediction.BondBits[node] + 1e-9);
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    [InlineData(4)]
    public void The_bounds_of_generic_gates_on_a_chain_are_reached(int depth)
    {
        Tree tree = ChainTree.Of(10);
        DenseState state = DenseState.Of(10, Brickwork(10, depth));

        Assert.Equal(
            Enumerable.Range(0, 10).Select(node => Math.Log2(SchmidtRank(state, tree, node))),
            Model(10, Brickwork(10, depth)).Predict(tree).BondBits);
    }

    [Fact]
    public void Gates_that_share_a_control_double_a_bond_once()
    {
        Gate[] run = [.. Enumerable.Range(6, 6).SelectMany(target => new[] { Cx(0, target), Phase(1, 0) })];
        Tree halves = TreeJson.Read("t", "[0,1,2,3,4,5,[6,7,8,9,10,11]]", 12);

        Assert.Equal(1, Model(12, run).Predict(halves).BondBits[1]);
        Assert.Equal(2, Model(12, [.. run[..6], H(0), .. run[6..]]).Predict(halves).BondBits[1]);
    }

    [Fact]
    public void A_cap_limits_the_bonds_and_shows_as_excess()
    {
        Tree halves = TreeJson.Read("t", "[0,1,2,3,4,5,[6,7,8,9,10,11]]", 12);
        Prediction capped = Model(12, Brickwork(12, 20), cap: 16).Predict(halves);

        Assert.Equal((4, 6, 2, 2 * 64 * 16), (capped.BondBits[1], capped.UncappedBits[1], capped.ExcessBits, capped.Entries));
        Assert.Equal(0, Model(12, Brickwork(12, 20), cap: 64).Predict(halves).ExcessBits);
    }

    [Fact]
    public void A_measured_bond_replaces_the_bound()
    {
        Tree halves = TreeJson.Read("t", "[0,1,2,3,4,5,[6,7,8,9,10,11]]", 12);
        CostModel model = Model(12, Brickwork(12, 20));
        Prediction bound = model.Predict(halves), measured = model.Predict(halves, [0, 3]);

        Assert.Equal([192, 192], measured.NodeEntries);
        Assert.True(measured.Work < bound.Work && measured.EdgeTraffic[1] < bound.EdgeTraffic[1]);
    }

    [Fact]
    public void Hopeless_trees_cost_a_finite_amount()
    {
        Prediction prediction = Model(4000, Brickwork(4000, 4).Renumbered(Shuffle(4000, 1))).Predict(ChainTree.Of(4000));

        Assert.InRange(prediction.BondBits.Max(), 1100, 2000);
        Assert.All([prediction.Work, prediction.Entries, prediction.EdgeTraffic.Sum()], sum => Assert.InRange(sum, 1e80, 1e300));
    }

    [Fact]
    public void An_edge_carries_every_step_whose_span_holds_it()
    {
        var random = new Random(2);
        Tree tree = RandomTrees.Of(random, 40, TreeFamily.Irregular);
        Gate[] gates = [.. Enumerable.Range(0, 60).Select(seed => Shuffle(40, seed)).Select(q => Cx(q[0], q[1]).When(q[2]))];
        double[] expected = new double[tree.NodeCount];
        foreach (int node in gates.SelectMany(gate => tree.Span(gate.Qubits).Skip(1)))
            expected[node]++;

        Assert.Equal(expected, new Crossings(Model(40, gates).Interactions.Graph, tree).Loads.Select(load => load.Steps));
    }

    private static int SchmidtRank(DenseState state, Tree tree, int node)
    {
        ILookup<bool, int> below = Enumerable.Range(0, tree.QubitCount)
            .ToLookup(qubit => tree.NodeOf(qubit) >= node && tree.NodeOf(qubit) < tree.SubtreeEnd(node));
        int[] Offsets(IEnumerable<int> qubits) =>
            qubits.Aggregate(new[] { 0 }, (offsets, qubit) => [.. offsets, .. offsets.Select(offset => offset | 1 << qubit)]);
        int[] rows = Offsets(below[true]), columns = Offsets(below[false]);
        Matrix<Complex> matrix =
            Matrix<Complex>.Build.Dense(rows.Length, columns.Length, (i, j) => state.Amplitudes[rows[i] | columns[j]]);
        return matrix.Svd(computeVectors: false).S.Count(value => value.Magnitude > 1e-11);
    }
}
