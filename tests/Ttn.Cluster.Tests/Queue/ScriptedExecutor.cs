using System.Threading.Channels;
using Ttn.Cluster.Members;
using Ttn.Engine.Jobs;

namespace Ttn.Cluster.Tests.Queue;

/// <summary>One call of the executor, which lasts until the test ends it.</summary>
internal sealed record Execution(Job Job, string Checkpoints, JobContext Context, CancellationToken Cancellation)
{
    public TaskCompletionSource<JobResult> Outcome { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public void Finish() => Outcome.SetResult(new JobResult
    {
        Qubits = 1,
        Fidelity = 1,
        MaxBond = 1,
        Entries = 2,
        PeakEntries = 2,
        Nodes = 1,
        Seed = Job.Seed,
        Backend = "scripted",
        Seconds = new PhaseSeconds(0, 0, 0, 0),
    });
}

/// <summary>A cluster that does what the test tells it to.</summary>
internal sealed class ScriptedExecutor : IJobExecutor
{
    private readonly Channel<Execution> calls = Channel.CreateUnbounded<Execution>();

    public IReadOnlyList<WorkerStatus> Workers => [new("host:1", 2, "scripted", 30, 10, 20, [new(4, 5, 6)])];

    public Task<Execution> NextAsync() => calls.Reader.ReadAsync().AsTask().WaitAsync(QueueRig.Patience);

    public Task<JobResult> RunAsync(Job job, string checkpoints, JobContext context, CancellationToken cancellation)
    {
        var call = new Execution(job, checkpoints, context, cancellation);
        calls.Writer.TryWrite(call);
        return call.Outcome.Task.WaitAsync(cancellation);
    }
}
