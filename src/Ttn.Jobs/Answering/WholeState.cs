using Ttn.Engine.Outputs;
using Ttn.Engine.Storage;
using Ttn.Jobs.Accuracy;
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
        Result result = outputs.Bare();
        Action<double?>? completeSaved = null;
        Estimates estimates = await FidelitySearch.ReadAsync(job, run, job.Questions.Observables, async () =>
        {
            if (job.Options.Details)
                result = result with { Details = await Entanglement.DetailsAsync(run.Run) };
            if (job.Options.Save)
                completeSaved = await StateWriter.WriteAsync(
                    run.State, job.Compiled.Circuit, job.Context.SavedState!, job.Compiled.Origin?.Loss ?? 0);
            result = await outputs.AddOthersAsync(result, Readout.Of(job.Compiled.Circuit), job.Context);
        });
        completeSaved?.Invoke(estimates.Measured);
        await run.CompleteAsync();
        job.Clock.End(JobPhase.Outputs);
        return new Answer(estimates.AddTo(result, job.Questions), run.State.Ledger.Capped);
    }
}
