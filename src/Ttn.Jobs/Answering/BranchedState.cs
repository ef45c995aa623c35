using System.Globalization;
using Ttn.Circuits.Model;
using Ttn.Engine.Outputs;
using Ttn.Engine.Runs;
using Ttn.Jobs.Requests;
using Ttn.Jobs.Results;
using Ttn.Jobs.Running;

namespace Ttn.Jobs.Answering;

/// <summary>Answers a job whose state differs from shot to shot. Observables and the fidelity are means over the shots.</summary>
internal static class BranchedState
{
    private const string SharedStateOnly =
        "The report's tree and curves show the state that all shots share, before the first measurement or reset.";

    public static async Task<Answer> AnswerAsync(Job job, int? cap)
    {
        (Circuit circuit, Questions questions) = (job.Compiled.Circuit, job.Questions);
        await using JobRun run = await JobRun.OfAsync(job, cap);
        TreeState state = run.State;
        int shots = questions.Shots > 0 ? questions.Shots : OutputOptions.DefaultShots;
        var tally = new Tally(circuit.Registers, circuit.FinalMeasurements);
        string observables = string.Join('\n', job.Options.Observables);
        string key = string.Create(CultureInfo.InvariantCulture, $"{questions.Seed} {questions.Shots} {observables}");
        var totals = new BranchTotals(key, tally, questions.Strings.Distinct.Count);
        if (run.Checkpointer?.TryResume(totals.TryRead) == true)
            job.Notify($"Resumed from the checkpoint after {totals.Shots} of {shots} shots.");

        RunDetails? details = job.Options.Report ? await Entanglement.DetailsAsync(run.Run) : null;
        if (details is not null)
            job.Notify(SharedStateOnly);
        await new BranchWalk(run.Run, questions.Seed).RunAsync(shots, totals.Shots, async branch =>
        {
            if (questions.Shots > 0 && circuit.FinalMeasurements.Count > 0)
                await Shots.DrawAsync(state, questions.Seed, branch.First, branch.Count, drawn => tally.Add(drawn, branch.Bits));
            else if (questions.Shots > 0)
                tally.Add(branch.Bits, branch.Count);
            totals.Add(branch.Count, state.Ledger.Fidelity, await Expectations.ReadAsync(state, questions.Strings.Distinct));
            run.Checkpointer?.Offer(totals.Write);
            job.Context.Report(JobPhase.Outputs, totals.Shots, shots, state.Ledger);
        });
        await run.CompleteAsync();
        job.Clock.End(JobPhase.Gates);

        Result result = new StateOutputs(state, questions).Bare() with
        {
            Fidelity = Math.Min(1, totals.Fidelity / shots),
            Details = details,
            Counts = questions.Shots > 0 ? tally.Counts() : null,
            Observables = questions.Observables(Array.ConvertAll(totals.Values, sum => sum / shots)),
            Notes = job.Options.Observables.Count > 0
                ? [$"The circuit measures or resets on the way, so each observable is a mean over {shots} shots."]
                : [],
        };
        return new Answer(result, state.Ledger.Capped || (result.Fidelity < 1 - 1e-9 && state.Ledger.PeakBond == cap));
    }
}
