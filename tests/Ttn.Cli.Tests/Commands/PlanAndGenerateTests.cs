using System.Globalization;
using System.Text.Json;
using System.Text.RegularExpressions;
using Ttn.Cli.Tests.Processes;

namespace Ttn.Cli.Tests.Commands;

/// <summary><c>ttn plan</c> and <c>ttn generate</c> as a user meets them.</summary>
public sealed class PlanAndGenerateTests : IDisposable
{
    private readonly Folder folder = new();

    [Fact]
    public async Task A_generated_circuit_runs_on_the_tree_that_its_plan_wrote()
    {
        await OutputAsync("generate treelike --qubits 21 -o a.qasm");
        var plan = JsonElement.Parse(await OutputAsync("plan a.qasm --tree paper --clusters 5 --write-tree t.json --json"));
        var run = JsonElement.Parse(await OutputAsync("run a.qasm --tree t.json --json"));
        Assert.Equal(21, run.GetProperty("qubits").GetInt32());
        Assert.Equal(plan.GetProperty("nodes").GetInt32(), run.GetProperty("nodes").GetInt32());
        Assert.InRange(run.GetProperty("entries").GetInt32(), 1, plan.GetProperty("entries").GetInt32());
    }

    [Fact]
    public async Task A_wide_plan_is_short_to_read_and_whole_as_DOT()
    {
        string circuit = await OutputAsync("generate brickwork --qubits 100");
        string plan = await OutputAsync("plan - --tree chain --max-bond 8 --workers 2 --write-tree t.dot", circuit);
        Assert.Matches(@"(?s)bond <=.*chain .*auto .*paper .*pilots.*break --max-bond 8 .*: 93 of 99.*77 more.*Placement", plan);
        Assert.InRange(plan.Count('\n'), 20, 50);
        string[] edges = [.. File.ReadLines(folder["t.dot"]).Where(line => line.Contains(" -- "))];
        Assert.Equal((99, 93), (edges.Length, edges.Count(line => line.Contains("red"))));
    }

    [Fact]
    public async Task A_weight_scales_its_edges_angle()
    {
        string circuit = await OutputAsync("generate qaoa --edges -", "0 1\n1, 3, -2\n");
        double Angle(string qubits) => double.Parse(
            Regex.Match(circuit, $@"rzz\((.*)\) {Regex.Escape(qubits)}").Groups[1].Value, CultureInfo.InvariantCulture);
        Assert.Contains("qreg q[4];", circuit);
        Assert.Equal(-2 * Angle("q[0],q[1]"), Angle("q[1],q[3]"));
    }

    [Theory]
    [InlineData("generate triangles --levels 1000", "limit")]
    [InlineData("generate lattice --rows 100000 -o big.qasm", "limit")]
    [InlineData("generate lattice --rows 30 --layers 1e9", "limit")]
    [InlineData("generate treelike --qubits 100", "97 or 101")]
    [InlineData("generate lattice --qubits 16", "--rows")]
    [InlineData("generate latice", "lattice")]
    [InlineData("plan a.qasm --write-tree a.qasm", ".json or .dot")]
    public async Task A_refusal_writes_nothing(string line, string message)
    {
        Outcome outcome = await RunAsync(line, "");
        Assert.Equal((2, ""), (outcome.Code, outcome.Output));
        Assert.Contains(message, outcome.Error);
        Assert.Empty(folder.Names);
    }

    public void Dispose() => folder.Dispose();

    private async Task<string> OutputAsync(string line, string input = "")
    {
        Outcome outcome = await RunAsync(line, input);
        Assert.True(outcome.Code == 0, outcome.Error);
        return outcome.Output;
    }

    private async Task<Outcome> RunAsync(string line, string input)
    {
        string program = Path.Combine(AppContext.BaseDirectory, "Ttn.Cli.dll");
        using var child = new Child(folder.Root, ["dotnet", program, .. line.Split(' ')]);
        return await child.FinishAsync(input);
    }
}
