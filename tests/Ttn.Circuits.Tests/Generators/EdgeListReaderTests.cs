using Ttn.Circuits.Generators;
using Ttn.Circuits.Text;

namespace Ttn.Circuits.Tests.Generators;

public class EdgeListReaderTests
{
    [Theory]
    [InlineData("0 1\n1 2 -2.5")]
    [InlineData("# a path\r\n\r\n0,1 // first\r\n 1\t2\t-25e-1 % second\r\n")]
    [InlineData("source,target,weight\n0,1,1\n1,2,-2.5\n")]
    [InlineData("0 1 {}\n1 2 {'weight': -2.5}\n")]
    [InlineData("[(0, 1),\n (1, 2, -2.5)]\n")]
    public void A_graph_is_read_as_people_write_it(string text) =>
        Assert.Equal([new WeightedEdge(0, 1, 1), new WeightedEdge(1, 2, -2.5)], EdgeListReader.Read("g", text));

    [Theory]
    [InlineData("0 1\n1 x", "g:2:3: expected a vertex")]
    [InlineData("a b\n0 1", "g:1:1: expected a vertex")]
    [InlineData("0 -1", "g:1:3: expected a vertex")]
    [InlineData("0 1.5", "g:1:3: expected a vertex")]
    [InlineData("0 1\n 2", "g:2:2: an edge needs two")]
    [InlineData("0 1 NaN", "g:1:5: expected a weight")]
    [InlineData("0 1 {'colour': 2}", "g:1:5: expected a weight")]
    [InlineData("0 1 2,5", "g:1:7: expected the end")]
    [InlineData("3 3", "g:1:1: this edge joins vertex 3 to itself")]
    [InlineData("0 1\n1 0", "g:2:1: the edge between 1 and 0 is repeated")]
    [InlineData("3 2\n1 2 1\n1 3 1", "g:1:1: this looks like the numbers")]
    [InlineData("0 99999999999", "g:1:3: this vertex goes over the limit")]
    [InlineData("# nothing", "'g' has no edge")]
    public void A_mistake_is_named_with_its_place(string text, string message) =>
        Assert.StartsWith(message, Assert.Throws<InputException>(() => EdgeListReader.Read("g", text)).Message);
}
