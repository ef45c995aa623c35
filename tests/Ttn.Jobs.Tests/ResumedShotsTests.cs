using System.Globalization;
using Ttn.Engine.Hosting;
using Ttn.Engine.Storage;
using Ttn.Jobs.Answering;
using Ttn.Jobs.Requests;
using Ttn.Jobs.Results;

namespace Ttn.Jobs.Tests;

/// <summary>A dynamic circuit that was stopped between two branches.</summary>
public sealed class ResumedShotsTests : IAsyncLifetime, IDisposable
{
    private const int Shots = 2000;

    /// <summary>The content of the blocks of versions 1 and 2 for <c>Circuit(1)</c>, after some of its branches.</summary>
    private static readonly string[] Stored =
    [
        "09352032303030205A310300000000000000000000000000084001000000000000F03F0205303131313102000000053131313131010000"
            + "00",
        "09352032303030205A310300000000000000000000000000084001000000000000F03F0205303131313102000000053131313131010000"
            + "0001555555555555054081FA39CFE1C0AAA900000000000000000000000000000000",
    ];

    private readonly string folder = Directory.CreateTempSubdirectory("ttn-shots").FullName;
    private readonly LocalHost host;

    public ResumedShotsTests() =>
        host = new LocalHost(2, null, overrides: "ttn.checkpoints { min-interval = 0s, spacing = 0 }") { DataFolder = folder };

    private string ShotsFile => Assert.Single(Directory.GetFiles(folder, "*.shots"));

    public Task InitializeAsync() => Task.CompletedTask;

    public async Task DisposeAsync() => await host.DisposeAsync();

    public void Dispose() => Directory.Delete(folder, recursive: true);

    [Theory]
    [InlineData(Shots / 3)]
    [InlineData(Shots)]
    public async Task It_goes_on_to_the_same_result_and_says_so_even_if_someone_has_heard_it(int after)
    {
        await StopAsync(Circuit(1), after);

        Result result = await AssertUndisturbedAsync(Circuit(1));

        Assert.Contains(result.Notes, note => note.StartsWith("Resumed from", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData(1.01)]
    [InlineData(1.3)]
    public async Task Shots_that_were_split_by_other_odds_are_drawn_again(double otherAngle)
    {
        await StopAsync(Circuit(1), Shots / 3);
        string own = ShotsFile;
        File.Delete(own);
        await StopAsync(Circuit(otherAngle), Shots / 3);
        File.Move(ShotsFile, own);

        Result result = await AssertUndisturbedAsync(Circuit(1));

        Assert.Contains(result.Notes, note => note.EndsWith("Starting the shots again.", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public async Task A_shots_file_of_an_earlier_version_is_taken_up(int version)
    {
        // A job that would now take a frame goes on as it began.
        Request job = Circuit(1).With(o => o with { CliffordFrame = true });
        using (FileStream file = File.Create(Path.Combine(folder, CheckpointKey.Of(job, "") + ".shots")))
            SealedBlock.Write(file, "TTN SHOT"u8, writer => writer.Write(Convert.FromHexString(Stored[version - 1])), version);

        Result whole = await JobRunner.RunAsync(Circuit(1), host, new(), default);
        Result result = await JobRunner.RunAsync(job, host, new() { Checkpoints = "." }, default);

        Assert.Contains(result.Notes, note => note.StartsWith("Resumed from", StringComparison.Ordinal));
        Assert.Equal(whole.Counts, result.Counts);
        Assert.Equal(whole.Observables!["Z1"], result.Observables!["Z1"], 1e-14);
        Assert.Equal(version == 1 ? 1 / Math.Sqrt(Shots) : whole.ObservableErrors!["Z1"], result.ObservableErrors!["Z1"], 1e-12);
    }

    private static Request Circuit(double angle) => JobRunnerTests.RequestOf("qreg q[2]; creg c[5];" + string.Concat(
        Enumerable.Range(0, 5).Select(bit => string.Create(
            CultureInfo.InvariantCulture, $"ry({angle}) q[0]; cx q[0],q[1]; measure q[0] -> c[{bit}]; reset q[0];"))))
        .With(o => o with { Shots = Shots, Observables = ["Z1"], CliffordFrame = false });

    private async Task StopAsync(Request job, int after)
    {
        var stop = new JobRunnerTests.Watcher(progress =>
        {
            if (progress is { Phase: JobPhase.Outputs } && progress.Done >= after)
                throw new OperationCanceledException();
        });
        await Assert.ThrowsAnyAsync<OperationCanceledException>(
            () => JobRunner.RunAsync(job, host, new() { Checkpoints = ".", Progress = stop }, default));
    }

    private async Task<Result> AssertUndisturbedAsync(Request job)
    {
        Result undisturbed = await JobRunner.RunAsync(job, host, new(), default);
        Result result = await JobRunner.RunAsync(job, host, new() { Checkpoints = ".", Notify = _ => { } }, default);
        Assert.Equal(undisturbed.Counts, result.Counts);
        Assert.Equal(undisturbed.Observables, result.Observables);
        Assert.Equal(undisturbed.ObservableErrors, result.ObservableErrors);
        return result;
    }
}
