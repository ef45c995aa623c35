using System.Text.Json;
using Ttn.Circuits.Generators;
using Ttn.Circuits.Text;
using Ttn.Engine.Hosting;
using Ttn.Jobs.Answering;
using Ttn.Jobs.DryRuns;
using Ttn.Jobs.Requests;
using Ttn.Jobs.Results;
using Ttn.Planning.Placing;
using Ttn.Planning.Search;
using Ttn.Planning.Trees;
using Ttn.Reference;

namespace Ttn.Jobs.Tests;

public sealed class DryRunTests
{
    private static readonly Capacity Worker = new(2, 1L << 30);

    [Fact]
    public async Task No_run_passes_the_bounds_of_its_tree()
    {
        await using var host = new LocalHost(2, 1L << 30);
        Request[] jobs =
        [
            RequestOf(text => RandomCircuits.Lattice(text, 3, 4, 6, 1)),
            RequestOf(text => RandomCircuits.TreeLike(text, 3, 2)),
            RequestOf(text => AlgorithmCircuits.Fourier(text, 9, 3)),
            RequestOf(text => RandomCircuits.Brickwork(text, 10, 4, shuffled: true, 4)).With(o => o with { MaxBond = 6 }),
        ];
        foreach (Request job in jobs)
        {
            foreach ((TreeKind kind, Forecast? forecast, _) in new DryRun(job, 1, Worker).Contenders)
            {
                var file = new NamedText("tree", TreeJson.Write(forecast!.Tree));
                Request given = kind == TreeKind.Auto ? job.With(o => o with { Tree = TreeShape.FromJson(file.Text) }) : job
                    .With(o => o with { Tree = new(kind) });
                Result result = await JobRunner.RunAsync(given, host, new(), default);
                Assert.Equal(forecast.Tree.NodeCount, result.Nodes);
                Assert.InRange(result.MaxBond, 1, Forecast.Dimension(forecast.BondBits));
                Assert.InRange(result.Entries, 1, forecast.Entries);
            }
        }
    }

    [Theory]
    [InlineData(3, 3)]
    [InlineData(4, 1)]
    [InlineData(7, 1)]
    [InlineData(8, 0)]
    public void An_edge_breaks_the_cap_when_its_crossing_ranks_multiply_to_more(int cap, int broken)
    {
        // Three nested Bell pairs on a chain: bonds of 2, 4, 8, 4 and 2.
        Request job = RequestOf("qreg q[6]; h q[0]; h q[1]; h q[2]; cx q[0],q[5]; cx q[1],q[4]; cx q[2],q[3];");
        Forecast forecast = new DryRun(job.With(o => o with { Tree = TreeShape.Chain, MaxBond = cap }), 1, Worker).Chosen;
        Assert.Equal([1, 1, 2, 2, 3], forecast.Edges.Select(edge => edge.CrossingBits).Order());
        Assert.Equal(broken, forecast.BrokenEdges);
        Assert.Equal(cap, Forecast.Dimension(forecast.BondBits));
        Assert.Equal(forecast.Entries, Forecast.Dimension(forecast.EntryBits));
    }

    [Fact]
    public void Astronomic_bounds_keep_their_logarithms_and_a_baseline_may_be_missing()
    {
        const int Half = PaperSearch.MostQubits / 2 + 1;
        Request job = RequestOf($"qreg a[{Half}]; qreg b[{Half}]; h a; cx a, b;").With(o => o with { Tree = TreeShape.Chain });
        using var stream = new MemoryStream();
        DryRunJson.Write(new DryRun(job, 3, Worker), stream);
        JsonElement plan = JsonElement.Parse(stream.ToArray()), comparison = plan.GetProperty("comparison");
        Assert.Equal(Half, plan.GetProperty("max_bond_log2").GetDouble());
        Assert.Equal(2 * Half + Math.Log2(8.0 / 3), plan.GetProperty("entries_log2").GetDouble(), 1e-9);
        Assert.False(plan.GetProperty("fits").GetBoolean());
        Assert.True(comparison[1].GetProperty("fits").GetBoolean());
        Assert.Contains("at most", comparison[2].GetProperty("unavailable").GetString());
        Assert.Equal(2 * Half, plan.GetProperty("workers").EnumerateArray().Sum(one => one.GetProperty("qubits").GetInt32()));
        Assert.Throws<InputException>(() => new DryRun(job.With(o => o with { Tree = TreeShape.Paper() }), 1, Worker));
    }

    [Fact]
    public void A_dynamic_circuit_is_promised_no_bounds()
    {
        Assert.False(new DryRun(RequestOf(text => DynamicCircuits.Teleportation(text, 2)), 1, Worker).HasBounds);
        Assert.True(new DryRun(RequestOf("qreg q[2]; creg c[2]; h q; measure q -> c;"), 1, Worker).HasBounds);
    }

    private static Request RequestOf(string body) =>
        RequestOf(text => text.Write($"OPENQASM 2.0; include \"qelib1.inc\"; {body}"));

    private static Request RequestOf(Action<TextWriter> write)
    {
        using var text = new StringWriter();
        write(text);
        return new Request(new NamedText("a.qasm", text.ToString())) { Options = new() { Seed = 1, Shots = 1 } };
    }
}
