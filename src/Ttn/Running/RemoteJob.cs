using Ttn.Cluster.Api;
using Ttn.Cluster.Queue;
using Ttn.Engine.Jobs;
using Ttn.Engine.Storage;

namespace Ttn;

/// <summary>Waits for a job on a coordinator and fetches its result, riding out a restart of the coordinator.</summary>
internal sealed class RemoteJob(ApiClient api, string id, CancellationToken cancellation)
{
    private static readonly TimeSpan ProgressPoll = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan QuietPoll = TimeSpan.FromSeconds(5);

    /// <summary>The job's events, such as a lost worker, come first among the notes.</summary>
    public async Task<RunResult> ResultAsync(bool stateVector, OutputFile? state, IProgress<RunProgress>? progress)
    {
        JobStatus status;
        do
        {
            status = await InsistAsync(() => api.StatusAsync(id, progress is null ? QuietPoll : ProgressPoll, cancellation));
            if (status.Progress is { } now)
                progress?.Report(new RunProgress(now));
        }
        while (!status.HasEnded());

        JobResult result = await InsistAsync(() => api.ResultAsync(id, cancellation));
        Complex[]? vector = stateVector ? await InsistAsync(() => DownloadAsync(result.Qubits)) : null;
        if (state is not null)
            (await InsistAsync(() => DownloadAsync(state))).Commit();
        return new RunResult(result with { Notes = [.. status.Events, .. result.Notes] }, vector);
    }

    private async Task<Complex[]> DownloadAsync(int qubits)
    {
        using var sink = new StateVectorSink(qubits);
        await api.StateVectorAsync(id, sink, cancellation);
        return sink.Finish();
    }

    private async Task<OutputFile> DownloadAsync(OutputFile state)
    {
        state.Stream.Position = 0;
        await api.SavedStateAsync(id, state.Stream, cancellation);
        return state;
    }

    private Task<T> InsistAsync<T>(Func<Task<T>> call) => Outage.RideOutAsync(
        call, error => new RunFailedException(error.Message, $"ask for the result of job {id} later", error), null, cancellation);
}
