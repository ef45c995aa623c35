using System.Diagnostics;
using System.Globalization;
using Ttn.Jobs.Accuracy;
using Ttn.Jobs.Batching;
using Ttn.Jobs.Results;
using Ttn.Jobs.Running;
using Ttn.Numerics.Memory;
using Ttn.Numerics.Tensors;
using Ttn.Planning.Plans;

namespace Ttn.Jobs.Answering;

/// <summary>
/// Answers for a state that differs from shot to shot. Observables and the fidelity are means over the shots. One run takes the
/// first branches; once they prove to be many and small, the rest are dealt out to lanes.
/// </summary>
internal sealed class BranchedState(Job job, Part part, int? cap) : IAsyncDisposable
{
    private const string SharedStateOnly =
        "The report's tree and curves show the state that all shots share, before the first measurement, reset or error.";

    private const string OtherSplits =
        "The shots so far were split differently, as by another back end or release. Starting the shots again.";

    /// <summary>A branch stands for all in the fidelity check if it has lost at least this share of their mean loss.</summary>
    private const double Typical = 0.1;

    /// <summary>Starting lanes takes about this long, beside the opening that each must run.</summary>
    private static readonly TimeSpan Starting = TimeSpan.FromMilliseconds(20);

    private readonly int shots = job.Questions.ShotsWalked;
    private readonly string key = string.Create(
        CultureInfo.InvariantCulture, $"{part.Seed} {job.Questions.Shots} {string.Join('\n', job.Options.Observables)}");

    private BranchTotals totals = new(part, 0);
    private bool maySpread = !job.IsOneOfMany;
    private JobRun? run;
    private IShotReader? reader;

    private JobRun Run => run!;

    /// <summary>Null if that is predicted to take longer than the rival.</summary>
    public static async Task<PartAnswer?> AnswerAsync(Job job, Part part, int? cap, Rival? rival = null)
    {
        await using var state = new BranchedState(job, part, cap);
        if (await state.StartAsync(rival) is null)
            return null;
        try
        {
            return await state.AnswerAsync();
        }
        catch (MemoryBudgetException error)
        {
            throw error.WithAdvice($"It had finished {state.totals.End} of {state.shots} shots.");
        }
    }

    public ValueTask DisposeAsync()
    {
        reader = null;
        return run?.DisposeAsync() ?? default;
    }

    private async Task<PartAnswer> AnswerAsync()
    {
        RunDetails? details = job.Options.Details ? await Entanglement.DetailsAsync(Run.Run) : null;
        if (job.Options.Report)
            job.Remark(SharedStateOnly);
        BranchTotals? stored = Run.Checkpointer?.TryResume(stream => BranchTotals.Load(part, stream, key));
        if (stored is not null && await TryGoOnWithAsync(stored))
            job.Announce($"Resumed from the checkpoint after {totals.End} of {shots} shots.");
        while (!await WalkAsync())
        {
            await SpreadAsync();
            if (totals.End < shots)
                await TryGoOnWithAsync(totals);
        }

        Run.Clock.End(JobPhase.Gates);
        StateSizes sizes = totals.Sizes;
        string why = part.Circuit.IsNoisy ? "is noisy" : "measures or resets on the way";
        Result result = new StateOutputs(Run.State, job.Questions).Bare() with
        {
            MaxBond = sizes.PeakBond,
            Entries = sizes.Entries,
            PeakEntries = sizes.PeakEntries.Sum(),
            Details = details,
            Counts = part.IsCounted && job.Questions.Shots > 0 ? totals.Tally.Counts() : null,
            Notes = part.Sums.Length > 0 ? [$"The circuit {why}, so each observable is a mean over {shots} shots."] : [],
        };
        Estimates estimates = (await EstimateAsync()).After(job.Compiled.Origin, part.Sums);
        await Run.CompleteAsync();
        Run.Clock.End(JobPhase.Outputs);
        return new PartAnswer(
            result,
            estimates with { Sums = [.. estimates.Sums.Select((sum, i) => sum with { Variance = totals.VarianceOf(i) })] },
            sizes.Capped || (totals.Kept < 1 - 1e-9 && sizes.PeakBond == cap));
    }

    /// <summary>The job's own walk, begun again if it has ended or passed this shot.</summary>
    private async Task<IShotReader> ReaderForAsync(long shot) =>
        reader is not null && !reader.HasPassed(shot) ? reader : (await StartAsync(null))!;

    private async Task<IShotReader?> StartAsync(Rival? rival)
    {
        await DisposeAsync();
        run = await part.RunAsync(job, cap, rival);
        return reader = run is null ? null : part.ReaderOf(run.Run, job.Questions);
    }

    /// <summary>Takes over what other walks have found, or else starts the shots again.</summary>
    private async Task<bool> TryGoOnWithAsync(BranchTotals found)
    {
        bool joins = await (await ReaderForAsync(found.End - 1)).TryJoinAsync(found);
        totals = joins ? found : new BranchTotals(part, 0);
        if (!joins)
            job.Announce(OtherSplits);
        return joins;
    }

    /// <summary>Returns false if it stops before the last shot because lanes would do better.</summary>
    private async Task<bool> WalkAsync()
    {
        var clock = Stopwatch.StartNew();
        for (int branches = 0; totals.End < shots; branches++)
        {
            // Each lane may repeat the opening and one branch, so as much is first done alone.
            long entries = Run.State.Ledger.PeakEntries;
            if (maySpread && clock.Elapsed > Starting + Run.OpeningTime && branches > Lanes.Competing(job.Host, entries)
                && reader!.SuitsLanes && Lanes.AreOfUse(job.Host, entries))
                return false;
            job.Cancellation.ThrowIfCancellationRequested();
            await (await ReaderForAsync(totals.End)).AddAsync(totals, shots);
            Record();
        }

        return true;
    }

    private async Task SpreadAsync()
    {
        maySpread = false;
        var errand = new ShotErrand(job, part, Run.Run.Plan with { Circuit = Run.Circuit });
        long entries = Run.State.Ledger.PeakEntries;
        await DisposeAsync();
        var dealer = new Dealer(totals.End, shots, batch =>
        {
            bool fits = totals.TryAppend((BranchTotals)batch);
            Record();
            return fits;
        });
        await dealer.RunAsync(over => Lanes.Of(job.Host, errand, entries, job.Notify, over), job.Host.Threads, job.Cancellation);
    }

    private void Record()
    {
        Run.Checkpointer?.Offer(stream => totals.Store(stream, key));
        Run.Watched.Progress?.Report(new JobProgress(
            JobPhase.Outputs, totals.End, shots, totals.Sizes.PeakBond, totals.Kept, Tensor.EntryBytes * totals.Sizes.Entries));
    }

    /// <summary>
    /// One branch shows by what factor the kept product errs: the last, which took the commonest value at every split, or else
    /// the one that has lost most.
    /// </summary>
    private async Task<Estimates> EstimateAsync()
    {
        (double loss, double[] means) = (-Math.Log(totals.Kept), totals.Means);
        if (!new FidelityCheck(job, Run, part.Sums).IsCalledFor(loss))
            return Estimates.Alone(loss, part.Sums, means);
        long shot = totals.Sizes.Loss >= Typical * loss ? shots - 1 : totals.Lossiest.Shot;
        IShotReader own = await ReaderForAsync(shot);
        double[] values = await own.ValuesAtAsync(shot);
        Estimates one = await new FidelityCheck(job, Run, part.Sums) { Path = own.Path }.TryMeasureAsync(values);
        if (one.Measured is not { } measured)
            return Estimates.Alone(loss, part.Sums, means);
        double share = loss / Run.State.Ledger.Loss;
        IEnumerable<double> changes = one.Sums.Select(sum => sum.Change * Math.Min(1, share));
        return Estimates.Compared(loss, Math.Pow(measured, share), part.Sums, means, changes);
    }
}
