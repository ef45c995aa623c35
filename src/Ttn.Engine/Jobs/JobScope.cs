using Ttn.Engine.Conducting;
using Ttn.Engine.Hosting;
using Ttn.Engine.Storage;
using Ttn.Numerics.Tensors;

namespace Ttn.Engine.Jobs;

/// <summary>What all the runs of one job share.</summary>
internal sealed class JobScope(Job job, INodeHost host, JobContext context, CancellationToken cancellation)
{
    private readonly List<string> notes = [];

    public Job Job => job;

    public INodeHost Host => host;

    public JobContext Context => context;

    public CancellationToken Cancellation => cancellation;

    public PhaseClock Clock { get; } = new();

    /// <summary>Tells the user now if someone listens, and else with the result.</summary>
    public void Notify(string text)
    {
        lock (notes)
            (context.Notify ?? notes.Add)(text);
    }

    public static JobProgress ProgressOf(JobPhase phase, long done, long total, Ledger? ledger) =>
        new(phase, done, total, ledger?.PeakBond ?? 1, ledger?.Fidelity ?? 1, Tensor.EntryBytes * (ledger?.Entries ?? 0));

    public void Report(JobPhase phase, long done, long total, Ledger? ledger = null) =>
        context.Progress?.Report(ProgressOf(phase, done, total, ledger));

    /// <summary>For the run with this cap on the given part of the circuit; null if the job keeps no checkpoints.</summary>
    public async Task<Checkpointer?> CheckpointerAsync(int? cap, string part) =>
        context.Checkpoints is { } folder && host.DataFolder is { } data
        ? new Checkpointer(new CheckpointShelf(data, folder, JobKey.Of(job with { MaxBond = cap }, part)),
            (await host.SystemAsync()).Settings.Config, Notify)
        : null;

    public JobResult ResultOf(int qubits, Conductor conductor) =>
        StateOutputs.ResultOf(qubits, conductor, job.Seed, Clock.Seconds);

    /// <summary>The result with the job's times and notes.</summary>
    public JobResult Finish(JobResult result) => result with { Seconds = Clock.Seconds, Notes = [.. notes, .. result.Notes] };
}
