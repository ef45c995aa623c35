using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using OxyPlot;
using Ttn.Circuits.Text;
using Ttn.Cli.Reporting;
using Ttn.Engine.Hosting;
using Ttn.Jobs.Answering;
using Ttn.Jobs.Requests;
using Ttn.Jobs.Results;
using Ttn.Jobs.Running;

namespace Ttn.Cli.Tests.Reporting;

public sealed class ReportPageTests
{
    private const string Markup = "<script>alert('x')</script>";

    private static readonly Request Job = new(
        new NamedText("a", "OPENQASM 2.0; qreg q[3]; ry(1) q[0]; cx q[0],q[1]; x q[2]; swap q[0],q[2];"))
    {
        Options = new()
        {
            Seed = 1,
            Shots = 10,
            Observables = ["Z0"],
            Tree = TreeShape.FromJson("[1, [0], [2]]"),
            Report = true,
        },
    };

    [Fact]
    public async Task The_details_say_where_each_qubit_ended_and_which_edge_lost_weight_also_after_a_trip_through_json()
    {
        using var json = new MemoryStream();
        ResultJson.Write(await RunAsync(Job.With(o => o with { MaxBond = 1 })), json);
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
        Result result = await RunAsync(Job);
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

    [Fact]
    public void No_two_labels_of_a_tree_overlap()
    {
        for (int seed = 0; seed < 50; seed++)
        {
            var random = new Random(seed);
            List<NodeDetail> nodes = [new(-1, [], 1, 0, 0, 1, null)];
            for (int node = 1, count = random.Next(3, 50); node < count; node++)
            {
                int parent = node - 1;
                while (parent > 0 && random.Next(5) < 2)
                    parent = nodes[parent].Parent;
                nodes.Add(new(parent, [9 * node, 9 * node + 2, 9 * node + 3], 2 << random.Next(8), 1, 0, 1, null));
            }

            OxyRect[] boxes = [.. Regex.Matches(new TreePicture([.. nodes]).Svg(), "<text [^>]* x='(.*?)' y='(.*?)'>(.*?)<")
                .Select(label => (X: Number(label, 1), Y: Number(label, 2), Width: 6.5 * label.Groups[3].Length))
                .Select(label => new OxyRect(label.X - label.Width / 2, label.Y - 9, label.Width, 11))];

            Assert.InRange(boxes.Length, nodes.Count - 1, 2 * nodes.Count);
            Assert.All(boxes, box => Assert.Single(boxes, other => other.Intersect(box).Width > 0));
        }

        static double Number(Match label, int group) => double.Parse(label.Groups[group].Value, CultureInfo.InvariantCulture);
    }

    private static async Task<Result> RunAsync(Request job)
    {
        await using var host = new LocalHost(1, null);
        return await JobRunner.RunAsync(job, host, new JobContext(), default);
    }
}
