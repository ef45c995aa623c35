using Ttn.Engine.Conducting;
using Ttn.Engine.Outputs;
using Ttn.Engine.Storage;

namespace Ttn.Engine.Jobs;

/// <summary>A job's result at one cap.</summary>
/// <param name="Result">The result.</param>
/// <param name="Capped">Whether the cap cut anything, so that a larger one would help.</param>
internal sealed record Answer(JobResult Result, bool Capped);

/// <summary>Answers a job from the final state of its whole circuit.</summary>
internal static class WholeState
{
    public static async Task<Answer> AnswerAsync(JobScope scope, Problem problem, int? cap)
    {
        await using Evolution evolution = (await Evolution.RunAsync(scope, problem.CourseAt(cap)))!;
        (Job job, Conductor conductor, int[] wireOf) = (scope.Job, evolution.Simulation.Conductor, evolution.Simulation.WireOf);
        JobResult result = scope.ResultOf(problem.Qubits, conductor) with
        {
            Observables = await problem.Outputs.ReadObservablesAsync(conductor, wireOf),
            Details = job.Report ? await RunDetails.ReadAsync(evolution.Simulation) : null,
        };

        // A state that will be computed again with a larger cap is asked only for its observables.
        if (!FidelitySearch.GoesOn(job, cap, result.Fidelity, conductor.Ledger.Capped))
        {
            var readout = Readout.Of(problem.Parts);
            if (job.Save)
                await StateWriter.WriteAsync(conductor, wireOf, readout, scope.Context.SavedState!);
            result = await problem.Outputs.AddOthersAsync(result, conductor, wireOf, readout, scope.Context);
        }

        await evolution.CompleteAsync();
        scope.Clock.End(JobPhase.Outputs);
        return new Answer(result, conductor.Ledger.Capped);
    }
}
