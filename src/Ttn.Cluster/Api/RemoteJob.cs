using System.Diagnostics;
using Ttn.Cluster.Queue;
using Ttn.Jobs.Answering;
using Ttn.Jobs.Requests;
using Ttn.Jobs.Results;
using Ttn.Jobs.Running;

namespace Ttn.Cluster.Api;

/// <summary>Waits for a job on a coordinator and fetches what it found, riding out a restart of the coordinator.</summary>
/// <param name="api">The coordinator.</param>
/// <param name="id">The job.</param>
/// <param name="context">Hears of its progress and events, and has the streams for its files.</param>
/// <param name="cancellation">Ends the waiting.</param>
internal sealed class RemoteJob(ApiClient api, string id, JobContext context, CancellationToken cancellation)
{
    /// <summary>How long an interrupted caller waits for the coordinator to cancel its job.</summary>
    public static readonly TimeSpan Cancelling = TimeSpan.FromSeconds(2.4);

    private static readonly TimeSpan ProgressPoll = TimeSpan.FromMilliseconds(200), QuietPoll = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan LongestOutage = TimeSpan.FromSeconds(90), Pause = TimeSpan.FromMilliseconds(250);

    /// <summary>As <see cref="JobRunner.RunAsync"/>, on a cluster. Cancelling it cancels the job.</summary>
    public static async Task<Result> RunAsync(Request request, ApiClient api, JobContext context, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        // Not interrupted, since only the answer tells which job to cancel.
        string id = (await api.SubmitAsync(request, CancellationToken.None)).Id;
        try
        {
            return await new RemoteJob(api, id, context, cancellation).WaitAsync();
        }
        catch (OperationCanceledException)
        {
            using var patience = new CancellationTokenSource(Cancelling);
            Task cancel = api.CancelAsync(id, patience.Token);
            await cancel.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            if (!cancel.IsCompletedSuccessfully)
                context.Notify?.Invoke($"the job could not be cancelled; try `ttn cancel {id}`");
            throw;
        }
    }

    /// <summary>Follows the job to its end, and then fetches.</summary>
    public async Task<Result> WaitAsync()
    {
        var clock = Stopwatch.StartNew();
        bool explained = context.Notify is null;
        TimeSpan poll = context.Progress is null ? QuietPoll : ProgressPoll;
        for (int shown = 0; ;)
        {
            JobStatus status = await InsistAsync(() => api.StatusAsync(id, poll, cancellation));
            for (; shown < status.Events.Count; shown++)
                context.Notify?.Invoke(status.Events[shown]);
            if (status.HasEnded())
                return await FetchAsync();
            if (status.Progress is { } progress)
                context.Progress?.Report(progress);
            if (!explained && (explained = clock.Elapsed >= QuietPoll))
                ExplainDelay(await InsistAsync(() => api.ClusterAsync(cancellation)), status);
        }
    }

    /// <summary>The result and the files of a job that has ended; or it throws the job's error.</summary>
    public async Task<Result> FetchAsync()
    {
        Result result = await InsistAsync(() => api.ResultAsync(id, cancellation));
        if (context.StateVector is { } vector)
            await InsistAsync(() => DownloadAsync(api.StateVectorAsync, vector));
        if (context.SavedState is { } state)
            await InsistAsync(() => DownloadAsync(api.SavedStateAsync, state));
        return result;
    }

    private void ExplainDelay(ClusterStatus cluster, JobStatus status)
    {
        int ahead = cluster.Jobs.TakeWhile(job => job.Id != id).Count(job => !job.HasEnded());
        if (cluster.Workers.Count == 0 && status.Events.Count == 0)
            context.Notify?.Invoke($"job {id} is waiting for a worker; start one with `ttn worker`");
        else if (ahead > 0 && status.State == JobState.Queued)
            context.Notify?.Invoke($"job {id} is waiting behind {ahead} more");
    }

    private async Task<Stream> DownloadAsync(Func<string, Stream, CancellationToken, Task> copy, Stream target)
    {
        try
        {
            await copy(id, target, cancellation);
            return target;
        }
        catch (NoAnswerException error)
        {
            // What went into a pipe cannot be taken back.
            if (!target.CanSeek)
                throw new JobFailedException(error.Message);
            target.Position = 0;
            throw;
        }
    }

    /// <summary>Repeats a call while it gets no answer.</summary>
    private async Task<T> InsistAsync<T>(Func<Task<T>> call)
    {
        for (Stopwatch? lost = null; ; await Task.Delay(Pause, cancellation))
        {
            try
            {
                return await call();
            }
            catch (NoAnswerException error)
            {
                if (lost is null)
                    context.Notify?.Invoke($"lost the coordinator; trying again for {LongestOutage.TotalSeconds} s");
                if ((lost ??= Stopwatch.StartNew()).Elapsed > LongestOutage)
                    throw new JobErrorException(new(JobError.Failed, error.Message, $"try `ttn result {id} --wait` later"));
            }
        }
    }
}
