using Ttn.Circuits.Text;
using Ttn.Cli.Printing;
using Ttn.Jobs.Results;

namespace Ttn.Cli.Tests.Printing;

public sealed class ErrorReportTests
{
    [Fact]
    public void An_error_has_its_place_the_line_a_caret_and_the_hint() => Assert.Equal(
        "a.qasm:5:3: unknown gate\n      cnto q;\n      ^\nhint: try cx",
        ErrorReport.Format(new InputException("unknown gate", new SourcePlace("a.qasm", 5, 3, "\t cnto q;"), "try cx")));

    [Theory]
    [InlineData(0, 5000, 'a')]
    [InlineData(5000, 0, 'a')]
    [InlineData(5000, 5000, 'a')]
    [InlineData(3, 3, '\e')]
    public void The_caret_stays_under_its_character_in_a_clipped_or_escaped_line(int before, int after, char filler)
    {
        var place = new SourcePlace("f", 1, before + 1, $"{new string(filler, before)}!{new string(filler, after)}");
        string[] lines = ErrorReport.Format(new InputException("bad", place)).Split('\n');
        Assert.Equal('!', lines[1][lines[2].IndexOf('^')]);
        Assert.InRange(lines[1].Length, 1, 82);
    }

    [Fact]
    public void Control_characters_never_reach_the_terminal()
    {
        const string Hostile = "\e[2J\a\r\n\u009b\u202e";
        string text = ErrorReport.Format(new InputException(Hostile, new SourcePlace(Hostile, 1, 1, Hostile), Hostile));
        Assert.Equal("\n\n\n", string.Concat(text.Where(c => c is < ' ' or > '~')));
    }

    [Fact]
    public void Only_verbose_shows_where_a_bug_is()
    {
        Exception bug = Record.Exception(() => Array.Empty<int>().First());
        Assert.Equal(JobError.Failed, JobError.Of(bug).ExitCode);
        Assert.DoesNotContain("   at ", ErrorReport.Format(bug, verbose: false));
        Assert.Contains("   at ", ErrorReport.Format(bug, verbose: true));
    }
}
