using System.Threading.Channels;
using Ttn.Cluster.Queue;
using Ttn.Cluster.Wire;
using Ttn.Jobs.Requests;
using Ttn.Jobs.Results;
using Ttn.Jobs.Running;

namespace Ttn.Cluster.Tests.Queue;

/// <summary>One call of the executor, which lasts until the test ends it.</summary>
internal sealed record Execution(Request Request, JobContext Context, CancellationToken Cancellation)
{
    public string Checkpoints => Context.Checkpoints!;

    public TaskCompletionSource<Result> Outcome { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public long Seed => Request.Options.Seed!.Value;

    public void Finish() => Outcome.SetResult(new Result
    {
        Qubits = 1,
        Fidelity = 1,
        MaxBond = 1,
        Entries = 2,
        PeakEntries = 2,
        Nodes = 1,
        Seed = Seed,
        Backend = "scripted",
        Seconds = new PhaseSeconds(0, 0, 0, 0),
    });
}

/// <summary>A cluster that does what the test tells it to.</summary>
internal sealed class ScriptedExecutor(int atOnce) : IJobExecutor
{
    private readonly Channel<Execution> calls = Channel.CreateUnbounded<Execution>();

    public IReadOnlyList<WorkerStatus> Workers => [new("host:1", 2, "scripted", 30, 10, 20, [new(4, 5, 6)])];

    public SchedulerSettings Scheduling => new(atOnce, 1, TimeSpan.FromHours(1));

    public long WorkersLost => 3;

    public IEnumerable<(string From, Traffic Sent)> Links => [("host:1", new Traffic("host:2", 7, 800))];

    public Task<Execution> NextAsync() => calls.Reader.ReadAsync().AsTask().WaitAsync(QueueRig.Patience);

    public Task<Result> RunAsync(Request request, string id, long rank, JobContext context, CancellationToken cancellation)
    {
        var call = new Execution(request, context, cancellation);
        calls.Writer.TryWrite(call);
        return call.Outcome.Task.WaitAsync(cancellation);
    }
}
