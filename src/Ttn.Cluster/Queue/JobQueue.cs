using System.Diagnostics;
using Serilog;
using Ttn.Jobs.Requests;
using Ttn.Jobs.Results;

namespace Ttn.Cluster.Queue;

/// <summary>
/// The store's jobs, run side by side as the <see cref="Scheduler"/> decides. Disposing it suspends those that run.
/// </summary>
internal sealed class JobQueue : IAsyncDisposable
{
    public const int DefaultCapacity = 1000;

    /// <summary>How many ended jobs are listed. Older ones are read from disk when asked for by id.</summary>
    public const int Remembered = 100;

    /// <summary>A job that takes the coordinator down with it must not block the queue for ever.</summary>
    private const int MostCrashes = 10;

    /// <summary>A worker that uses this share of its budget has no room for another job.</summary>
    private const double Full = 0.95;

    private static readonly TimeSpan Tick = TimeSpan.FromMilliseconds(200);

    private readonly JobStore store;
    private readonly IJobExecutor executor;
    private readonly Scheduler scheduler;
    private readonly Housekeeper? housekeeper;
    private readonly Lock admission = new();
    private readonly Lock gate = new();
    private readonly List<QueuedJob> jobs = [];
    private readonly Dictionary<Turn, (QueuedJob Job, CancellationTokenSource? Interruption)> unfinished = [];
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly SemaphoreSlim changes = new(0);
    private readonly CancellationTokenSource stop = new();
    private readonly Task running;

    public JobQueue(JobStore store, IJobExecutor executor, int capacity = DefaultCapacity, KeepLimits? limits = null)
    {
        (this.store, this.executor, Capacity, scheduler) = (store, executor, capacity, new Scheduler(executor.Scheduling));
        Metrics = new JobMetrics(executor, () => Jobs);
        housekeeper = limits is null ? null : new Housekeeper(limits, store.SizeOf, DeleteAsync);
        foreach (StoredStatus stored in store.Recover())
            Remember(Resume(stored));
        running = Task.WhenAll(Task.Run(RunAllAsync), housekeeper?.RunAsync(stop.Token) ?? Task.CompletedTask);
    }

    public JobMetrics Metrics { get; }

    /// <summary>The most jobs that may be unfinished.</summary>
    public int Capacity { get; }

    public bool IsFull => Snapshot().Count(job => !job.Ended.IsCompleted) >= Capacity;

    public IReadOnlyList<JobStatus> Jobs => [.. Snapshot().Select(job => job.Status)];

    public IReadOnlyList<WorkerStatus> Workers => executor.Workers;

    /// <summary>Returns once the job is on disk, or null if the queue is full.</summary>
    public JobStatus? Submit(Request request)
    {
        lock (admission)
        {
            if (IsFull)
                return null;
            JobStatus status = store.Add(request);
            Log.Information("Job {JobId:l} is accepted: {Name}", status.Id, status.Name);
            Remember(new QueuedJob(store, status, crashes: 0, Metrics));
            Wake();
            return status;
        }
    }

    /// <summary>The status as soon as the job has ended, or when the wait is over. Null if there is no such job.</summary>
    public async Task<JobStatus?> StatusAsync(string id, TimeSpan wait, CancellationToken endWait)
    {
        if (Find(id) is not { } job)
            return store.Find(id);
        await job.Ended.WaitAsync(wait, endWait).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return job.Status;
    }

    /// <summary>A job that has already ended stays as it is. Null if there is no such job.</summary>
    public JobStatus? Cancel(string id)
    {
        if (Find(id) is not { } job)
            return store.Find(id);
        bool waiting = job.Status.State == JobState.Queued;
        job.End(JobState.Cancelled, new JobError(JobError.Failed, $"job {id} was cancelled"));
        if (waiting)
            store.Tidy(id, job.Status.State);
        return job.Status;
    }

    /// <summary>Deletes a job if it has ended, and gives its last status. Null if there is no such job.</summary>
    public async Task<JobStatus?> DeleteAsync(string id)
    {
        QueuedJob? job = Find(id);
        JobStatus? status = job?.Status ?? store.Find(id);
        if (status is null || !status.HasEnded())
            return status;
        await (job?.Execution ?? Task.CompletedTask);
        store.Delete(id);
        lock (gate)
            jobs.Remove(job!);
        housekeeper?.Forget(id);
        Log.Information("Job {JobId:l} is deleted", id);
        return status;
    }

    /// <summary>Null unless the job is running and has a tree.</summary>
    public NodeDetail[]? NodesOf(string id) => Find(id)?.Nodes;

    public async ValueTask DisposeAsync()
    {
        await stop.CancelAsync();
        await running.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await Task.WhenAll(Snapshot().Select(job => job.Execution));
        stop.Dispose();
        changes.Dispose();
    }

    private static bool IsOver(QueuedJob job) => job.Ended.IsCompleted && job.Execution.IsCompleted;

    private QueuedJob[] Snapshot()
    {
        lock (gate)
            return [.. jobs];
    }

    private QueuedJob? Find(string id) => Array.Find(Snapshot(), job => job.Id == id);

    private void Remember(QueuedJob job)
    {
        lock (gate)
        {
            jobs.Add(job);
            if (job.Ended.IsCompleted)
            {
                housekeeper?.Add(job.Status);
            }
            else
            {
                unfinished.Add(job.Turn, (job, null));
                scheduler.Add(job.Turn);
            }

            for (int surplus = jobs.Count(IsOver) - Remembered; surplus > 0; surplus--)
                jobs.RemoveAt(jobs.FindIndex(IsOver));
        }
    }

    private QueuedJob Resume(StoredStatus stored)
    {
        JobStatus status = stored.Status;
        if (status.HasEnded() || status.Started is null)
            return new QueuedJob(store, status, stored.Crashes, Metrics);
        int crashes = stored.Crashes + (status.State == JobState.Running ? 1 : 0);
        var job = new QueuedJob(store, status with { State = JobState.Queued }, crashes, Metrics);
        job.Notify("The coordinator was restarted while the job ran.");
        if (crashes >= MostCrashes)
        {
            job.End(JobState.Failed, new JobError(
                JobError.Failed, $"the coordinator died {crashes} times while it ran this job", "it may need more memory"));
            store.Tidy(job.Id, JobState.Failed);
        }

        return job;
    }

    private async Task RunAllAsync()
    {
        while (!stop.IsCancellationRequested)
        {
            bool hasFreeMemory = executor.Workers.Any(worker => worker.MemoryUsed < Full * worker.MemoryBudget);
            lock (gate)
                Dispatch(hasFreeMemory);
            await changes.WaitAsync(Tick, stop.Token);
        }
    }

    private void Dispatch(bool hasFreeMemory)
    {
        foreach ((Turn turn, _) in unfinished.Where(pair => pair.Key.Since is null && pair.Value.Job.Ended.IsCompleted).ToList())
            Retire(turn);
        (List<Turn> start, List<Turn> yielding) = scheduler.Decide(clock.Elapsed, hasFreeMemory);
        foreach (Turn turn in yielding)
            _ = unfinished[turn].Interruption!.CancelAsync();
        foreach (Turn turn in start)
        {
            QueuedJob job = unfinished[turn].Job;
            var interruption = CancellationTokenSource.CreateLinkedTokenSource(stop.Token);
            unfinished[turn] = (job, interruption);
            job.Execution = Task.Run(() => TakeTurnAsync(job, interruption));
        }
    }

    private async Task TakeTurnAsync(QueuedJob job, CancellationTokenSource interruption)
    {
        bool isCrowdedOut = await new JobExecution(job, store, executor).RunAsync(interruption.Token);
        if (job.Turn.IsYielding)
            job.Notify("The job is a long one, and waits until fewer long ones run.");
        lock (gate)
        {
            interruption.Dispose();
            if (job.Ended.IsCompleted)
                Retire(job.Turn);
            else
                Scheduler.PutBack(job.Turn, clock.Elapsed, isCrowdedOut);
        }

        if (isCrowdedOut)
            Metrics.CrowdedOut();
        Wake();
    }

    private void Retire(Turn turn)
    {
        scheduler.Remove(turn);
        housekeeper?.Add(unfinished[turn].Job.Status);
        unfinished.Remove(turn);
    }

    /// <summary>More than one waiting signal is of no use, and a few too many do no harm.</summary>
    private void Wake()
    {
        if (changes.CurrentCount == 0)
            changes.Release();
    }
}
