using Ttn.Engine.Hosting;
using Ttn.Jobs.Answering;
using Ttn.Jobs.Requests;
using Ttn.Jobs.Results;
using Ttn.Reference;

namespace Ttn.Jobs.Tests;

/// <summary>A run that checkpoints at every chance is stopped late, and then run again.</summary>
public sealed class CheckpointTests : IAsyncLifetime, IDisposable
{
    private static readonly Request Request = JobRunnerTests.RequestOf("qreg q[8];" + string.Concat(
        Enumerable.Range(0, 1500).Select(i => $"u3({i},1,2) q[{i % 8}]; rxx(1) q[{i % 8}],q[{(i % 8 + 1 + i % 3) % 8}];"
            + (i % 100 == 0 ? DailyCircuits.Excitations(8, 1, 1, i) : ""))))
            .With(o => o with { MaxBond = 6, Tree = TreeShape.Chain, Shots = 200, Observables = ["X1 Z6"] });

    private readonly string folder = Directory.CreateTempSubdirectory("ttn-checkpoints").FullName;
    private readonly LocalHost host;
    private Result undisturbed = null!;

    public CheckpointTests() =>
        host = new LocalHost(2, null, overrides: "ttn.checkpoints { min-interval = 0s, spacing = 0 }") { DataFolder = folder };

    /// <summary>The committed checkpoints, the earliest first.</summary>
    private string[] Checkpoints =>
        [.. Directory.GetDirectories(folder).Where(path => File.Exists(Path.Combine(path, "index")))
            .Order(StringComparer.Ordinal)];

    public async Task InitializeAsync()
    {
        undisturbed = await JobRunner.RunAsync(Request, host, new(), default);
        var stop = new JobRunnerTests.Watcher(progress =>
        {
            // The circuit is so small that it would end before the disk has answered.
            Thread.Sleep(30);
            if (Checkpoints.Length >= 2)
                throw new OperationCanceledException();
        });
        await Assert.ThrowsAnyAsync<OperationCanceledException>(
            () => JobRunner.RunAsync(Request, host, new() { Checkpoints = ".", Progress = stop }, default));
    }

    public async Task DisposeAsync() => await host.DisposeAsync();

    public void Dispose() => Directory.Delete(folder, recursive: true);

    [Fact]
    public async Task The_run_resumes_to_the_same_bits_and_removes_its_checkpoints()
    {
        Assert.Equal(2, Checkpoints.Length);

        Assert.StartsWith("Resumed from", Assert.Single(await RunAgainAsync()), StringComparison.Ordinal);

        Assert.Empty(Directory.GetFileSystemEntries(folder));
    }

    [Theory]
    [InlineData("index", false, "corrupt")]
    [InlineData("index", true, "cut off")]
    [InlineData("node-3", false, "corrupt")]
    [InlineData("node-3", true, "cut off")]
    public async Task A_damaged_checkpoint_is_named_as_such_and_the_earlier_one_is_used(string file, bool cut, string word)
    {
        string path = Path.Combine(Checkpoints[^1], file);
        byte[] bytes = File.ReadAllBytes(path);
        bytes[^20] ^= 1;
        File.WriteAllBytes(path, cut ? bytes[..^30] : bytes);

        Assert.Collection(
            await RunAgainAsync(),
            damage => Assert.Matches($"{word}.*earlier one", damage),
            resumed => Assert.StartsWith("Resumed from", resumed, StringComparison.Ordinal));
    }

    [Fact]
    public async Task Without_a_usable_checkpoint_the_run_starts_again_and_says_so()
    {
        Array.ForEach(Checkpoints, checkpoint => File.Delete(Path.Combine(checkpoint, "node-0")));

        Assert.EndsWith("Starting again.", (await RunAgainAsync())[^1], StringComparison.Ordinal);
    }

    [Fact]
    public async Task Another_job_neither_uses_nor_removes_these_checkpoints()
    {
        Result other =
            await JobRunner.RunAsync(Request.With(o => o with { MaxBond = 5 }), host, new() { Checkpoints = "." }, default);

        Assert.DoesNotContain(other.Notes, note => note.Contains("checkpoint", StringComparison.Ordinal));
        Assert.Equal(2, Checkpoints.Length);
    }

    [Fact]
    public async Task A_checkpoint_that_cannot_be_written_is_reported_once_and_the_run_goes_on()
    {
        File.WriteAllText(Path.Combine(folder, "file"), "");

        Assert.Contains("could not be written", Assert.Single(await RunAgainAsync("file")), StringComparison.Ordinal);
    }

    private async Task<IReadOnlyList<string>> RunAgainAsync(string checkpoints = ".")
    {
        Result result = await JobRunner.RunAsync(Request, host, new() { Checkpoints = checkpoints }, default);
        Assert.Equal(undisturbed.Counts, result.Counts);
        Assert.Equal(undisturbed.Observables, result.Observables);
        Assert.Equal(undisturbed.Fidelity, result.Fidelity);
        Assert.Equal(undisturbed.ObservableErrors, result.ObservableErrors);
        return [.. result.Notes.Except(undisturbed.Notes)];
    }
}
