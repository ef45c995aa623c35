using Serilog;
using Serilog.Context;
using Ttn.Engine.Storage;
using Ttn.Jobs.Requests;
using Ttn.Jobs.Results;
using Ttn.Jobs.Running;

namespace Ttn.Cluster.Queue;

/// <summary>One turn of a job: from its stored request to its stored result or error, or back into the queue.</summary>
internal sealed class JobExecution(QueuedJob job, JobStore store, IJobExecutor executor)
{
    private const string Crowded = "The job has given way to older ones for lack of memory, and will go on later.";

    private static readonly TimeSpan Pause = TimeSpan.FromSeconds(1), LongestFullDisk = TimeSpan.FromMinutes(10);

    /// <summary>Returns whether the job was crowded out.</summary>
    /// <param name="interruption">Puts it back into the queue.</param>
    public async Task<bool> RunAsync(CancellationToken interruption)
    {
        using IDisposable named = LogContext.PushProperty("JobId", job.Id);
        if (!job.Start())
            return false;
        Log.Information("Job {JobId:l} is running", job.Id);
        using var cancellation = CancellationTokenSource.CreateLinkedTokenSource(interruption);
        Task execution = Task.Run(() => ExecuteAsync(cancellation.Token), CancellationToken.None);
        if (await Task.WhenAny(execution, job.Ended) != execution)
            await cancellation.CancelAsync().ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        bool isCrowdedOut = false;
        try
        {
            await execution;

            // Tidying first makes room for the status on a full disk.
            store.Tidy(job.Id, JobState.Done);
            job.End(JobState.Done);
        }
        catch (Exception error) when ((isCrowdedOut = error is CrowdedOutException) || interruption.IsCancellationRequested)
        {
            if (isCrowdedOut && !job.Status.Events.Contains(Crowded))
                job.Notify(Crowded);
            job.Suspend();
        }
        catch (Exception error)
        {
            Log.Debug(error, "Job {JobId:l} stopped", job.Id);
            store.Tidy(job.Id, JobState.Failed);
            job.End(JobState.Failed, AtomicFile.IsDiskFault(error)
                ? new JobError(JobError.Failed, $"the coordinator cannot store the job's output: {error.Message}")
                : JobError.Of(error));
        }

        if (job.Status.State == JobState.Cancelled)
            store.Tidy(job.Id, JobState.Cancelled);
        return isCrowdedOut;
    }

    private async Task ExecuteAsync(CancellationToken cancellation)
    {
        Request request = store.ReadRequest(job.Id);
        using AtomicFile? vector = request.Options.StateVector ? new(store.StateVectorPath(job.Id)) : null;
        using AtomicFile? state = request.Options.Save ? new(store.SavedStatePath(job.Id)) : null;
        var context = new JobContext
        {
            Progress = job,
            Watcher = job,
            Notify = job.Notify,
            Checkpoints = JobStore.Checkpoints(job.Id),
            StateVector = vector?.Stream,
            SavedState = state?.Stream,
        };

        // The page shows the tree of any job, whether or not the result is to have it.
        Result result = await executor.RunAsync(
            request.With(options => options with { Details = true }), job.Id, JobStore.Number(job.Id), context, cancellation);
        vector?.Commit();
        state?.Commit();
        if (!request.Options.Details)
        {
            store.KeepDetails(job.Id, result.Details);
            result =
                result with { Details = null, Results = result.Results?.Select(row => row with { Details = null }).ToList() };
        }

        await StoreAsync(result, cancellation);
    }

    /// <summary>A result may have taken hours, so it waits for room on a full disk.</summary>
    private async Task StoreAsync(Result result, CancellationToken cancellation)
    {
        for (TimeSpan waited = TimeSpan.Zero; ; waited += Pause)
        {
            try
            {
                IReadOnlyList<string> events = job.Status.Events;
                Result told = result with { Notes = [.. events.Union(result.Notes)] };
                AtomicFile.Write(store.ResultPath(job.Id), stream => ResultJson.Write(told, stream));
                return;
            }
            catch (IOException error) when (AtomicFile.IsFullDisk(error) && waited < LongestFullDisk)
            {
                if (waited == TimeSpan.Zero)
                    job.Notify(
                        $"The disk is full, and the result waits for room for up to {LongestFullDisk.TotalMinutes} minutes.");
            }

            await Task.Delay(Pause, cancellation);
        }
    }
}
