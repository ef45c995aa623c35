using Ttn.Engine.Conducting;
using Ttn.Engine.Outputs;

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
        var strings = new PauliStrings(problem.Observables);
        JobResult result = scope.ResultOf(problem.Qubits, conductor) with
        {
            Observables = problem.ByText(strings.Combine(await Expectations.ReadAsync(conductor, wireOf, strings.Distinct))),
            Details = job.Report ? await RunDetails.ReadAsync(evolution.Simulation) : null,
        };

        // A state that will be computed again with a larger cap is asked only for its observables.
        if (!FidelitySearch.GoesOn(job, cap, result.Fidelity, conductor.Ledger.Capped))
            result = await WithOtherOutputsAsync(scope, problem, conductor, wireOf, result);
        await evolution.CompleteAsync();
        scope.Clock.End(JobPhase.Outputs);
        return new Answer(result, conductor.Ledger.Capped);
    }

    private static async Task<JobResult> WithOtherOutputsAsync(JobScope scope, Problem problem, Conductor conductor, int[] wireOf, JobResult result)
    {
        Job job = scope.Job;
        ScaledAmplitude[] amplitudes = await Amplitudes.ReadAsync(conductor, wireOf, problem.Amplitudes);
        if (job.StateVector)
            await Amplitudes.WriteNpyAsync(conductor, wireOf, scope.Context.StateVector!);
        if (problem.Shots > 0)
        {
            var tally = new Tally(problem.Parts.Registers, problem.Parts.QubitOfBit.ToDictionary(bit => bit.Key, bit => wireOf[bit.Value]));
            await Shots.DrawAsync(conductor, job.Seed, 0, problem.Shots, outcomes =>
            {
                tally.Add(outcomes, problem.Parts.Bits);
                scope.Report(JobPhase.Outputs, tally.Shots, problem.Shots, conductor.Ledger);
            });
            result = result with { Counts = tally.Counts() };
        }

        return result with
        {
            Amplitudes = Problem.ByText(job.Amplitudes, Array.ConvertAll(amplitudes, amplitude => amplitude.Value)),
            Entropies = job.Entropy ? await Entropies.ReadAsync(conductor, wireOf) : null,
            Notes = [.. Enumerable.Range(0, amplitudes.Length).Where(i => amplitudes[i].Underflows).Select(i =>
                $"Amplitude {i + 1} has a magnitude of 10^{amplitudes[i].Log10Magnitude:F2}, under the range of a double.")],
        };
    }
}
