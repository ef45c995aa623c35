using System.Diagnostics;
using Ttn.Circuits.Model;
using Ttn.Engine.Hosting;
using Ttn.Engine.Runs;
using Ttn.Engine.Storage;
using Ttn.Jobs.Requests;
using Ttn.Numerics.Decompositions;
using Ttn.Numerics.Tensors;

namespace Ttn.Jobs.Running;

/// <summary>
/// Takes a run's checkpoints and resumes from them. A checkpoint is a place in the plan: each node writes itself as it passes,
/// and nothing waits. The clock decides only whether one is taken at the end of a window, so it never changes a result.
/// </summary>
internal sealed class Checkpointer(
    CheckpointShelf shelf, CheckpointSettings settings, Action<string> notify, IJobWatcher? watcher)
    : IAsyncDisposable
{
    private const double AssumedSecondsPerByte = 1 / 500e6, AssumedSecondsPerNode = 2e-4;

    /// <summary>
    /// Moving takes this many seconds, beside writing and reading the state, and must save twice what it takes.
    /// </summary>
    private const double SecondsOfMoving = 1;

    private readonly Stopwatch sinceLast = Stopwatch.StartNew();
    private (double Seconds, double Assumed) lastCost = (0, 1);
    private TimeSpan lastShotsCost;
    private Task committing = Task.CompletedTask;
    private bool hasFailed;

    public bool HasStored => !shelf.IsEmpty;

    /// <summary>For one part of a request; null if the job keeps no checkpoints.</summary>
    public static async Task<Checkpointer?> ForAsync(
        Request request, string part, INodeHost host, JobContext context, Action<string> notify) =>
        context.Checkpoints is { } folder && host.DataFolder is { } data
            ? new Checkpointer(
                new CheckpointShelf(data, folder, CheckpointKey.Of(request, part)),
                await CheckpointSettings.OfAsync(host), notify, context.Watcher)
            : null;

    /// <summary>The run at the latest checkpoint that can be read, or null if there is none.</summary>
    public async Task<Run?> ResumeAsync(INodeHost host, Circuit circuit, Truncation truncation, CancellationToken cancellation)
    {
        List<string> names = shelf.Committed();
        foreach (string name in names)
        {
            try
            {
                Checkpoint checkpoint = shelf.Read(name);
                Run resumed = await Run.ResumeAsync(
                    host, circuit, checkpoint, node => CheckpointShelf.NodePath(name, node), truncation, cancellation);
                sinceLast.Restart();
                return resumed;
            }
            catch (Exception error) when (NodeRecord.IsStorageError(error))
            {
                Unusable(error, name == names[^1] ? "Starting again" : "Trying an earlier one");
                shelf.Remove(name);
            }
        }

        return null;
    }

    /// <summary>At the end of a window: puts a checkpoint into the plan if it is time for one.</summary>
    public async ValueTask OfferAsync(Run run)
    {
        if (committing.IsCompleted && sinceLast.Elapsed >= settings.MinInterval
            && sinceLast.Elapsed.TotalSeconds >= settings.Spacing * Expected(run.State))
            await TakeAsync(run);
    }

    /// <summary>
    /// Whether a run with so many seconds left would end sooner on workers that have joined since it was opened.
    /// </summary>
    public bool IsWorthMoving(Run run, double secondsLeft) =>
        !hasFailed && run.State.Link.GainOfMoving * secondsLeft > 2 * (SecondsOfMoving + 2 * Expected(run.State));

    /// <summary>At the end of a window: takes a checkpoint, waits for it, and says whether it is there.</summary>
    public async Task<bool> TakeNowAsync(Run run)
    {
        await TakeAsync(run);
        await run.State.FlushAsync();
        await committing;
        return !hasFailed;
    }

    /// <summary>What the reader makes of that which <see cref="Offer"/> stored last; null if there is nothing.</summary>
    public T? TryResume<T>(Func<Stream, T?> read)
        where T : class
    {
        try
        {
            using FileStream? file = shelf.OpenShots();
            return file is null ? null : read(file);
        }
        catch (Exception error) when (NodeRecord.IsStorageError(error))
        {
            Unusable(error, "Starting the shots again");
            return null;
        }
    }

    /// <summary>Between two branches, or two rows of a sweep: stores the results so far if it is time to.</summary>
    public void Offer(Action<Stream> write)
    {
        if (sinceLast.Elapsed < settings.MinInterval || sinceLast.Elapsed < settings.Spacing * lastShotsCost)
            return;
        long started = Stopwatch.GetTimestamp();
        Commit(() => shelf.CommitShots(write));
        lastShotsCost = Stopwatch.GetElapsedTime(started);
        sinceLast.Restart();
    }

    /// <summary>The run has ended well, so its checkpoints are of no more use.</summary>
    public async Task ClearAsync()
    {
        await committing;
        shelf.Clear();
    }

    /// <summary>Lets a checkpoint that all nodes have written be committed, so that the next attempt finds it.</summary>
    public async ValueTask DisposeAsync() => await committing;

    private async ValueTask TakeAsync(Run run)
    {
        TreeState state = run.State;
        sinceLast.Restart();
        string? name = null;
        if (!Attempt(() => name = shelf.Begin(run.Done)))
            return;
        var saving = new Saving(state, node => CheckpointShelf.NodePath(name!, node));
        Func<StateIndex, Checkpoint> complete = run.Mark();
        await state.SendAsync(() =>
        {
            lastCost = (saving.Seconds, Assumed(state));
            Checkpoint? checkpoint = null;
            Attempt(() => checkpoint = complete(saving.Index()));

            // Waiting for the disk takes no core, so it is not done on a compute thread.
            committing = committing.ContinueWith(_ =>
            {
                if (checkpoint is not null && Commit(() => shelf.Commit(name!, checkpoint)))
                    Serilog.Log.Information(
                        "Checkpoint after {Done} gates; the nodes took {Seconds:F3} s", checkpoint.Done, saving.Seconds);
                else
                    shelf.Remove(name!);
            }, TaskScheduler.Default);
        });
    }

    /// <summary>What a small checkpoint took says little about a large one, so the last is scaled up by at most four.</summary>
    private double Expected(TreeState state) =>
        Math.Max(Assumed(state), lastCost.Seconds * Math.Min(4, Assumed(state) / lastCost.Assumed));

    private static double Assumed(TreeState state) =>
        state.Ledger.Entries * Tensor.EntryBytes * AssumedSecondsPerByte + state.Tree.NodeCount * AssumedSecondsPerNode;

    private void Unusable(Exception error, string next) =>
        notify($"A checkpoint cannot be used: {error.Message.TrimEnd('.')}. {next}.");

    private bool Commit(Action write) => Attempt(() =>
    {
        write();
        watcher?.HasCheckpointed();
    });

    /// <summary>A checkpoint that cannot be written costs the run nothing but its safety, so the run goes on.</summary>
    private bool Attempt(Action write)
    {
        try
        {
            write();
            return true;
        }
        catch (Exception error) when (NodeRecord.IsStorageError(error))
        {
            string reason = error.Message.TrimEnd('.');
            if (!hasFailed)
                notify($"A checkpoint could not be written: {reason}. The job goes on, and earlier checkpoints are kept.");
            hasFailed = true;
            return false;
        }
    }
}
