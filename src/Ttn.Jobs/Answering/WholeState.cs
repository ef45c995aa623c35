using Ttn.Engine.Outputs;
using Ttn.Engine.Storage;
using Ttn.Jobs.Results;
using Ttn.Jobs.Running;

namespace Ttn.Jobs.Answering;

/// <summary>Answers a job from the final state of its whole circuit.</summary>
internal static class WholeState
{
    public static async Task<Answer> AnswerAsync(Job job, int? cap)
    {
        await using JobRun run = await JobRun.OfAsync(job, cap);
        var outputs = new StateOutputs(run.State, job.Questions);
        Result result = await outputs.WithObservablesAsync() with
        {
            Details = job.Options.Report ? await Entanglement.DetailsAsync(run.Run) : null,
        };
        // A state that will be computed again with a larger cap is asked only for its observables.
        if (!FidelitySearch.GoesOn(job.Options, cap, result.Fidelity, run.State.Ledger.Capped))
        {
            var readout = Readout.Of(job.Compiled.Circuit);
            if (job.Options.Save)
                await StateWriter.WriteAsync(run.State, readout, job.Context.SavedState!);
            result = await outputs.AddOthersAsync(result, readout, job.Context);
        }

        await run.CompleteAsync();
        job.Clock.End(JobPhase.Outputs);
        return new Answer(result, run.State.Ledger.Capped);
    }
}
