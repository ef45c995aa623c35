using Ttn.Circuits.Text;
using Ttn.Cluster.Queue;
using Ttn.Engine.Storage;
using Ttn.Jobs.Results;
using Ttn.Numerics.Memory;

namespace Ttn.Cluster.Tests.Queue;

public sealed class JobQueueTests
{
    [Fact]
    public async Task Jobs_run_in_order_and_a_failure_or_cancellation_spares_the_rest()
    {
        await using var rig = new QueueRig();
        string[] ids = [.. Enumerable.Range(0, 4).Select(seed => rig.Submit(seed))];
        Execution first = await rig.Executor.NextAsync();
        Assert.Equal(
            [JobState.Running, JobState.Queued, JobState.Queued, JobState.Queued], rig.Queue.Jobs.Select(job => job.State));
        rig.Queue.Cancel(ids[1]);
        rig.Queue.Cancel(ids[0]);
        Execution third = await rig.Executor.NextAsync();
        Assert.True(first.Cancellation.IsCancellationRequested);
        third.Outcome.SetException(new MemoryBudgetException(2000, 1000));
        Execution fourth = await rig.Executor.NextAsync();
        fourth.Finish();
        await rig.EndOfAsync(ids[3]);
        Assert.Equal(JobState.Done, rig.Queue.Cancel(ids[3])!.State);

        await rig.RestartAsync();
        Assert.Equal([0, 2, 3], new[] { first, third, fourth }.Select(call => call.Seed));
        Assert.Equal(
            [JobState.Cancelled, JobState.Cancelled, JobState.Failed, JobState.Done], rig.Queue.Jobs.Select(job => job.State));
        Assert.Equal(3, rig.Queue.Jobs[2].Error!.ExitCode);
    }

    [Fact]
    public async Task A_restart_resumes_with_the_same_checkpoints_and_keeps_the_events()
    {
        await using var rig = new QueueRig();
        string id = rig.Submit(7);
        Execution before = await rig.Executor.NextAsync();
        string checkpoints = Directory.CreateDirectory(Path.Combine(rig.Folder, before.Checkpoints)).FullName;
        before.Context.Notify!("A worker was lost.");
        Assert.Equal(["A worker was lost."], rig.Queue.Jobs[0].Events);

        await rig.RestartAsync();
        Execution after = await rig.Executor.NextAsync();
        Assert.Equal((7, before.Checkpoints), (after.Seed, after.Checkpoints));
        Assert.True(Directory.Exists(checkpoints));
        after.Finish();
        await rig.EndOfAsync(id);
        Assert.False(Directory.Exists(checkpoints));
        using FileStream result = File.OpenRead(rig.Store.ResultPath(id));
        Assert.Equal(["A worker was lost.", "The coordinator was restarted while the job ran."], ResultJson.Read(result).Notes);
    }

    [Fact]
    public async Task A_job_under_which_the_coordinator_keeps_dying_is_given_up()
    {
        await using var rig = new QueueRig();
        string id = rig.Submit(0);
        await rig.Executor.NextAsync();
        JobStatus running = rig.Queue.Jobs[0];
        await rig.RestartAsync(() => rig.Store.Save(running, crashes: 9));
        Assert.Contains("died 10 times", (await rig.EndOfAsync(id)).Error!.Message);
    }

    [Fact]
    public async Task Damaged_folders_fail_their_own_jobs_only()
    {
        await using var rig = new QueueRig();
        string[] ids = [.. Enumerable.Range(0, 3).Select(seed => rig.Submit(seed))];
        await rig.Executor.NextAsync();
        await rig.RestartAsync(() =>
        {
            File.WriteAllText(rig.PathOf(ids[0], "status.json"), """{"version": 1}""");
            File.WriteAllText(rig.PathOf(ids[1], "job.json"), "{\"sou");
            Directory.CreateDirectory(rig.PathOf("stray", ""));
        });
        Assert.Equal(2, (await rig.Executor.NextAsync()).Seed);
        Assert.Contains("cannot read status.json", rig.Queue.Jobs[0].Error!.Message);
        Assert.Contains("cannot read job.json", rig.Queue.Jobs[1].Error!.Message);
        Assert.StartsWith("4-", rig.Submit(3));
    }

    [Fact]
    public async Task A_result_that_cannot_be_written_fails_the_job_and_leaves_no_output()
    {
        await using var rig = new QueueRig();
        string id = rig.Queue.Submit(QueueRig.Seeded(0).With(o => o with { StateVector = true }))!.Id;
        Execution call = await rig.Executor.NextAsync();
        Directory.CreateDirectory(rig.Store.ResultPath(id) + AtomicFile.Unfinished);
        call.Finish();
        Assert.Contains("cannot store the job's output", (await rig.EndOfAsync(id)).Error!.Message);
        Assert.Equal(
            ["job.json", "status.json"], Directory.GetFileSystemEntries(rig.PathOf(id, "")).Select(Path.GetFileName).Order());
    }

    [Fact]
    public async Task An_input_error_keeps_its_place_and_hint_but_not_all_of_a_long_line()
    {
        await using var rig = new QueueRig();
        string id = rig.Submit(0), line = new string('a', 5000) + "X" + new string('b', 5000);
        Execution call = await rig.Executor.NextAsync();
        call.Outcome.SetException(new InputException("wrong", new("a.qasm", 3, 5001, line), "mend it"));
        await rig.EndOfAsync(id);
        JobError error = rig.Store.Find(id)!.Error!;
        SourcePlace place = error.Place!.ToSourcePlace();
        Assert.Equal(
            (2, "wrong", "mend it", 3, 'X'), (error.ExitCode, error.Message, error.Hint, place.Line, place.LineText[5000]));
        Assert.InRange(error.Place.Text.Length, 100, 500);
    }

    [Fact]
    public async Task Old_jobs_leave_memory_and_are_still_found()
    {
        await using var rig = new QueueRig();
        string oldest = rig.Submit(0);
        (await rig.Executor.NextAsync()).Finish();
        await rig.EndOfAsync(oldest);
        for (int i = 0; i < JobQueue.Remembered + 5; i++)
            rig.Queue.Cancel(rig.Submit(i));
        Assert.Equal(JobQueue.Remembered + 1, rig.Queue.Jobs.Count);
        Assert.DoesNotContain(rig.Queue.Jobs, job => job.Id == oldest);
        Assert.Equal(JobState.Done, (await rig.EndOfAsync(oldest)).State);
    }

    [Fact]
    public async Task A_second_store_on_the_folder_is_refused()
    {
        await using var rig = new QueueRig();
        Assert.Contains("another coordinator", Assert.Throws<JobFailedException>(() => new JobStore(rig.Folder)).Message);
    }
}
