using System.Globalization;
using Ttn.Jobs.Results;
using Ttn.Numerics.Memory;

namespace Ttn.Jobs.Answering;

/// <summary>A job's result at one cap, and whether the cap cut anything, so that a larger one would help.</summary>
internal sealed record Answer(Result Result, bool Capped);

/// <summary>Doubles the cap until the estimate reaches the least fidelity. Earlier runs cost a seventh of the last.</summary>
internal static class FidelitySearch
{
    private const int FirstCap = 8;

    /// <summary>Whether a run that ended like this is followed by one with a larger cap.</summary>
    public static bool GoesOn(RunOptions options, int? cap, double fidelity, bool capped) =>
        fidelity < options.MinFidelity && capped && cap < (options.MaxBond ?? int.MaxValue);

    public static async Task<Result> RunAsync(RunOptions options, Func<int?, Task<Answer>> answerAt)
    {
        if (options.MinFidelity is not { } wanted)
            return (await answerAt(options.MaxBond)).Result;
        var trials = new List<CapTrial>();
        int most = options.MaxBond ?? int.MaxValue;
        for (int cap = Math.Min(FirstCap, most); ; cap = (int)Math.Min(2L * cap, most))
        {
            (Result result, bool capped) = await TryAsync(answerAt, cap, wanted, trials);
            trials.Add(new CapTrial(cap, result.Fidelity, result.Observables));
            if (GoesOn(options, cap, result.Fidelity, capped))
                continue;
            string limit = capped ? $"--max-bond {cap}" : "the cutoff";
            string missed = Invariant(
                $"The fidelity of {wanted} that was asked for was not reached: {limit} allows only {result.Fidelity:G4}.");
            bool reached = result.Fidelity >= wanted - 1e-9;
            return result with { Convergence = trials, Notes = reached ? result.Notes : [missed, .. result.Notes] };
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
                error.Needed,
                error.Budget,
                Invariant($"That is with bonds of {cap}, on the way to a fidelity of {wanted}. The budget allowed {reached}."));
        }
    }

    private static string Invariant(FormattableString text) => text.ToString(CultureInfo.InvariantCulture);
}
