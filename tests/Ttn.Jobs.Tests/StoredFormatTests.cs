using Ttn.Engine.Hosting;
using Ttn.Jobs.Answering;
using Ttn.Jobs.Queries;
using Ttn.Jobs.Requests;
using Ttn.Jobs.Results;
using Ttn.Reference;

namespace Ttn.Jobs.Tests;

/// <summary>Files of format version 1, which every release must read. If a test fails, mend the code, not the files.</summary>
public sealed class StoredFormatTests(HostFixture fixture) : IClassFixture<HostFixture>
{
    private static readonly string Fixtures = Path.Combine(AppContext.BaseDirectory, "Fixtures", "v1");

    /// <summary>The job that wrote both fixtures.</summary>
    internal static Request Request { get; } = JobRunnerTests.RequestOf(
        "qreg q[4]; creg a[1]; creg b[2];"
        + string.Concat(Enumerable.Range(0, 90).Select(i => $"u3({i},1,2) q[{i % 4}]; rxx(1) q[{i % 4}],q[{(i + 1) % 4}];"))
        + "ccx q[0],q[1],q[3]; h q[0]; cp(1) q[0],q[1]; cp(2) q[0],q[2]; cp(3) q[0],q[3]; swap q[0],q[2];"
        + "measure q[2] -> a[0]; measure q[1] -> b[1];").With(o => o with
        {
            Tree = TreeShape.Chain,
            Amplitudes = [.. Enumerable.Range(0, 16).Select(index => $"{index:b4}")],
        });

    [Fact]
    public async Task A_saved_state_of_version_1_gives_its_amplitudes_and_its_registers()
    {
        var query = new QueryOptions { Seed = 1, Shots = 1000, Amplitudes = Request.Options.Amplitudes };
        var saved = SavedState.Open(Path.Combine(Fixtures, "state.ttn"));

        Result result = await saved.AnswerAsync(query, fixture.Host, new(), default);

        AssertIsTheJobsState(result);
        Assert.Equal(["00 0", "00 1", "10 0", "10 1"], result.Counts!.Keys);
    }

    [Fact]
    public async Task A_checkpoint_of_version_1_is_resumed()
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("ttn-fixture");
        try
        {
            DirectoryInfo stored = Assert.Single(new DirectoryInfo(Path.Combine(Fixtures, "checkpoints")).GetDirectories());
            string copy = folder.CreateSubdirectory(stored.Name).FullName;
            Array.ForEach(stored.GetFiles(), file => file.CopyTo(Path.Combine(copy, file.Name)));
            await using var host = new LocalHost(1, null) { DataFolder = folder.FullName };

            Result result = await JobRunner.RunAsync(Request, host, new() { Checkpoints = "." }, default);

            Assert.StartsWith("Resumed from", Assert.Single(result.Notes), StringComparison.Ordinal);
            AssertIsTheJobsState(result);
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static void AssertIsTheJobsState(Result result)
    {
        DenseState expected = SavedStateTests.DenseOf(Request);
        Assert.InRange(expected.Distance([.. Request.Options.Amplitudes.Select(bits => result.Amplitudes![bits])]), 0, 1e-10);
    }
}
