using Ttn.Circuits.Text;
using Ttn.Cli.Files;

namespace Ttn.Cli.Tests.Files;

public sealed class InputTableTests
{
    [Theory]
    [InlineData("a,b\n0.5,pi/4\n-1e-3,true\n")]
    [InlineData("a;b\n0,5;pi/4\n-1e-3;TRUE")]
    [InlineData("sep=;\n\"a\";\"b\";\n\"0,5\";pi/4;\n;;\n-1e-3;True;\n")]
    [InlineData("Angles\n\nof the first try,\n a , b \n +0.5 , pi/4\n\n-1e-3,true\n")]
    [InlineData("a\tb\n0.5\tpi/4\n# the best so far\n-1e-3\ttrue\n")]
    [InlineData(",a,b\n0,0.5,pi/4\n1,-1e-3,true\n")]
    [InlineData("# a,b\n0.5,pi/4\n-1e-3,true\n")]
    public void A_table_reads_the_same_however_it_was_saved(string text) => Assert.Equal(
        ["a=0.5 b=pi/4", "a=-1e-3 b=true"],
        InputTable.Read(new("t.csv", text))
            .Select(row => string.Join(' ', row.Values.Select(cell => $"{cell.Key}={cell.Value}"))));

    [Fact]
    public void A_spreadsheets_error_keeps_its_row_and_its_line() => Assert.Equal(
        [("1", "t.csv:2"), ("#N/A", "t.csv:4")],
        InputTable.Read(new("t.csv", "a\n1\n\n#N/A\n")).Select(row => (row.Values["a"], row.Place)));

    [Theory]
    [InlineData("", "no header")]
    [InlineData("0.5,1\n2,3", "no header")]
    [InlineData("a,b\n", "no rows")]
    [InlineData("a,a\n1,2", "t.csv:1: two columns are named 'a'")]
    [InlineData("a,b\n1,2\n3", "t.csv:3: 'b' has no value")]
    [InlineData("a\n0,5", "t.csv:2: '5' in column 2 has no name")]
    [InlineData("a\n2026-03-01", "t.csv:2: '2026-03-01' looks like a date")]
    [InlineData("a;b\n1,234;2", "t.csv:2: '1,234' may be")]
    [InlineData("a;b\n0,5;1.234", "t.csv:2: '1.234' may be")]
    public void What_is_unclear_is_refused_with_its_line(string text, string words) =>
        Assert.Contains(
            words, Assert.Throws<InputException>(() => InputTable.Read(new("t.csv", text))).Message, StringComparison.Ordinal);
}
