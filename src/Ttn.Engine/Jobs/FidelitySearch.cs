using System.Globalization;
using Ttn.Numerics.Memory;

namespace Ttn.Engine.Jobs;

/// <summary>
/// Doubles the cap until the estimate reaches the job's least fidelity. The earlier runs together cost about a seventh of the
/// last.
/// </summary>
internal static class FidelitySearch
{
    private const int FirstCap = 8;

    /// <summary>Whether a run that ended like this is followed by one with a larger cap.</summary>
    public static bool GoesOn(Job job, int? cap, double fidelity, bool capped) =>
        fidelity < job.MinFidelity && capped && cap < (job.MaxBond ?? int.MaxValue);

    public static async Task<JobResult> RunAsync(Job job, Func<int?, Task<Answer>> answerAt)
    {
        if (job.MinFidelity is not { } wanted)
            return (await answerAt(job.MaxBond)).Result;
        var trials = new List<CapTrial>();
        for (int cap = Math.Min(FirstCap, job.MaxBond ?? FirstCap); ; cap = (int)Math.Min(2L * cap, job.MaxBond ?? int.MaxValue))
        {
            (JobResult result, bool capped) = await TryAsync(answerAt, cap, wanted, trials);
            trials.Add(new CapTrial(cap, result.Fidelity, result.Observables));
            if (GoesOn(job, cap, result.Fidelity, capped))
                continue;
            string limit = capped ? $"--max-bond {cap}" : "the cutoff";
            return result with
            {
                Convergence = trials,
                Notes = result.Fidelity >= wanted - 1e-9 ? result.Notes
                    : [Invariant(
                        $"The fidelity of {wanted} that was asked for was not reached: {limit} allows only {result.Fidelity:G4}."), .. result.Notes],
            };
        }
    }

    private static async Task<Answer> TryAsync(Func<int?, Task<Answer>> answerAt, int cap, double wanted, List<CapTrial> earlier)
    {
        try
        {
            return await answerAt(cap);
        }
        catch (MemoryBudgetException error) when (earlier.Count > 0)
        {
            string reached = string.Join(
                ", ", earlier.Select(trial => Invariant($"{trial.Fidelity:G4} at --max-bond {trial.MaxBond}")));
            throw new MemoryBudgetException(
                error.Needed, error.Budget, Invariant(
                    $"That is with bonds of {cap}, on the way to a fidelity of {wanted}. The budget allowed {reached}."));
        }
    }

    private static string Invariant(FormattableString text) => text.ToString(CultureInfo.InvariantCulture);
}
