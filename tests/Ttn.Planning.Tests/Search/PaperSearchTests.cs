using Ttn.Circuits.Model;
using Ttn.Circuits.Text;
using Ttn.Planning.Search;
using Ttn.Planning.Tests.Costs;
using Ttn.Planning.Trees;
using static Ttn.Planning.Tests.Costs.Layouts;
using static Ttn.Reference.Standard;

namespace Ttn.Planning.Tests.Search;

public class PaperSearchTests
{
    [Fact]
    public void Similarity_counts_shared_gates_and_breaks_ties_by_all_gates()
    {
        double[,] similarity = PaperSearch.Similarity(3, [Cx(0, 1), H(0), Cx(1, 0), Cx(1, 2)]);

        Assert.Equal((2 + 1.0 / 5, 1 + 1.0 / 4, 1.0 / 3), (similarity[0, 1], similarity[2, 1], similarity[0, 2]));
    }

    [Fact]
    public void A_subtree_grows_from_the_most_similar_pair()
    {
        Gate[] gates = [.. Enumerable.Range(0, 4).SelectMany(qubit => Enumerable.Repeat(Cx(qubit, qubit + 1), 4 - qubit))];
        Tree tree = PaperSearch.Find(5, gates, 1);

        Assert.Equal([3, 3, 3, 2, 1], Enumerable.Range(0, 5).Select(qubit => tree.Depth(tree.NodeOf(qubit))));
    }

    [Fact]
    public void By_default_the_cheapest_number_of_clusters_is_taken()
    {
        Gate[] gates = [.. Brickwork(12, 5)];
        double Work(int? clusters) => Model(12, gates).Predict(PaperSearch.Find(12, gates, clusters)).Work;

        Assert.Equal(Enumerable.Range(2, 11).Min(clusters => Work(clusters)), Work(null));
    }

    [Fact]
    public void Loosely_joined_groups_become_the_subtrees_of_the_root()
    {
        int[] labels = Shuffle(24, 1);
        IEnumerable<Gate> gates = Enumerable.Range(0, 4).SelectMany(group =>
            Brickwork(6, 12, 6 * group).Append(Cx(6 * group, (6 * group + 8) % 24)));
        Tree tree = PaperSearch.Find(24, gates.Renumbered(labels), 4);

        Assert.All(labels.Chunk(6), group => Assert.NotEqual(Tree.Root, tree.Span(group)[0]));
        Assert.All(
            Enumerable.Range(0, tree.NodeCount),
            node => Assert.Equal(tree.Children(node).Count == 0 ? 1 : 0, tree.Qubits(node).Count));
    }

    [Theory]
    [InlineData(1, null)]
    [InlineData(2, null)]
    [InlineData(7, null)]
    [InlineData(7, 7)]
    public void Idle_qubits_get_a_tree(int qubits, int? clusters) =>
        Assert.Equal(qubits, TreeJson.Read("t", TreeJson.Write(PaperSearch.Find(qubits, [], clusters)), qubits).QubitCount);

    [Theory]
    [InlineData(4, 0, "cannot make 0 clusters")]
    [InlineData(4, 5, "cannot make 5 clusters")]
    [InlineData(PaperSearch.MostQubits + 1, null, "at most 2048 qubits")]
    public void Impossible_requests_are_refused(int qubits, int? clusters, string problem) => Assert.Contains(
        problem, Assert.Throws<InputException>(() => PaperSearch.Find(qubits, [], clusters)).Problem, StringComparison.Ordinal);
}
