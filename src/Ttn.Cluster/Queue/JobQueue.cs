using System.Threading.Channels;
using Serilog;
using Ttn.Engine.Storage;
using Ttn.Jobs.Requests;
using Ttn.Jobs.Results;
using Ttn.Jobs.Running;

namespace Ttn.Cluster.Queue;

/// <summary>Runs the store's jobs one at a time, oldest first. Disposing it suspends the one that runs.</summary>
internal sealed class JobQueue : IAsyncDisposable
{
    public const int DefaultCapacity = 1000;

    /// <summary>How many ended jobs are listed. Older ones are read from disk when asked for by id.</summary>
    public const int Remembered = 100;

    /// <summary>A job that takes the coordinator down with it must not block the queue for ever.</summary>
    private const int MostCrashes = 10;

    private readonly JobStore store;
    private readonly IJobExecutor executor;
    private readonly Lock admission = new();
    private readonly Lock gate = new();
    private readonly List<QueuedJob> jobs = [];
    private readonly Channel<bool> arrivals =
        Channel.CreateBounded<bool>(new BoundedChannelOptions(1) { FullMode = BoundedChannelFullMode.DropWrite });

    private readonly CancellationTokenSource stop = new();
    private readonly Task running;

    public JobQueue(JobStore store, IJobExecutor executor, int capacity = DefaultCapacity)
    {
        this.store = store;
        this.executor = executor;
        Capacity = capacity;
        foreach (StoredStatus stored in store.Recover())
            Remember(Resume(stored));
        running = Task.Run(RunAllAsync);
    }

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
            Log.Information("Job {Id:l} is accepted: {Name}", status.Id, status.Name);
            Remember(new QueuedJob(store, status, crashes: 0));
            arrivals.Writer.TryWrite(true);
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

    public async ValueTask DisposeAsync()
    {
        await stop.CancelAsync();
        await running.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        stop.Dispose();
    }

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
            for (int surplus = jobs.Count(other => other.Ended.IsCompleted) - Remembered; surplus > 0; surplus--)
                jobs.RemoveAt(jobs.FindIndex(other => other.Ended.IsCompleted));
        }
    }

    private QueuedJob Resume(StoredStatus stored)
    {
        JobStatus status = stored.Status;
        if (status.HasEnded() || status.Started is null)
            return new QueuedJob(store, status, stored.Crashes);
        int crashes = stored.Crashes + (status.State == JobState.Running ? 1 : 0);
        var job = new QueuedJob(store, status with { State = JobState.Queued }, crashes);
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
            if (Array.Find(Snapshot(), job => !job.Ended.IsCompleted) is not { } next)
                await arrivals.Reader.ReadAsync(stop.Token);
            else if (next.Start())
                await RunAsync(next);
        }
    }

    private async Task RunAsync(QueuedJob job)
    {
        Log.Information("Job {Id:l} is running", job.Id);
        using var cancellation = CancellationTokenSource.CreateLinkedTokenSource(stop.Token);
        Task execution = Task.Run(() => ExecuteAsync(job, cancellation.Token));
        if (await Task.WhenAny(execution, job.Ended) != execution)
            await cancellation.CancelAsync().ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        try
        {
            await execution;
            // Tidying first makes room for the status on a full disk.
            store.Tidy(job.Id, JobState.Done);
            job.End(JobState.Done);
        }
        catch (Exception) when (stop.IsCancellationRequested)
        {
            job.Suspend();
        }
        catch (Exception error)
        {
            Log.Debug(error, "Job {Id:l} stopped", job.Id);
            store.Tidy(job.Id, JobState.Failed);
            job.End(JobState.Failed, AtomicFile.IsDiskFault(error)
                ? new JobError(JobError.Failed, $"the coordinator cannot store the job's output: {error.Message}")
                : JobError.Of(error));
        }

        if (job.Status.State == JobState.Cancelled)
            store.Tidy(job.Id, JobState.Cancelled);
    }

    private async Task ExecuteAsync(QueuedJob queued, CancellationToken cancellation)
    {
        Request request = store.ReadRequest(queued.Id);
        using AtomicFile? vector = request.Options.StateVector ? new(store.StateVectorPath(queued.Id)) : null;
        using AtomicFile? state = request.Options.Save ? new(store.SavedStatePath(queued.Id)) : null;
        var context = new JobContext
        {
            Progress = queued,
            Notify = queued.Notify,
            StateVector = vector?.Stream,
            SavedState = state?.Stream,
        };
        Result result = await executor.RunAsync(request, JobStore.Checkpoints(queued.Id), context, cancellation);
        vector?.Commit();
        state?.Commit();
        IReadOnlyList<string> events = queued.Status.Events;
        result = result with { Notes = [.. events, .. result.Notes.Except(events)] };
        AtomicFile.Write(store.ResultPath(queued.Id), stream => ResultJson.Write(result, stream));
    }
}
