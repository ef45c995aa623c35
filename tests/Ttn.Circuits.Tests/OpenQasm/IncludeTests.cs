using Ttn.Circuits.OpenQasm;
using Ttn.Circuits.Text;

namespace Ttn.Circuits.Tests.OpenQasm;

public class IncludeTests
{
    private const string Main = """
        include "qelib1.inc"; // include "commented.inc";
        qreg q[1]; include /* its gates */ "./sub/a.inc"; f q; g q;
        """;

    private static readonly Dictionary<string, string> Files = new()
    {
        ["sub/a.inc"] = "include \"qelib1.inc\"; include “b.inc”; include \"..\\..\\up.inc\";",
        ["sub/b.inc"] = "gate f a { x a; }",
        ["../up.inc"] = "gate g a { f a; h a; }",
    };

    [Fact]
    public void Paths_are_taken_from_the_including_file() =>
        Assert.Equal(3, QasmProgram.Read(new("work/main.qasm", Main), Files.GetValueOrDefault).Bind().Instructions.Count);

    [Fact]
    public void Collecting_finds_the_files_that_reading_needs() =>
        Assert.Equal(Files, QasmProgram.CollectIncludes(new("main.qasm", Main), path => Files[path]));

    [Fact]
    public void An_error_names_the_included_file_as_the_user_would_open_it() => Assert.StartsWith(
        "work/sub/a.inc:2:1:",
        Assert.Throws<InputException>(() => QasmProgram.Read(new("work/main.qasm", Main), _ => "\noops q;").Bind()).Message);

    [Theory]
    [InlineData(null, "cannot find the included file 'sub/a.inc'")]
    [InlineData("include \"a.inc\";", "cycle: main.qasm -> sub/a.inc -> sub/a.inc")]
    [InlineData("include \"../main.qasm\";", "cycle: main.qasm -> sub/a.inc -> main.qasm")]
    [InlineData("include \"deeper/a.inc\";", "limit of 32 levels")]
    public void Includes_that_cannot_end_are_refused(string? everyFile, string words)
    {
        Assert.Contains(words, Assert.Throws<InputException>(
            () => QasmProgram.Read(new("main.qasm", Main), _ => everyFile).Bind()).Problem);
        Assert.Contains(words, Assert.Throws<InputException>(
            () => QasmProgram.CollectIncludes(new("main.qasm", Main), _ => everyFile)).Problem);
    }

    [Fact]
    public void Includes_that_double_meet_a_limit()
    {
        static string Doubling(string path) => path.Length < 30 ? $"include \"{path}x\"; include \"{path}x\";" : "";
        Assert.Contains("limit", Assert.Throws<InputException>(
            () => QasmProgram.Read(new("main", Doubling("")), Doubling).Bind()).Problem);
    }
}
