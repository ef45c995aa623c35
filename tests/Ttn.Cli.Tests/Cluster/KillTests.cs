using Ttn.Cli.Tests.Processes;
using Ttn.Cluster.Queue;
using Ttn.Jobs.Results;

namespace Ttn.Cli.Tests.Cluster;

/// <summary>A member is killed in mid-job, and the counts are still those of <c>ttn run</c>.</summary>
public sealed class KillTests : IDisposable
{
    private static readonly string[] Job =
    [
        Path.Combine(AppContext.BaseDirectory, "examples", "brickwork-64.qasm"),
        "--tree", "chain", "--max-bond", "48", "--shots", "50", "--seed", "5", "--json",
    ];

    private readonly ClusterRig rig = new();

    [UnixFact]
    public async Task A_job_survives_a_killed_coordinator_and_another_a_killed_worker()
    {
        Child coordinator = rig.StartCoordinator(), worker = rig.StartWorker();
        rig.StartWorker();
        string expected = ClusterCommandTests.Counts(await rig.RunAsync(["run", .. Job]));

        Outcome first = await SubmitAsync(async () =>
        {
            await rig.SignalAsync(coordinator, "KILL");
            await coordinator.FinishAsync();
            rig.StartCoordinator();
        });
        Assert.Equal(expected, ClusterCommandTests.Counts(first));
        Assert.Contains("The coordinator was restarted", first.Output);

        Outcome second = await SubmitAsync(() => rig.SignalAsync(worker, "KILL"));
        Assert.Equal(expected, ClusterCommandTests.Counts(second));
        ClusterStatus after = await rig.UntilAsync(status => status.Workers.Count == 1);
        Assert.Contains(after.Jobs[1].Events, sentence => sentence.Contains("worker", StringComparison.OrdinalIgnoreCase));
    }

    public void Dispose() => rig.Dispose();

    private async Task<Outcome> SubmitAsync(Func<Task> fault)
    {
        int earlier = (await rig.UntilAsync(status => status.Workers.Count == 2)).Jobs.Count;
        Child client = rig.Start(["submit", "--wait", .. Job]);
        ClusterStatus seen = await rig.UntilAsync(status => status.Jobs.Count > earlier
            && (status.Jobs[^1].HasEnded() || status.Jobs[^1].Progress is { Phase: JobPhase.Gates, Done: > 100 }));
        Assert.Equal(JobState.Running, seen.Jobs[^1].State);
        await fault();
        return await client.FinishAsync();
    }
}
