using System.Diagnostics;
using System.IO.Hashing;
using Ttn.Circuits.Text;
using Ttn.Engine.Hosting;
using Ttn.Jobs.Requests;
using Ttn.Jobs.Results;
using Ttn.Jobs.Running;
using Ttn.Numerics.Memory;
using Ttn.Numerics.Tensors;

namespace Ttn.Jobs.Answering;

/// <summary>
/// Runs one circuit for each row of inputs. The first rows go one by one and choose the trees; the others share those where
/// they hold, and go side by side if they are small enough. Each row is a whole job with a seed of its own, so the threads change
/// nothing.
/// </summary>
internal sealed class Sweep(Request request, INodeHost host, JobContext context, CancellationToken cancellation)
{
    /// <summary>Rows lead until one needs no new tree. The first is often a special one, with angles of 0.</summary>
    private const int MostLeaders = 4;

    /// <summary>Rows go side by side if each would have this many times the largest state so far.</summary>
    private const int Room = 32;

    /// <summary>
    /// If the rows take longer than this, all are read before the rest is run, so that a bad one costs no work.
    /// </summary>
    private const double SecondsWorthChecking = 0.05;

    private readonly IReadOnlyList<InputRow> rows = request.Rows!;
    private readonly Result?[] results = new Result[request.Rows!.Count];
    private readonly RecentTexts recent = context.Recent ?? new();
    private readonly SharedPlans plans = new();
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly Lock gate = new();
    private int done;

    public async Task<Result> RunAsync()
    {
        Check();
        for (int known = -1; done < Math.Min(rows.Count, MostLeaders) && plans.Count > known;)
        {
            known = plans.Count;
            await RunAsync(done, alone: true);
            for (int row = 1; done == 1 && row < rows.Count && clock.Elapsed.TotalSeconds > SecondsWorthChecking; row++)
                await Naming(row, () => Task.FromResult(RequestOf(row).ReadCircuit(recent)));
        }

        plans.IsOpen = false;
        double room = host.Threads.Pool.Budget / ((double)Room * Tensor.EntryBytes * results.Max(row => row?.PeakEntries ?? 1));
        int lanes = (int)Math.Min(room, Math.Min(2 * host.Threads.Count - 1, rows.Count - done));

        // Two equal rows would share their checkpoints, and rows under a deadline need the cores to themselves.
        if (lanes > 1 && host is LocalHost { DataFolder: null } && request.Options.Time is null)
            await SideBySideAsync(lanes);
        for (int row = 0; row < rows.Count; row++)
        {
            if (results[row] is null)
                await RunAsync(row, alone: true);
        }

        return Gathered([.. results.OfType<Result>()]);
    }

    private void Check()
    {
        if (rows.Count == 0)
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
        recent.ProgramOf(request);
    }

    private Request RequestOf(int row) => request with
    {
        Rows = null,
        Inputs = rows[row].Values,
        Bound = null,
        Options = request.Options with
        {
            Seed = (long)(XxHash3.HashToUInt64(BitConverter.GetBytes(row), request.Options.Seed!.Value) >> 11),
            Details = request.Options.Details && row == 0,
            Time = request.Options.Time is { } time
                ? TimeSpan.FromSeconds(Math.Max(1e-3, (time - clock.Elapsed).TotalSeconds / (rows.Count - row)))
                : null,
        },
    };

    /// <summary>
    /// A row that fails or lacks memory beside others is left out, and so are those after it: they are run alone.
    /// </summary>
    private async Task SideBySideAsync(int lanes)
    {
        int taken = done - 1;
        async Task<bool> WorkAsync()
        {
            for (int row; (row = Interlocked.Increment(ref taken)) < rows.Count;)
            {
                Task running = RunAsync(row, alone: false);
                await running.ConfigureAwait(
                    ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext);
                if (results[row] is null)
                    Interlocked.Exchange(ref taken, rows.Count);
            }

            return true;
        }

        await Task.WhenAll(Enumerable.Range(0, lanes).Select(_ => host.Threads.RunAsync(WorkAsync)));
    }

    private async Task RunAsync(int row, bool alone)
    {
        cancellation.ThrowIfCancellationRequested();
        var own = new JobContext { Recent = recent, Checkpoints = context.Checkpoints, Notify = alone ? context.Notify : null };
        Job job = await Naming(
            row, () => Task.FromResult(new Job(RequestOf(row), host, own, cancellation) { SharedPlans = plans }));
        Result result = await Naming(row, () => JobRunner.AnswerAsync(job));
        if (!alone && job.SecondStates.AreAllowed != job.Options.FidelityCheck)
            return;
        lock (gate)
        {
            results[row] = result;
            context.Progress?.Report(
                new(JobPhase.Outputs, ++done, rows.Count, result.MaxBond, result.Fidelity, Tensor.EntryBytes * result.Entries));
        }
    }

    private async Task<T> Naming<T>(int row, Func<Task<T>> work)
    {
        string Name() => $"row {row + 1} of {rows.Count} ({rows[row].Place ?? $"inputs[{row}]"})";

        try
        {
            return await work();
        }
        catch (InputException error)
        {
            throw new InputException($"{Name()}: {error.Problem}", error.Place, error.Hint);
        }
        catch (MemoryBudgetException error)
        {
            throw error.WithAdvice($"That is in {Name()}.");
        }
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
