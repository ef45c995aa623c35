using System.Text;
using Ttn.Circuits.Text;
using Ttn.Jobs.Requests;

namespace Ttn.Jobs.Tests;

public sealed class RequestJsonTests
{
    [Fact]
    public void Every_option_survives()
    {
        var options = new RunOptions
        {
            Shots = 5,
            Seed = long.MaxValue,
            Observables = ["Z0 + X1"],
            Amplitudes = ["01"],
            StateVector = true,
            Entropy = true,
            Save = true,
            Initial = "10",
            MaxBond = 3,
            Cutoff = 1.2345678901234567e-30,
            MinFidelity = 0.5,
            Report = true,
            Tree = TreeShape.Paper(2),
        };
        var request = new Request(new("dir/é.qasm", "qreg q[2]; // \"π\"\n"))
        {
            Includes = new Dictionary<string, string> { ["../x.inc"] = "gate g a {}" },
            Inputs = new Dictionary<string, string> { ["t"] = "pi" },
            Options = options,
        };

        foreach (Request written in new[] { request, request.With(o => o with { Tree = TreeShape.FromJson("[0, [1]]") }) })
        {
            using var stream = new MemoryStream();
            RequestJson.Write(written, stream);
            stream.Position = 0;
            Request read = RequestJson.Read(stream);
            Assert.Equivalent(written, read, strict: true);
            Assert.Equal(Hidden(written.Options), Hidden(read.Options));
        }

        static object Hidden(RunOptions o) => (o.Save, o.Report, o.Tree.Kind, o.Tree.Clusters, o.Tree.File);
    }

    [Fact]
    public void Only_the_source_is_required()
    {
        RunOptions read = Read("""{"source": "", "shots": null, "cutoff": null, "max_bond": 1e2, "tree": [0, [1]]}""").Options;
        Assert.Equal((null, 100, 1e-16, "[0, [1]]"), (read.Shots, read.MaxBond, read.Cutoff, read.Tree.File!.Text));
        Assert.NotNull(read.Seed);
        Assert.Contains("\"source\"", Assert.Throws<InputException>(() => Read("{}")).Message);
    }

    [Theory]
    [InlineData("\"shots\": \"5\"", "\"shots\" needs a whole number from 1 to 2147483647")]
    [InlineData("\"min_fidelity\": 0", "\"min_fidelity\" needs a number over 0 and at most 1")]
    [InlineData("\"observables\": [\"Z0\", 1]", "\"observables[1]\" needs a string")]
    [InlineData("\"inputs\": {\"a.b\": []}", "\"inputs.a.b\" needs a number, true, false or a string")]
    [InlineData("\"tree\": {\"name\": 1, \"text\": \"\"}", "\"tree.name\" needs a string")]
    [InlineData("\"save_to\": \"/tmp/x\"", "unknown field 'save_to'")]
    public void An_error_says_what_the_field_needs(string field, string message) =>
        Assert.Equal(message, Assert.Throws<InputException>(() => Read($$"""{"source": "", {{field}}}""")).Message);

    [Theory]
    [InlineData("version", "2")]
    [InlineData("shots", "0")]
    [InlineData("shots", "1.5")]
    [InlineData("shots", "\"5\"")]
    [InlineData("shots", "1, \"shots\": 2")]
    [InlineData("seed", "-1")]
    [InlineData("max_bond", "3000000000")]
    [InlineData("cutoff", "1")]
    [InlineData("clusters", "2")]
    [InlineData("tree", "\"tree.json\"")]
    [InlineData("observables", "\"Z0\"")]
    [InlineData("amplitudes", "[null]")]
    [InlineData("includes", "{\"a\": 1}")]
    [InlineData("statevector", "\"state.npy\"")]
    [InlineData("threads", "2")]
    public void A_bad_field_is_named(string field, string value) =>
        Assert.Contains(field, Assert.Throws<InputException>(() => Read($$"""{"source": "", "{{field}}": {{value}}}""")).Message);

    private static Request Read(string json) => RequestJson.Read(new MemoryStream(Encoding.UTF8.GetBytes(json)));
}
