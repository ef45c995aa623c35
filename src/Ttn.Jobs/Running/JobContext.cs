using Ttn.Engine.Runs;
using Ttn.Jobs.Requests;
using Ttn.Jobs.Results;
using Ttn.Numerics.Tensors;

namespace Ttn.Jobs.Running;

/// <summary>What a job is given by the process that runs it. None of it changes the result.</summary>
internal sealed record JobContext
{
    public IProgress<JobProgress>? Progress { get; init; }

    /// <summary>Where the .npy file is written, if the job asks for the dense vector.</summary>
    public Stream? StateVector { get; init; }

    /// <summary>Where the final state is written, if the job saves it. It must be seekable.</summary>
    public Stream? SavedState { get; init; }

    /// <summary>
    /// Hears, as they happen, of things that the user should know: a lost worker, a resumed or failed checkpoint.
    /// </summary>
    public Action<string>? Notify { get; init; }

    /// <summary>
    /// The folder of this job's checkpoints, relative to the host's data folder. A run resumes from what is there, and removes
    /// its checkpoints once it has ended well.
    /// </summary>
    public string? Checkpoints { get; init; }

    public IJobWatcher? Watcher { get; init; }

    /// <summary>What the process has parsed for earlier jobs.</summary>
    public RecentTexts? Recent { get; init; }

    public void Report(JobPhase phase, long done, long total, Ledger? ledger = null) => Progress?.Report(
        new(phase, done, total, ledger?.PeakBond ?? 1, ledger?.Fidelity ?? 1, Tensor.EntryBytes * (ledger?.Entries ?? 0)));
}
