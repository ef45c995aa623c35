using Serilog;
using Ttn.Engine.Runs;
using Ttn.Engine.Storage;
using Ttn.Jobs.Answering;
using Ttn.Jobs.Results;
using Ttn.Jobs.Running;

namespace Ttn.Cluster.Queue;

/// <summary>One job's status. Each change is on disk before anyone can see it, and the first ending stands.</summary>
internal sealed class QueuedJob(JobStore store, JobStatus status, int crashes, JobMetrics metrics)
    : IProgress<JobProgress>, IJobWatcher
{
    private const int MostEvents = 200, CrashesOfSuspect = 2;

    private readonly Lock gate = new();
    private readonly TaskCompletionSource ended = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private volatile JobStatus current = status;
    private volatile JobProgress? progress;
    private volatile TreeState? shown;

    public string Id => current.Id;

    public JobStatus Status => current is var now && now.State == JobState.Running ? now with { Progress = progress } : now;

    public Task Ended => current.HasEnded() ? Task.CompletedTask : ended.Task;

    public Turn Turn { get; } = new() { IsSuspect = crashes >= CrashesOfSuspect };

    /// <summary>Completes once nothing is running for it any more, and so nothing writes into its folder.</summary>
    public Task Execution { get; set; } = Task.CompletedTask;

    /// <summary>The tree of the running job as it is now; null until there is one.</summary>
    public NodeDetail[]? Nodes => shown is { } state ? Entanglement.NodesOf(state) : null;

    public void Expect(double seconds) => Turn.Expected = Math.Max(Turn.Expected, seconds);

    public void Show(TreeState state) => shown = current.State == JobState.Running ? state : null;

    public void HasCheckpointed() => metrics.Checkpointed();

    public void Report(JobProgress value) => progress = value;

    public void Notify(string sentence)
    {
        Log.Information("Job {JobId:l}: {Event:l}", Id, sentence);
        Change(now => now.Events.Count > MostEvents ? now : now with
        {
            Events = [.. now.Events, now.Events.Count < MostEvents ? sentence : "Further events are only in the log."],
        });
    }

    /// <summary>False if it has been cancelled.</summary>
    public bool Start()
    {
        bool isFirst = current.Started is null;
        progress = null;
        if (!Change(now => now with { State = JobState.Running, Started = now.Started ?? DateTime.UtcNow }))
            return false;
        if (isFirst)
            metrics.Started(current);
        return true;
    }

    /// <summary>Leaves it for a later turn, or for the next coordinator.</summary>
    public void Suspend() => Change(now => now with { State = JobState.Queued });

    public void End(JobState state, JobError? error = null)
    {
        if (!Change(now => now with { State = state, Ended = DateTime.UtcNow, Error = error }))
            return;
        if (state == JobState.Failed)
            Log.Information("Job {JobId:l} failed: {Problem:l}", Id, error?.Message);
        else
            Log.Information("Job {JobId:l} is {State:l}", Id, state.ToString().ToLowerInvariant());
        metrics.Ended(current);
        ended.SetResult();
    }

    private bool Change(Func<JobStatus, JobStatus> change)
    {
        lock (gate)
        {
            if (current.HasEnded())
                return false;
            JobStatus next = change(current);
            try
            {
                store.Save(next, crashes);
            }
            catch (Exception error) when (AtomicFile.IsDiskFault(error))
            {
                // A full disk must not make a job impossible to cancel, nor withhold a result that is already stored.
                Log.Warning("Cannot store the status of job {JobId:l}: {Reason:l}", Id, error.Message);
                string warning = $"The job's end is not stored, so a restarted coordinator will run it again: {error.Message}";
                if (next.HasEnded())
                    next = next with { Events = [.. next.Events, warning] };
            }

            (current, shown) = (next, next.State == JobState.Running ? shown : null);
            return true;
        }
    }
}
