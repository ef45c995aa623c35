using Ttn.Engine.Outputs;
using Ttn.Engine.Storage;
using Ttn.Jobs.Accuracy;
using Ttn.Jobs.Results;
using Ttn.Jobs.Running;
using Ttn.Planning.Plans;

namespace Ttn.Jobs.Answering;

/// <summary>Answers from the one final state of a unitary circuit.</summary>
internal static class PureState
{
    /// <summary>Null if that is predicted to take longer than the rival.</summary>
    public static async Task<PartAnswer?> AnswerAsync(Job job, Part part, int? cap, Rival? rival = null)
    {
        await using JobRun? run = await part.RunAsync(job, cap, rival);
        if (run is null)
            return null;
        var outputs = new StateOutputs(run.State, job.Questions) { Listed = part.Listed, IsCounted = part.IsCounted };
        Result result = outputs.Bare();
        Action<double?>? completeSaved = null;
        Estimates estimates = await FidelitySearch.ReadAsync(job, run, part.Sums, async () =>
        {
            if (job.Options.Details)
                result = result with { Details = await Entanglement.DetailsAsync(run.Run) };
            if (job.Options.Save)
                completeSaved = await StateWriter.WriteAsync(
                    run.State, part.Circuit, job.Context.SavedState!, job.Compiled.Origin?.Loss ?? 0);
            result = await outputs.AddOthersAsync(result, Readout.Of(part.Circuit), job.Context);
        });
        completeSaved?.Invoke(estimates.Measured);
        await run.CompleteAsync();
        run.Clock.End(JobPhase.Outputs);
        return new PartAnswer(result, estimates, run.State.Ledger.Capped);
    }
}
