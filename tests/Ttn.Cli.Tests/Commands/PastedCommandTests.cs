using System.CommandLine;
using Ttn.Circuits.Text;
using Ttn.Cli.Commands;

namespace Ttn.Cli.Tests.Commands;

public sealed class PastedCommandTests
{
    private readonly Option<string> value = new("--value");

    [Theory]
    [InlineData("\u2013value 1", "typographic dash")]
    [InlineData("-\u2013value 1", "typographic dash")]
    [InlineData("a --value \u201CZ0 Z1\u201D", "curly quote")]
    [InlineData("a --value\u00A01", "non-breaking space")]
    public void The_character_that_broke_the_line_is_named(string line, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Parse(line)).Problem);

    [Theory]
    [InlineData("a --value chain\r")]
    [InlineData("a --value chain \r")]
    public void A_scripts_carriage_return_is_no_part_of_the_line(string line) =>
        Assert.Equal("chain", Parse(line).GetValue(value));

    private ParseResult Parse(string line) =>
        Usage.Parse(new Command("ttn") { new Argument<string>("FILE"), value }, line.Split(' '));
}
