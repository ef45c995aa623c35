using System.Globalization;
using Ttn.Circuits.Model;
using Ttn.Engine.Outputs;
using Ttn.Engine.Runs;
using Ttn.Jobs.Accuracy;
using Ttn.Jobs.Requests;
using Ttn.Jobs.Results;
using Ttn.Jobs.Running;

namespace Ttn.Jobs.Answering;

/// <summary>Answers a job whose state differs from shot to shot. Observables and the fidelity are means over the shots.</summary>
internal sealed class BranchedState(Job job, int? cap)
{
    private const string SharedStateOnly =
        "The report's tree and curves show the state that all shots share, before the first measurement or reset.";

    private const string OtherSplits =
        "The shots of the checkpoint were split differently, as by another back end or release. Starting the shots again.";

    /// <summary>A branch stands for all in the fidelity check if it has lost at least this share of their mean loss.</summary>
    private const double Typical = 0.1;

    private readonly Circuit circuit = job.Compiled.Circuit;
    private readonly Questions questions = job.Questions;

    private int ShotCount => questions.Shots > 0 ? questions.Shots : OutputOptions.DefaultShots;

    public async Task<Answer> AnswerAsync() => await TryAnswerAsync(resume: true) ?? (await TryAnswerAsync(resume: false))!;

    /// <summary>Null if the shots of a checkpoint cannot be continued.</summary>
    private async Task<Answer?> TryAnswerAsync(bool resume)
    {
        await using JobRun run = await JobRun.OfAsync(job, cap);
        string observables = string.Join('\n', job.Options.Observables);
        string key = string.Create(CultureInfo.InvariantCulture, $"{questions.Seed} {questions.Shots} {observables}");
        var totals = new BranchTotals(key, new Tally(circuit.Registers, circuit.FinalMeasurements), questions.Observables);
        bool resumed = resume && run.Checkpointer?.TryResume(totals.TryRead) == true;
        RunDetails? details = job.Options.Details ? await Entanglement.DetailsAsync(run.Run) : null;
        if (job.Options.Report)
            job.Remark(SharedStateOnly);

        var walk = new BranchWalk(run.Run, questions.Seed);
        await foreach (Branch branch in walk.BranchesAsync(ShotCount, resumed ? totals.Shots - 1 : 0))
        {
            if (branch.First >= totals.Shots)
            {
                await AddAsync(run, branch, walk.Path, totals);
            }
            else if (totals.EndWith(branch, walk.Path))
            {
                job.Announce($"Resumed from the checkpoint after {totals.Shots} of {ShotCount} shots.");
            }
            else
            {
                job.Announce(OtherSplits);
                return null;
            }
        }

        Ledger ledger = run.State.Ledger;
        Result result = new StateOutputs(run.State, questions).Bare() with
        {
            Details = details,
            Counts = questions.Shots > 0 ? totals.Tally.Counts() : null,
            Notes = questions.Observables.Length > 0
                ? [$"The circuit measures or resets on the way, so each observable is a mean over {ShotCount} shots."]
                : [],
        };
        bool capped = ledger.Capped || (totals.Kept < 1 - 1e-9 && ledger.PeakBond == cap);
        job.Clock.End(JobPhase.Gates);
        Estimates estimates = (await EstimateAsync(run, walk, totals)).After(job.Compiled.Origin, questions.Observables);
        await run.CompleteAsync();
        return new Answer(estimates.AddTo(result, questions, totals.StandardErrors()), capped);
    }

    private async Task AddAsync(JobRun run, Branch branch, IReadOnlyList<Outcome> path, BranchTotals totals)
    {
        (TreeState state, Tally tally) = (run.State, totals.Tally);
        if (questions.Shots > 0 && circuit.FinalMeasurements.Count > 0)
            await Shots.DrawAsync(state, questions.Seed, branch.First, branch.Count, drawn => tally.Add(drawn, branch.Bits));
        else if (questions.Shots > 0)
            tally.Add(branch.Bits, branch.Count);
        totals.Add(branch, path, state.Ledger.Loss, await Expectations.ReadAsync(state, questions.Observables));
        run.Checkpointer?.Offer(totals.Write);
        job.Context.Report(JobPhase.Outputs, totals.Shots, ShotCount, state.Ledger);
    }

    /// <summary>
    /// One branch shows by what factor the kept product errs: the last, which took the commoner outcome at every split and is
    /// still in the nodes, or else the one that has lost most.
    /// </summary>
    private async Task<Estimates> EstimateAsync(JobRun run, BranchWalk walk, BranchTotals totals)
    {
        double loss = -Math.Log(totals.Kept);
        if (run.State.Ledger.Loss >= Typical * loss || !CheckOf(run, walk).IsCalledFor(loss))
            return await EstimateByAsync(run, walk, loss, totals.Means);

        await run.DisposeAsync();
        await using JobRun again = await JobRun.OfAsync(job, cap);
        walk = new BranchWalk(again.Run, questions.Seed);
        await walk.BranchesAsync(ShotCount, totals.Lossiest.Shot).FirstAsync();
        return await EstimateByAsync(again, walk, loss, totals.Means);
    }

    private async Task<Estimates> EstimateByAsync(JobRun run, BranchWalk walk, double meanLoss, double[] means)
    {
        double[] values = await Expectations.ReadAsync(run.State, questions.Observables);
        Estimates one = await CheckOf(run, walk).TryMeasureAsync(values);
        if (one.Measured is not { } measured)
            return Estimates.Alone(meanLoss, questions.Observables, means);
        double share = meanLoss / run.State.Ledger.Loss;
        IEnumerable<double> changes = one.Sums.Select(sum => sum.Change * Math.Min(1, share));
        return Estimates.Compared(meanLoss, Math.Pow(measured, share), questions.Observables, means, changes);
    }

    private FidelityCheck CheckOf(JobRun run, BranchWalk walk) => new(job, run, questions.Observables) { Path = walk.Path };
}
