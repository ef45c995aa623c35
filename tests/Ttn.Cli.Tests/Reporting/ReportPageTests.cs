using System.Text;
using System.Text.RegularExpressions;
using Ttn.Circuits.Text;
using Ttn.Cli.Reporting;
using Ttn.Engine.Hosting;
using Ttn.Engine.Jobs;

namespace Ttn.Cli.Tests.Reporting;

public sealed class ReportPageTests
{
    private const string Markup = "<script>alert('x')</script>";

    private static readonly Job Job = new()
    {
        Source = new NamedText("a", "OPENQASM 2.0; qreg q[3]; ry(1) q[0]; cx q[0],q[1]; x q[2]; swap q[0],q[2];"),
        Seed = 1,
        Shots = 10,
        Observables = ["Z0"],
        Tree = TreeKind.File,
        TreeFile = new NamedText("tree", "[1, [0], [2]]"),
        Report = true,
    };

    [Fact]
    public async Task The_details_say_where_each_qubit_ended_and_which_edge_lost_weight_also_after_a_trip_through_json()
    {
        using var json = new MemoryStream();
        ResultJson.Write(await RunAsync(Job with { MaxBond = 1 }), json);
        json.Position = 0;

        RunDetails details = ResultJson.Read(json).Details!;

        double lost = Math.Pow(Math.Sin(0.5), 2);
        Assert.Equal([1, 2, 0], details.Nodes.Select(node => node.Qubits.Single()));
        Assert.All(details.Nodes.Zip([0, lost, 0]), pair => Assert.Equal(pair.Second, pair.First.Lost, 1e-12));
        Assert.Equal(1, details.Timeline[0].Fidelity);
        Assert.Equal(1 - lost, details.Timeline[^1].Fidelity, 1e-12);
    }

    [Fact]
    public async Task Names_from_outside_stay_text_and_the_page_fetches_nothing()
    {
        JobResult result = await RunAsync(Job);
        result = result with
        {
            Backend = Markup,
            Notes = [Markup],
            Observables = new Dictionary<string, double> { [Markup] = 1 },
            Details = result.Details! with { Nodes = [.. result.Details.Nodes.Select(node => node with { Worker = Markup })] },
        };
        using var stream = new MemoryStream();

        ReportPage.Write(result, "<img src=x>.qasm", stream);

        string page = Encoding.UTF8.GetString(stream.ToArray());
        Assert.Contains("&lt;img src=x&gt;.qasm", page, StringComparison.Ordinal);
        Assert.DoesNotMatch("<script|<img|<link|href=|@import", page);
        Assert.Equal(3, Regex.Count(page, "<circle "));
        Assert.Equal(3, Regex.Count(page, "<svg"));
    }

    private static async Task<JobResult> RunAsync(Job job)
    {
        await using var host = new LocalHost(1, null);
        return await JobRunner.RunAsync(job, host, new JobContext(), default);
    }
}
