using Serilog;
using Ttn.Cluster.Wire;
using Ttn.Engine.Hosting;
using Ttn.Engine.Storage;
using Ttn.Jobs.Answering;
using Ttn.Jobs.Batching;

namespace Ttn.Cluster.Sharding;

/// <summary>
/// A worker's lanes for one errand. Each has a whole tree of actors in this process. One link calls it, in order.
/// </summary>
internal sealed class HostedErrand : IAsyncDisposable
{
    private readonly CancellationTokenSource closing = new();
    private readonly Dictionary<int, (Task<ILane> Lane, Task Work)> lanes = [];
    private readonly LocalHost host;
    private readonly string job;
    private readonly Action<Parcel> answer;
    private readonly Task<IErrand> errand;

    public HostedErrand(OpenErrand opened, LocalHost host, Action<Parcel> answer)
    {
        (this.host, this.answer, job) = (host, answer, opened.Tenant.Job);
        errand = host.Threads.RunAsync(
            () => Task.FromResult(BinaryFields.Parse(opened.Errand, reader => Errands.Read(reader, host, closing.Token))));
    }

    public void Do(DoBatch asked)
    {
        lock (lanes)
        {
            Task<ILane> lane = lanes.GetValueOrDefault(asked.Lane).Lane ?? OpenAsync();
            lanes[asked.Lane] = (lane, host.Threads.RunAsync(() => AnswerAsync(lane, asked)));
        }
    }

    /// <summary>Drops the batches that are under way, and frees their memory.</summary>
    public async ValueTask DisposeAsync()
    {
        await closing.CancelAsync();
        (Task<ILane> Lane, Task Work)[] all;
        lock (lanes)
            all = [.. lanes.Values];
        foreach ((Task<ILane> lane, Task work) in all)
        {
            await work;
            await (lane.IsCompletedSuccessfully ? (await lane).DisposeAsync() : default);
        }

        closing.Dispose();
    }

    private async Task<ILane> OpenAsync() => (await errand).OpenLane(closing.Token);

    private async Task<bool> AnswerAsync(Task<ILane> lane, DoBatch asked)
    {
        byte[] batch = [];
        try
        {
            batch = BinaryFields.Bytes((await (await lane).DoAsync(asked.First, asked.End)).Write);
        }
        catch (Exception error)
        {
            // The coordinator goes on without lanes, and meets the error itself if it is the job's.
            Log.Debug(error, "A batch of job {JobId:l} has failed", job);
        }

        // A batch that a leaving worker has dropped has not failed: it is dealt again once the worker is gone.
        if (!closing.IsCancellationRequested)
            answer(new BatchDone(asked.Run, asked.Lane, batch));
        return true;
    }
}
