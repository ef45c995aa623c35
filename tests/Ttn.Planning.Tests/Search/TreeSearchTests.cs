using Ttn.Circuits.Model;
using Ttn.Circuits.Passes;
using Ttn.Planning.Costs;
using Ttn.Planning.Search;
using Ttn.Planning.Tests.Costs;
using Ttn.Planning.Trees;
using Ttn.Reference;
using static Ttn.Planning.Tests.Costs.Layouts;
using static Ttn.Reference.Standard;

namespace Ttn.Planning.Tests.Search;

public class TreeSearchTests
{
    [Fact]
    public void Every_candidate_holds_each_qubit_once_and_has_no_empty_leaf()
    {
        var random = new Random(1);
        for (int qubits = 0; qubits < 36; qubits++)
        {
            Gate[] gates = qubits == 0 ? [] : RandomGates.Gates(random, qubits, random.Next(3 * qubits));
            int? cap = qubits % 9 == 4 ? 3 : null;
            var search = new TreeSearch(new CostModel(Compiler.Simplify(Circuit.Of(qubits, gates)), cap, 100_000));

            foreach (Prediction candidate in search.Candidates(true).Concat(search.Candidates(false)).Append(search.Chain))
                Assert.Equal(qubits, TreeJson.Read("t", TreeJson.Write(candidate.Tree), qubits).QubitCount);
        }
    }

    [Fact]
    public void The_same_workload_gets_the_same_distinct_trees_best_first()
    {
        IReadOnlyList<Prediction> Candidates() =>
            new TreeSearch(Model(30, RandomGates.Gates(new Random(3), 30, 90))).Candidates(true);
        IReadOnlyList<Prediction> first = Candidates();
        string[] trees = [.. first.Select(candidate => TreeJson.Write(candidate.Tree))];

        Assert.Equal(trees, Candidates().Select(candidate => TreeJson.Write(candidate.Tree)));
        Assert.Equal(trees, trees.Distinct());
        Assert.Equal(first.Select(TreeSearch.Score).Order(), first.Select(TreeSearch.Score));
    }

    [Theory]
    [InlineData(6, null)]
    [InlineData(16, 128)]
    public void A_hidden_chain_is_found(int depth, int? cap)
    {
        int[] labels = Shuffle(50, depth);
        Prediction best = new TreeSearch(Model(50, Brickwork(50, depth).Renumbered(labels), cap)).Candidates(true)[0];

        Assert.InRange(best.Work, 0, Model(50, Brickwork(50, depth), cap).Predict(ChainTree.Of(50)).Work);
        Assert.InRange(best.BondBits.Max(), 5, 7);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void A_circuit_on_a_tree_gets_the_bonds_of_that_tree(int seed)
    {
        IEnumerable<Gate> layer = Enumerable.Range(1, 126).Select(qubit => Pair((qubit - 1) / 2, qubit));
        CostModel model = Model(127, layer.Concat(layer).Renumbered(Shuffle(127, seed)));

        Assert.InRange(new TreeSearch(model).Candidates(true)[0].BondBits.Max(), 3, 4);
    }

    [Fact]
    public void A_hub_does_not_hide_a_ladder()
    {
        Gate[] gates =
        [
            .. Enumerable.Range(1, 119).Where(qubit => qubit != 60).Select(qubit => Pair(qubit, qubit + 1)),
            .. Enumerable.Range(1, 60).Select(qubit => Swap(qubit, qubit + 60).When(0)),
        ];
        int[] labels = Shuffle(121, 1);
        Tree tree = new TreeSearch(Model(121, gates.Renumbered(labels))).Candidates(false)[0].Tree;

        Assert.All(Enumerable.Range(1, 60), qubit => Assert.Equal(tree.NodeOf(labels[qubit]), tree.NodeOf(labels[qubit + 60])));
    }

    [Fact]
    public void The_order_of_a_Fourier_transform_is_among_the_pilot_trees()
    {
        IEnumerable<Gate> gates = Enumerable.Range(0, 40).SelectMany(target =>
            Enumerable.Range(target + 1, 39 - target).Select(control => Phase(1, target).When(control)).Prepend(H(target)));
        int[] labels = Shuffle(40, 1);
        IReadOnlyList<Prediction> pilots = new TreeSearch(Model(40, gates.Renumbered(labels))).Candidates(false);

        Assert.Contains(
            pilots, pilot => labels.Zip(labels[1..]).All(pair => pilot.Tree.Span([pair.First, pair.Second]).Length <= 2));
        Assert.All(pilots, pilot => Assert.InRange(Nodes(pilot.Tree).Max(node => pilot.Tree.Qubits(node).Count), 1, 6));
    }

    [Fact]
    public void Fully_entangled_qubits_become_a_state_vector() =>
        Assert.Equal(1, new TreeSearch(Model(18, Brickwork(18, 30))).Candidates(true)[0].Tree.NodeCount);

    [Fact]
    public void Independent_parts_stay_apart_under_nodes_with_few_children()
    {
        IEnumerable<Gate> gates = Enumerable.Range(0, 20).SelectMany(part => Brickwork(12, 24, 12 * part));
        Prediction best = new TreeSearch(Model(1000, gates.Renumbered(Shuffle(1000, 1)))).Candidates(true)[0];

        Assert.Equal(0, best.BondBits.Max());
        Assert.Equal(20, best.NodeEntries.Count(entries => entries == 4096));
        Assert.Equal(4096, best.NodeEntries.Max());
        Assert.InRange(Nodes(best.Tree).Max(node => best.Tree.Children(node).Count), 2, 4);
    }

    [Fact]
    public void Small_measured_bonds_keep_nodes_apart_and_follow_their_edges_to_the_new_root()
    {
        var search = new TreeSearch(Model(24, Brickwork(24, 40)));
        Tree path = new([.. Enumerable.Range(-1, 24)], [.. Enumerable.Range(0, 24).Select(qubit => new[] { qubit })]);
        int[] bonds = [.. Enumerable.Range(0, 24).Select(cut => Math.Min(2 + cut % 3, 1 << Math.Min(cut, 24 - cut)))];
        Prediction merged = search.Merge(path, bonds);

        Assert.Equal(1, search.Merge(path, null).Tree.NodeCount);
        Assert.InRange(merged.Tree.NodeCount, 3, 8);
        Assert.Equal(2, merged.Tree.Children(Tree.Root).Count);
        Assert.All(Nodes(merged.Tree).Skip(1), node =>
        {
            int cut = Math.Max(merged.Tree.Qubits(node)[0], merged.Tree.Qubits(merged.Tree.Parent(node))[0]);
            Assert.Equal(Math.Log2(bonds[cut]), merged.BondBits[node]);
        });
    }

    [Fact]
    public void Annealing_mends_a_bad_order()
    {
        CostModel model = Model(16, Brickwork(16, 2));
        BinaryForest forest = BinaryForest.Chains(16, [Shuffle(16, 1)]);
        Assert.InRange(model.Predict(forest.ToTree()).BondBits.Max(), 5, 8);

        Assert.True(new Annealer(model, forest).TryRun(1e6, new Random(1)));
        Assert.InRange(model.Predict(forest.ToTree()).BondBits.Max(), 1, 3);
    }

    [Fact]
    public void Bisection_cuts_where_few_gates_cross()
    {
        CostModel model = Model(200, Brickwork(200, 2).Renumbered(Shuffle(200, 1)));

        Assert.InRange(model.Predict(Bisection.Forest(model.Interactions.Graph, new Random(1)).ToTree()).BondBits.Max(), 1, 4);
    }

    [Fact]
    public void Ten_thousand_qubits_find_their_chain()
    {
        CostModel model = Model(10_000, Brickwork(10_000, 2).Renumbered(Shuffle(10_000, 1)));

        Assert.InRange(new TreeSearch(model).Candidates(true)[0].BondBits.Max(), 1, 2);
    }

    private static IEnumerable<int> Nodes(Tree tree) => Enumerable.Range(0, tree.NodeCount);
}
