using System.Diagnostics;
using Ttn.Circuits.Text;
using Ttn.Cli.Files;
using Ttn.Cli.Printing;
using Ttn.Cluster.Api;
using Ttn.Cluster.Queue;
using Ttn.Engine.Jobs;

namespace Ttn.Cli.Remote;

/// <summary>Waits for a job on a coordinator and fetches what it found, riding out a restart of the coordinator.</summary>
internal sealed class JobFollower(ApiClient client, string id, CancellationToken cancellation)
{
    private static readonly TimeSpan BarPoll = TimeSpan.FromMilliseconds(200);
    private static readonly TimeSpan QuietPoll = TimeSpan.FromSeconds(1);

    /// <summary>Returns when the job has ended, however it did. Its events are printed as they come.</summary>
    public async Task WaitAsync()
    {
        using ProgressBar? bar = ProgressBar.Start();
        var clock = Stopwatch.StartNew();
        bool explained = false;
        for (int shown = 0; ;)
        {
            JobStatus status = await InsistAsync(() => client.StatusAsync(id, bar is null ? QuietPoll : BarPoll, cancellation));
            for (; shown < status.Events.Count; shown++)
                StandardError.WriteNote(status.Events[shown]);
            if (status.HasEnded())
                return;
            if (status.Progress is { } progress)
                bar?.Report(progress);
            if (!explained && clock.Elapsed >= QuietPoll)
            {
                explained = true;
                ExplainDelay(await InsistAsync(() => client.ClusterAsync(cancellation)), status);
            }
        }
    }

    /// <summary>Prints what <c>ttn run</c> would have, or throws the job's error.</summary>
    public async Task PrintAsync(ResultFiles files, string circuitName, bool json)
    {
        JobResult result = await InsistAsync(() => client.ResultAsync(id, cancellation));
        if (files.HasReport && result.Details is null)
            throw new InputException($"job {id} has no details for a report", hint: "submit it with --report");
        if (files.StateVector is { } vector)
            await InsistAsync(() => DownloadAsync(client.StateVectorAsync, vector.Stream));
        if (files.SavedState is { } state)
            await InsistAsync(() => DownloadAsync(client.SavedStateAsync, state.Stream));
        files.Commit(result, circuitName);
        ResultPrinter.Print(result, json);
    }

    private void ExplainDelay(ClusterStatus cluster, JobStatus status)
    {
        int ahead = cluster.Jobs.TakeWhile(job => job.Id != id).Count(job => !job.HasEnded());
        if (cluster.Workers.Count == 0 && status.Events.Count == 0)
            StandardError.WriteNote($"job {id} is waiting for a worker; start one with `ttn worker`");
        else if (ahead > 0 && status.State == JobState.Queued)
            StandardError.WriteNote($"job {id} is waiting behind {ahead} more");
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

    private Task<T> InsistAsync<T>(Func<Task<T>> call) => Outage.RideOutAsync(
        call,
        error => new JobErrorException(new(JobError.Failed, error.Message, $"try `ttn result {id} --wait` later")),
        () => StandardError.WriteNote($"lost the coordinator; trying again for {Outage.Longest.TotalSeconds} s"),
        cancellation);
}
