using System.CommandLine;
using Ttn.Circuits.Text;
using Ttn.Cli.Commands;
using Ttn.Cli.Options;
using Ttn.Cli.Printing;

namespace Ttn.Cli.Tests.Commands;

public sealed class UsageTests
{
    [Theory]
    [InlineData("run a.qasm --shot 5", "unknown option '--shot'", "did you mean --shots?")]
    [InlineData("run --maxbond=5 a.qasm", "unknown option '--maxbond'", "did you mean --max-bond?")]
    [InlineData("run -json", "unknown option '-json'", "did you mean --json?")]
    [InlineData("run a.qasm --statevector --json", "--statevector needs a value", "--help")]
    [InlineData("run a.qasm --shots", "--shots needs a value", "--help")]
    [InlineData("run a.qasm --seed 1 --seed 2", "--seed is given more than once", "--help")]
    [InlineData("run a.qasm --observable Z0 Z1", "unexpected 'Z1'", "quotes")]
    [InlineData("--json run a.qasm", "--json is on the wrong side", "--help")]
    [InlineData("run", "run needs a FILE", "ttn run --help")]
    [InlineData("rnu a.qasm", "unknown command 'rnu'", "did you mean `ttn run`?")]
    public void A_mistake_is_named_with_a_hint(string line, string problem, string hint)
    {
        string report = ErrorReport.Format(Assert.Throws<InputException>(() => Parse(line)));
        Assert.StartsWith($"ttn: {problem}", report);
        Assert.Contains(hint, report.Split('\n')[1]);
    }

    [Fact]
    public void Values_may_start_with_a_minus_or_an_at_sign()
    {
        ParseResult parsed = Parse("run --observable -Z0 --observable=-2*X1 @a.qasm");
        Assert.Equal(["-Z0", "-2*X1"], parsed.GetRequiredValue<string[]>("--observable"));
        Assert.Equal("@a.qasm", parsed.GetValue<string>("FILE"));
    }

    private static ParseResult Parse(string line) =>
        Usage.Parse(new Command("ttn") { new RunCommand(new PrintOptions()).Syntax }, line.Split(' '));
}
