using System.Text;
using Ttn.Circuits.Text;
using Ttn.Engine.Jobs;

namespace Ttn.Cluster.Tests.Api;

public sealed class JobJsonTests
{
    [Fact]
    public void Every_property_of_a_job_survives()
    {
        var job = new Job
        {
            Source = new("dir/é.qasm", "qreg q[2]; // \"π\"\n"),
            Includes = new Dictionary<string, string> { ["../x.inc"] = "gate g a {}" },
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
            Tree = TreeKind.Paper,
            Clusters = 2,
        };
        Job withFile = job with { Tree = TreeKind.File, TreeFile = new("t.json", "[0, [1]]"), Clusters = null };
        foreach (Job written in new[] { job, withFile })
        {
            using var stream = new MemoryStream();
            JobJson.Write(written, stream);
            stream.Position = 0;
            Assert.Equivalent(written, JobJson.Read(stream), strict: true);
        }

        // A property that is added to jobs fails here until it is given a value above, and so a field.
        var plain = new Job { Source = new("", ""), Seed = 0 };
        Assert.All(typeof(Job).GetProperties(), property =>
            Assert.Contains([job, withFile], sample => !Equals(property.GetValue(sample), property.GetValue(plain))));
    }

    [Fact]
    public void Only_the_source_is_required()
    {
        Job job = Read("""{"source": "qreg q[1];", "shots": null, "max_bond": 1e2, "tree": [0, [1]]}""");
        Assert.Equal((null, 100, Job.DefaultCutoff, "[0, [1]]"), (job.Shots, job.MaxBond, job.Cutoff, job.TreeFile!.Text));
        Assert.Contains("\"source\"", Assert.Throws<InputException>(() => Read("{}")).Message);
    }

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

    private static Job Read(string json) => JobJson.Read(new MemoryStream(Encoding.UTF8.GetBytes(json)));
}
