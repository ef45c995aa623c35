using System.Diagnostics;
using Ttn.Circuits.Text;
using Ttn.Engine.Hosting;
using Ttn.Jobs.Batching;
using Ttn.Jobs.Requests;
using Ttn.Jobs.Results;
using Ttn.Jobs.Running;
using Ttn.Numerics.Tensors;

namespace Ttn.Jobs.Answering;

/// <summary>
/// Runs one circuit for each row of inputs. The first rows go one by one and choose the trees; the others share those where
/// they hold, and are dealt out to lanes if they are small enough. Each row is a whole job with a seed of its own, so the lanes
/// change nothing.
/// </summary>
internal sealed class Sweep(Request request, INodeHost host, JobContext context, CancellationToken cancellation)
{
    /// <summary>Rows lead until one needs no new tree. The first is often a special one, with angles of 0.</summary>
    private const int MostLeaders = 4;

    /// <summary>A longer row goes alone where checkpoints are kept, since a lane takes none.</summary>
    private const double LongestUnsaved = 60;

    /// <summary>
    /// If the rows take longer than this, all are read before the rest is run, so that a bad one costs no work.
    /// </summary>
    private const double SecondsWorthChecking = 0.05;

    private readonly RowErrand rows = new(request, host, context.Recent ?? new());
    private readonly List<Result> results = [];
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private Action? offer;

    private int RowCount => request.Rows!.Count;

    public async Task<Result> RunAsync()
    {
        Check();
        List<string> notes = [];
        Action<string> notify = context.Notify ?? notes.Add;
        await using Checkpointer? checkpointer = await Checkpointer.ForAsync(request, "rows", host, context, notify);
        if (checkpointer?.TryResume(stream => StoredRows.Load(stream, request)) is { } stored)
        {
            rows.Plans = stored.Plans;
            string resumed = $"Resumed from the checkpoint after {stored.Rows.Count} of {RowCount} rows.";
            context.Notify?.Invoke(resumed);
            notes.Add(resumed);
            Add(stored.Rows);
        }
        else
        {
            await LeadAsync();
        }

        offer = () => checkpointer?.Offer(stream => new StoredRows(rows.Plans, results).Store(stream, request));
        long entries = results.Max(row => row.PeakEntries);

        // Rows under a deadline need the cores to themselves.
        if (RowCount - results.Count > 1 && request.Options.Time is null && Lanes.AreOfUse(host, entries)
            && (checkpointer is null || results.TrueForAll(row => row.Seconds.Simulate < LongestUnsaved)))
        {
            await new Dealer(results.Count, RowCount, batch => Add(((RowBatch)batch).Rows))
                .RunAsync(over => Lanes.Of(host, rows, entries, notify, over), host.Threads, cancellation);
        }

        while (results.Count < RowCount)
            await RunNextAsync();
        await (checkpointer?.ClearAsync() ?? Task.CompletedTask);
        Result all = Gathered([.. results]);
        return all with { Notes = [.. notes, .. all.Notes] };
    }

    private void Check()
    {
        if (RowCount == 0)
            throw new InputException("the list of inputs has no rows");
        string? file = request.Options switch
        {
            { StateVector: true } => "--statevector",
            { Save: true } => "--save",
            { Report: true } => "--report",
            _ => null,
        };
        if (file is not null)
            throw new InputException($"{file} writes one state, and a sweep has one for each row", hint: "run the row by itself");

        // A fault of the program's text is no row's.
        rows.CheckText();
    }

    /// <summary>Runs the first rows, which choose the trees.</summary>
    private async Task LeadAsync()
    {
        for (int known = -1; results.Count < Math.Min(RowCount, MostLeaders) && rows.Plans.Count > known;)
        {
            known = rows.Plans.Count;
            await RunNextAsync();
            for (int row = 1; results.Count == 1 && row < RowCount && clock.Elapsed.TotalSeconds > SecondsWorthChecking; row++)
                await rows.CheckAsync(row);
        }

        rows.Plans.IsOpen = false;
    }

    private async Task RunNextAsync()
    {
        TimeSpan? share = request.Options.Time is { } time
            ? TimeSpan.FromSeconds(Math.Max(1e-3, (time - clock.Elapsed).TotalSeconds / (RowCount - results.Count)))
            : null;
        Add([await rows.RunAsync(results.Count, context, share, cancellation)]);
    }

    private bool Add(IEnumerable<Result> next)
    {
        results.AddRange(next);
        Result last = results[^1];
        context.Progress?.Report(
            new(JobPhase.Outputs, results.Count, RowCount, last.MaxBond, last.Fidelity, Tensor.EntryBytes * last.Entries));
        offer?.Invoke();
        return true;
    }

    private Result Gathered(Result[] all)
    {
        Result largest = all.MaxBy(row => row.PeakEntries)!;
        PhaseSeconds[] phases = Array.ConvertAll(all, row => row.Seconds);
        double share = clock.Elapsed.TotalSeconds / phases.Sum(row => row.Read + row.Plan + row.Simulate + row.Outputs);
        return new Result
        {
            Qubits = all.Max(row => row.Qubits),
            Fidelity = all.Min(row => row.Fidelity),
            FidelityKept = all.Min(row => row.FidelityKept),
            MaxBond = all.Max(row => row.MaxBond),
            Entries = largest.Entries,
            PeakEntries = largest.PeakEntries,
            Nodes = largest.Nodes,
            Seed = request.Options.Seed!.Value,
            Backend = largest.Backend,
            Details = all[0].Details,
            Results = all,
            Notes = [.. all[0].Notes.Where(note => Array.TrueForAll(all, row => row.Notes.Contains(note)))],
            Seconds = new PhaseSeconds(
                share * phases.Sum(row => row.Read), share * phases.Sum(row => row.Plan),
                share * phases.Sum(row => row.Simulate), share * phases.Sum(row => row.Outputs)),
        };
    }
}
