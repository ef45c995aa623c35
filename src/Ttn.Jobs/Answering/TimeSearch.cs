using Ttn.Jobs.Results;
using Ttn.Jobs.Running;
using Ttn.Numerics.Memory;

namespace Ttn.Jobs.Answering;

/// <summary>
/// Raises the cap for as long as the time lasts. Each trial is an ordinary run, and one that the deadline overtakes is dropped
/// for the one before. The clock decides nothing but the cap.
/// </summary>
internal static class TimeSearch
{
    public static async Task<Result> RunAsync(Job job, double seconds, Func<int?, Task<Answer>> answerAt)
    {
        // A file cannot be taken back, so the trials write none, and the best of them is run once more.
        JobContext context = job.Context;
        bool repeats = job.Options.StateVector || job.Options.Save;
        job.Context = context with { StateVector = Stream.Null, SavedState = Stream.Null, Checkpoints = null };
        var ladder = new CapLadder(job.Options.MaxBond ?? int.MaxValue, runsOfLast: repeats ? 2 : 1);
        List<CapTrial> trials = [];
        (Result Result, int Cap)? best = null;
        string? limit = "the time";
        for (int? cap = ladder.First; cap is not null; cap = ladder.Next(seconds - job.Clock.Elapsed))
        {
            double start = job.Clock.Elapsed, left = seconds - start;
            Answer? answer;
            try
            {
                answer = await job.WithinAsync(best is null ? null : left / ladder.RunsOfLast, () => answerAt(cap));
            }
            catch (MemoryBudgetException) when (best is not null)
            {
                limit = "the memory";
                break;
            }

            if (answer is null)
                break;

            // Another cap may get another tree, and with it a lower fidelity.
            if (best is null || answer.Result.Fidelity >= best.Value.Result.Fidelity)
                best = (answer.Result, cap.Value);
            ladder.Add(cap.Value, job.Clock.Elapsed - start);
            trials.Add(new CapTrial(cap.Value, answer.Result.Fidelity, answer.Result.Observables));
            if (!answer.Capped || answer.Result.Fidelity >= job.Options.MinFidelity || cap == job.Options.MaxBond)
            {
                limit = null;
                break;
            }
        }

        job.Context = context;
        (Result result, int chosen) = best!.Value;
        if (repeats)
            result = (await answerAt(chosen)).Result;
        List<string> notes =
            [$"--max-bond {chosen} repeats this answer{(limit is null ? "" : $", the best that {limit} allowed")}."];
        if (trials.Count == 1 && job.Clock.Elapsed > seconds * CapLadder.Tolerance)
            notes.Add($"Even the first run, at --max-bond {chosen}, took longer than --time.");
        notes.AddRange(FidelitySearch.IfMissed(job.Options, result, limit ?? $"--max-bond {chosen}"));
        return result with { Convergence = trials, Notes = [.. notes, .. result.Notes] };
    }
}
