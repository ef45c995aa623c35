using System.Globalization;
using Ttn.Circuits.Simplification;
using Ttn.Engine.Branching;
using Ttn.Engine.Conducting;
using Ttn.Engine.Outputs;

namespace Ttn.Engine.Jobs;

/// <summary>Answers a job whose state differs from shot to shot. Observables and the fidelity are means over the shots.</summary>
internal static class BranchedState
{
    public static async Task<Answer> AnswerAsync(JobScope scope, Problem problem, int? cap)
    {
        (Job job, CircuitParts parts) = (scope.Job, problem.Parts);
        Course course = problem.CourseAt(cap);
        await using Evolution evolution = (await Evolution.RunAsync(scope, course))!;
        Conductor conductor = evolution.Simulation.Conductor;
        int shots = problem.Shots > 0 ? problem.Shots : Job.DefaultShots;
        var strings = new PauliStrings(problem.Observables);
        var tally = new Tally(parts.Registers, parts.QubitOfBit);
        var totals = new BranchTotals(
            string.Create(CultureInfo.InvariantCulture,
                $"{job.Seed} {problem.Shots} {string.Join('\n', job.Observables)}"), tally, strings.Distinct.Count);
        if (evolution.Checkpointer?.TryResume(totals.TryRead) == true)
            scope.Notify($"Resumed from the checkpoint after {totals.Shots} of {shots} shots.");

        RunDetails? details = job.Report ? await RunDetails.ReadAsync(evolution.Simulation) : null;
        if (job.Report)
            scope.Notify(
                "The report's tree and curves show the state that all shots share, before the first measurement or reset.");
        var walk = new BranchWalk(evolution.Simulation, course.Dynamic, job.Seed);
        await walk.RunAsync(new Branch(0, shots, parts.Bits.Clone()), totals.Shots, async branch =>
        {
            if (problem.Shots > 0 && parts.QubitOfBit.Count > 0)
                await Shots.DrawAsync(
                    conductor, job.Seed, branch.First, branch.Count, outcomes => tally.Add(outcomes, branch.Bits));
            else if (problem.Shots > 0)
                tally.Add(branch.Bits, branch.Count);
            totals.Add(branch.Count, conductor.Ledger.Fidelity,
                await Expectations.ReadAsync(conductor, evolution.Simulation.WireOf, strings.Distinct));
            evolution.Checkpointer?.Offer(totals.Write);
            scope.Report(JobPhase.Outputs, totals.Shots, shots, conductor.Ledger);
        });
        await evolution.CompleteAsync();
        scope.Clock.End(JobPhase.Gates);
        JobResult result = scope.ResultOf(problem.Qubits, conductor) with
        {
            Fidelity = Math.Min(1, totals.Fidelity / shots),
            Details = details,
            Counts = problem.Shots > 0 ? tally.Counts() : null,
            Observables = problem.ByText(strings.Combine(Array.ConvertAll(totals.Values, sum => sum / shots))),
            Notes = problem.Observables.Length > 0
                ? [$"The circuit measures or resets on the way, so each observable is a mean over {shots} shots."]
                : [],
        };
        return new Answer(result, conductor.Ledger.Capped || result.Fidelity < 1 - 1e-9 && conductor.Ledger.PeakBond == cap);
    }
}
