using Ttn.Circuits.Text;
using Ttn.Planning.Trees;
using Ttn.Reference;

namespace Ttn.Planning.Tests.Trees;

public class TreeJsonTests
{
    [Fact]
    public void Numbers_are_qubits_of_the_node_and_lists_are_its_children()
    {
        Tree tree = TreeJson.Read("tree.json", "\uFEFF[ [3, 0], 4,\r\n [[1], 2] ]", 5);

        Assert.Equal([-1, 0, 0, 2], Enumerable.Range(0, tree.NodeCount).Select(tree.Parent));
        Assert.Equal([1, 3, 2, 1, 0], Enumerable.Range(0, 5).Select(tree.NodeOf));
        Assert.Equal("[4,[3,0],[2,[1]]]", TreeJson.Write(tree));
    }

    [Fact]
    public void Comments_and_trailing_commas_change_nothing() =>
        Assert.Equal("[0,[1,2]]", TreeJson.Write(TreeJson.Read("tree.json", "// root\n[0, /* 3, */ [1, 2,],]", 3)));

    [Theory]
    [InlineData(TreeFamily.SingleNode, 9)]
    [InlineData(TreeFamily.Irregular, 60)]
    [InlineData(TreeFamily.Ternary, 60)]
    public void A_written_tree_reads_back_the_same(TreeFamily shape, int qubits)
    {
        Tree tree = RandomTrees.Of(new Random(1), qubits, shape), read = TreeJson.Read("t", TreeJson.Write(tree), qubits);

        Assert.Equal(tree.NodeCount, read.NodeCount);
        for (int node = 0; node < tree.NodeCount; node++)
        {
            Assert.Equal(tree.Parent(node), read.Parent(node));
            Assert.Equal(tree.Qubits(node), read.Qubits(node));
        }
    }

    [Fact]
    public void Depth_has_no_limit()
    {
        Tree tree = TreeJson.Read("t", TreeJson.Write(ChainTree.Of(100_001)), 100_001);

        Assert.Equal(50_000, tree.Depth(tree.NodeOf(0)));
    }

    [Theory]
    [InlineData(0, "[]")]
    [InlineData(1, "[0]")]
    [InlineData(5, "[2,[1,[0]],[3,[4]]]")]
    public void A_chain_is_rooted_in_the_middle(int qubits, string text) =>
        Assert.Equal(text, TreeJson.Write(ChainTree.Of(qubits)));

    [Theory]
    [InlineData("[0, 2]", "qubit 1 is missing", 1, 6)]
    [InlineData("[[2]]", "qubits 0, 1 are missing", 1, 5)]
    [InlineData("[0, 1,\n [2, 1]]", "qubit 1 is repeated", 2, 6)]
    [InlineData("[0, 1, 3]", "qubit 3 is out of range", 1, 8)]
    [InlineData("[-1]", "qubit -1 is out of range", 1, 2)]
    [InlineData("[99999999999]", "qubit 99999999999 is out of range", 1, 2)]
    [InlineData("[0, 1, 2, [[]]]", "holds no qubit", 1, 12)]
    [InlineData("[0, 1.5]", "whole qubit number", 1, 5)]
    [InlineData("[0, \"1\"]", "whole qubit number", 1, 5)]
    [InlineData("{}", "expected a list", 1, 1)]
    [InlineData("[0,\n1 2]", "not valid JSON", 2, 3)]
    [InlineData("[0, 1, 2] x", "not valid JSON", 1, 11)]
    [InlineData("[0, 1, [2]", "ends too early", 1, 11)]
    [InlineData("", "ends too early", 1, 1)]
    public void A_bad_tree_is_refused_with_its_place(string text, string problem, int line, int column)
    {
        InputException error = Assert.Throws<InputException>(() => TreeJson.Read("tree.json", text, 3));

        Assert.Contains(problem, error.Problem, StringComparison.Ordinal);
        Assert.Equal(new SourcePlace("tree.json", line, column, text.Split('\n')[line - 1]), error.Place);
    }
}
