using System.Diagnostics;
using Akka.Configuration;
using Ttn.Engine.Hosting;
using Ttn.Engine.Storage;
using Ttn.Numerics.Tensors;

namespace Ttn.Engine.Conducting;

/// <summary>
/// Takes a run's checkpoints and resumes from them. A checkpoint is a place in the plan: each node writes itself as it passes,
/// and nothing waits. The clock decides only whether one is taken at the end of a window, so it never changes a result.
/// </summary>
internal sealed class Checkpointer(CheckpointShelf shelf, Config config, Action<string> notify)
{
    private const double AssumedSecondsPerByte = 1 / 200e6, AssumedSecondsPerNode = 1e-3;

    private readonly TimeSpan shortestInterval = config.GetTimeSpan("ttn.checkpoints.min-interval");
    private readonly double spacing = config.GetDouble("ttn.checkpoints.spacing");
    private readonly Stopwatch sinceLast = Stopwatch.StartNew();
    private (double Seconds, double Assumed) lastCost = (1, 1);
    private bool underWay;
    private bool hasFailed;

    /// <summary>The run at the latest checkpoint that can be read, or null if there is none.</summary>
    public async Task<Simulation?> ResumeAsync(INodeHost host, RunSettings settings, CancellationToken cancellation)
    {
        List<string> names = shelf.Committed();
        foreach (string name in names)
        {
            try
            {
                Checkpoint checkpoint = shelf.Read(name);
                Simulation resumed = await Simulation.ResumeAsync(host, checkpoint, node => CheckpointShelf.NodePath(name, node), settings, cancellation);
                notify($"Resumed from the checkpoint after {resumed.Done} of {resumed.Total} gates.");
                sinceLast.Restart();
                return resumed;
            }
            catch (Exception error) when (NodeRecord.IsStorageError(error))
            {
                notify($"A checkpoint cannot be used: {error.Message.TrimEnd('.')}. {(name == names[^1] ? "Starting again" : "Trying an earlier one")}.");
                shelf.Remove(name);
            }
        }

        return null;
    }

    /// <summary>At the end of a window: puts a checkpoint into the plan if it is time for one.</summary>
    public async ValueTask OfferAsync(Simulation simulation)
    {
        Conductor conductor = simulation.Conductor;
        double expected = Assumed(conductor) * lastCost.Seconds / lastCost.Assumed;
        if (underWay || sinceLast.Elapsed < shortestInterval || sinceLast.Elapsed.TotalSeconds < spacing * expected)
            return;
        string? name = null;
        if (!Attempt(() => name = shelf.Begin(simulation.Done)))
            return;
        underWay = true;
        var saving = new Saving(conductor, node => CheckpointShelf.NodePath(name!, node));
        Func<StateIndex, Checkpoint> complete = simulation.Mark();
        await conductor.SendAsync(() =>
        {
            long started = Stopwatch.GetTimestamp();
            if (!Attempt(() => shelf.Commit(name!, complete(saving.Index(simulation.WireOf)))))
                shelf.Remove(name!);
            lastCost = (saving.Seconds + Stopwatch.GetElapsedTime(started).TotalSeconds, Assumed(conductor));
            Serilog.Log.Information("Checkpoint {Name} took {Seconds:F3} s", name, lastCost.Seconds);
            underWay = false;
        });
    }

    /// <summary>The run has ended well, so its checkpoints are of no more use.</summary>
    public void Clear() => shelf.Clear();

    private static double Assumed(Conductor conductor) =>
        conductor.Ledger.Entries * Tensor.EntryBytes * AssumedSecondsPerByte + conductor.Tree.NodeCount * AssumedSecondsPerNode;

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
            if (!hasFailed)
                notify($"A checkpoint could not be written: {error.Message.TrimEnd('.')}. The job goes on, and earlier checkpoints are kept.");
            hasFailed = true;
            return false;
        }
        finally
        {
            sinceLast.Restart();
        }
    }
}
