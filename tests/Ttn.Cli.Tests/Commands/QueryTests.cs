using System.Text;
using Ttn.Cli.Tests.Processes;
using Ttn.Jobs.Results;

namespace Ttn.Cli.Tests.Commands;

/// <summary><c>--save</c>, <c>--report</c> and <c>ttn query</c> as a user meets them.</summary>
public sealed class QueryTests : IDisposable
{
    private const string Header = "OPENQASM 2.0;\ninclude \"qelib1.inc\";\n";

    private readonly Folder folder = new();

    /// <summary>The state is (|100⟩ + i|111⟩) / √2.</summary>
    public QueryTests() => folder.Write("a.qasm", Header + "qreg q[3];\nh q[0];\ns q[0];\ncx q[0], q[1];\nx q[2];\n");

    [Fact]
    public async Task A_saved_state_answers_as_its_run_did_and_gives_densities_and_overlaps()
    {
        string[] outputs = ["--shots", "99", "--seed", "3", "--statevector"];
        Result run = await JsonAsync(["run", "a.qasm", "--save", "a.ttn", .. outputs, "run.npy"]);

        Result asked = await JsonAsync(["query", "a.ttn", "--density", "0,1", "--overlap", "a.ttn", .. outputs, "query.npy"]);

        Assert.Equal(run.Counts, asked.Counts);
        Assert.Equal(File.ReadAllBytes(folder["run.npy"]), File.ReadAllBytes(folder["query.npy"]));
        Assert.Equal(0.5, asked.Density![3][0].Imaginary, 1e-12);
        Assert.Equal(1, asked.Overlap!.Value.Real, 1e-12);
        Assert.Matches(
            @"(?s)purity 1\.000000.*\n  1 +0\.000000\+0\.000000i +1\.000000\+0\.000000i\n.*Overlap",
            (await RunAsync("query", "a.ttn", "--density", "2", "--overlap", "a.ttn")).Output);
    }

    [Fact]
    public async Task A_saved_state_starts_a_sweep_whose_rows_have_probabilities()
    {
        await JsonAsync("run", "a.qasm", "--save", "a.ttn");
        folder.Write("b.qasm", "OPENQASM 3.0; input float a; input float b; qubit[3] q; rx(a + b) q[2];");
        folder.Write("rows.csv", "a\n0\npi\n");
        string[] sweep =
            ["run", "b.qasm", "--initial-state", "a.ttn", "--inputs", "rows.csv", "--input", "b=0", "--probabilities", "2"];

        Assert.Equal(["1", "0"], (await JsonAsync(sweep)).Results!.Select(row => Assert.Single(row.Probabilities!).Key));
        Assert.Matches(@"row +fidelity +likeliest\n +1 +1 +1: 1\n +2 +1 +0: 1\n", (await RunAsync(sweep)).Output);
        Assert.Matches(@"\n  10 +0\.5\n  11 +0\.5\n", (await RunAsync("query", "a.ttn", "--probabilities", "0,2")).Output);
    }

    [Theory]
    [InlineData("--observables", "Z0", "--save")]
    [InlineData("--tree", "[0,1,2]", "--statevector")]
    [InlineData("--initial-state", "a state", "--report")]
    public async Task No_output_replaces_a_file_that_is_read(string input, string text, string output)
    {
        folder.Write("kept", text);

        Assert.Contains("will not write to 'kept'", (await RunAsync("run", "a.qasm", input, "kept", output, "kept")).Error);
        Assert.Equal(text, File.ReadAllText(folder["kept"]));
    }

    [Fact]
    public async Task A_report_is_no_output_so_the_default_shots_are_drawn()
    {
        Assert.Equal(1024, (await JsonAsync("run", "a.qasm", "--report", "a.html")).Counts!.Values.Sum());
        Assert.Contains("<svg", File.ReadAllText(folder["a.html"]));
    }

    [Fact]
    public async Task A_failed_run_leaves_the_older_state_as_it_was()
    {
        folder.Write("a.ttn", "older");
        folder.Write("b.qasm", Header + "qreg q[1];\ncreg c[1];\nh q;\nmeasure q -> c;\nh q;\n");

        Assert.Equal(2, (await RunAsync("run", "b.qasm", "--save", "a.ttn", "--report", "a.html")).Code);

        Assert.Equal(["a.qasm", "a.ttn", "b.qasm"], folder.Names);
        Assert.Equal("older", File.ReadAllText(folder["a.ttn"]));
    }

    [Theory]
    [InlineData("not such a file", "query", "a.qasm")]
    [InlineData("no such file", "query", "none.ttn")]
    [InlineData("will not write", "run", "a.qasm", "--save", "a.qasm")]
    [InlineData("something else", "run", "a.qasm", "--save", "x", "--statevector", "./x")]
    public async Task Bad_files_are_named_and_exit_with_2(string words, params string[] args)
    {
        Outcome outcome = await RunAsync(args);

        Assert.Equal(2, outcome.Code);
        Assert.Contains(words, outcome.Error);
        Assert.Equal(["a.qasm"], folder.Names);
    }

    public void Dispose() => folder.Dispose();

    private async Task<Outcome> RunAsync(params string[] args)
    {
        using var child = new Child(folder.Root, ["dotnet", Path.Combine(AppContext.BaseDirectory, "Ttn.Cli.dll"), .. args]);
        return await child.FinishAsync();
    }

    private async Task<Result> JsonAsync(params string[] args)
    {
        Outcome outcome = await RunAsync([.. args, "--json"]);
        Assert.True(outcome.Code == 0, outcome.Error);
        return ResultJson.Read(new MemoryStream(Encoding.UTF8.GetBytes(outcome.Output)));
    }
}
