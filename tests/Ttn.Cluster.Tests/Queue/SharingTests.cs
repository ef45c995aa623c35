using System.Collections.Concurrent;
using Akka.TestKit.Xunit2;
using Ttn.Cluster.Queue;
using Ttn.Cluster.Tests.Members;
using Ttn.Jobs.Requests;
using Ttn.Jobs.Results;

namespace Ttn.Cluster.Tests.Queue;

/// <summary>Several jobs at once on real actor systems.</summary>
public sealed class SharingTests : TestKit
{
    private static readonly Request Bell = new(new("bell", "qreg q[2]; h q[0]; cx q[0], q[1];"));

    [Fact]
    public async Task Jobs_that_fit_only_one_at_a_time_all_give_the_results_that_they_would_alone()
    {
        await using TestCluster cluster = await StartAsync(memory: 4_500_000);
        using var store = new JobStore(cluster.Settings.DataFolder!);
        await using var queue = new JobQueue(store, cluster.Coordinator);
        Request tooLarge = ClusterTests.Brickwork.With(options => options with { MaxBond = 256 });

        string[] ids = [.. new[] { ClusterTests.Brickwork, tooLarge, ClusterTests.Brickwork, ClusterTests.Brickwork, Bell }
            .Select(job => queue.Submit(job)!.Id)];
        JobStatus[] ended = (await Task.WhenAll(ids.Select(id => queue.StatusAsync(id, 2 * QueueRig.Patience, default))))!;

        Assert.Equal([null, JobError.OutOfMemory, null, null, null], ended.Select(job => job.Error?.ExitCode));
        Assert.Empty(ended[0].Events);
        Assert.Contains(
            ended.SelectMany(job => job.Events), sentence => sentence.Contains("given way", StringComparison.Ordinal));
        foreach (int job in (int[])[0, 2, 3])
            await ClusterTests.AssertAsLocalAsync(store.ReadResult(ids[job]));
    }

    [Fact]
    public async Task A_small_job_ends_while_a_large_one_runs()
    {
        await using TestCluster cluster = await StartAsync(memory: 1 << 30);
        using var store = new JobStore(cluster.Settings.DataFolder!);
        await using var queue = new JobQueue(store, cluster.Coordinator);
        string large = queue.Submit(ClusterTests.Brickwork.With(options => options with { MaxBond = 512 }))!.Id;
        await AwaitConditionAsync(() => Task.FromResult(queue.NodesOf(large)?.Max(node => node.Bond) > 32), QueueRig.Patience);

        JobStatus? small = await queue.StatusAsync(queue.Submit(Bell)!.Id, QueueRig.Patience, default);

        Assert.Equal((JobState.Done, JobState.Running), (small!.State, queue.Jobs[0].State));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_long_job_moves_to_a_worker_that_joins_if_that_has_the_data_folder(bool hasData)
    {
        await using TestCluster cluster = await StartAsync(memory: 1 << 30);
        var notices = new ConcurrentQueue<string>();
        int joined = 0;

        // A slow start makes the rest look long.
        var watcher = new ClusterTests.Watcher(progress =>
        {
            if (progress is not { Phase: JobPhase.Gates, Done: > 0 } || Interlocked.Exchange(ref joined, 1) == 1)
                return;
            cluster.AddWorker(settings: hasData ? null : cluster.Settings with { DataFolder = null });
            SpinWait.SpinUntil(() => cluster.Coordinator.Workers.Count == 2, QueueRig.Patience);
            Thread.Sleep(TimeSpan.FromSeconds(2));
        });
        Result result = await ClusterTests.RunAsync(
            cluster,
            ClusterTests.Brickwork.With(o => o with { Details = true }),
            new() { Progress = watcher, Notify = notices.Enqueue });

        await ClusterTests.AssertAsLocalAsync(result);
        Assert.Equal(hasData ? ["The job has moved"] : [], notices.Select(notice => notice[..17]));
        Assert.Equal(hasData ? 2 : 1, result.Details!.Nodes.DistinctBy(node => node.Worker).Count());
    }

    private async Task<TestCluster> StartAsync(long memory)
    {
        TestCluster cluster = await TestCluster.StartAsync();
        cluster.AddWorker(memory);
        await AwaitConditionAsync(() => Task.FromResult(cluster.Coordinator.Workers.Count == 1), QueueRig.Patience);
        return cluster;
    }
}
