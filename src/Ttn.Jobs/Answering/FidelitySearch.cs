using Ttn.Circuits.Model;
using Ttn.Circuits.Text;
using Ttn.Engine.Outputs;
using Ttn.Jobs.Accuracy;
using Ttn.Jobs.Results;
using Ttn.Jobs.Running;
using Ttn.Numerics.Memory;
using static System.FormattableString;

namespace Ttn.Jobs.Answering;

/// <summary>A job's result at one cap, and whether the cap cut anything, so that a larger one would help.</summary>
internal sealed record Answer(Result Result, bool Capped);

/// <summary>
/// Doubles the cap until the measured fidelity reaches the least one. Earlier runs cost a seventh of the last, and where the tree
/// stays the same, each is the second state that measures the next.
/// </summary>
internal static class FidelitySearch
{
    private const int FirstCap = 8;

    /// <summary>Reads sums of Pauli strings and the fidelity from the final state of a unitary circuit.</summary>
    /// <param name="job">The job.</param>
    /// <param name="run">The state.</param>
    /// <param name="sums">On its own qubits.</param>
    /// <param name="readOthers">Reads the other outputs. It is not called if a run with a larger cap will follow.</param>
    public static async Task<Estimates> ReadAsync(
        Job job, JobRun run, IReadOnlyList<PauliSum> sums, Func<Task> readOthers)
    {
        double[] values = await Expectations.ReadAsync(run.State, sums);
        var check = new FidelityCheck(job, run, sums);
        if (job.Options.MinFidelity is null || job.Options.Time is not null)
        {
            // The outputs go first, so that a second state which does not fit costs nothing but the check.
            await readOthers();
            return (await check.TryMeasureAsync(values)).After(job.Compiled.Origin, sums);
        }

        Estimates estimates = (await check.MeasureAsync(values)).After(job.Compiled.Origin, sums);
        if (!GoesOn(job.Options, run.Run.Plan.Truncation.MaxRank, estimates.Fidelity, run.State.Ledger.Capped))
        {
            job.SecondStates.AreInUse = false;
            await readOthers();
        }
        else if (job.SecondStates is { AreAllowed: true, MayWait: true } && !run.IsQuiet)
        {
            run.Keep(values);
        }

        return estimates;
    }

    public static async Task<Result> RunAsync(Job job, Func<int?, Task<Answer>> answerAt)
    {
        RunOptions options = job.Options;
        if (options.MinFidelity is null)
            return (await answerAt(options.MaxBond)).Result;

        double inherited = job.Compiled.Origin is { } origin ? Estimates.FidelityOf(origin) : 1;
        if (FallsShort(options, inherited))
            throw new InputException(
                Invariant($"a fidelity of {options.MinFidelity} is out of reach: the initial state's is {inherited:G4}"));
        var trials = new List<CapTrial>();
        int most = options.MaxBond ?? int.MaxValue;
        for (int cap = Math.Min(FirstCap, most); ; cap = (int)Math.Min(2L * cap, most))
        {
            (Result result, bool capped) = await TryAsync(job, answerAt, cap, trials);
            trials.Add(new CapTrial(cap, result.Fidelity, result.Observables));
            if (GoesOn(options, cap, result.Fidelity, capped))
                continue;
            string limit = capped ? $"--max-bond {cap}" : "the cutoff";
            return result with { Convergence = trials, Notes = [.. IfMissed(options, result, limit), .. result.Notes] };
        }
    }

    /// <summary>The note of a result that falls short of the least fidelity because of this limit; else none.</summary>
    public static string[] IfMissed(RunOptions options, Result result, string limit) =>
        !FallsShort(options, result.Fidelity) ? [] :
        [
            Invariant($"The fidelity of {options.MinFidelity} that was asked for was not reached: ")
                + Invariant($"{limit} allows only {result.Fidelity:G4}."),
        ];

    private static bool FallsShort(RunOptions options, double fidelity) => fidelity < options.MinFidelity - 1e-9;

    /// <summary>Whether a run that ended like this is followed by one with a larger cap.</summary>
    private static bool GoesOn(RunOptions options, int cap, double fidelity, bool capped) =>
        fidelity < options.MinFidelity && capped && cap < (options.MaxBond ?? int.MaxValue);

    private static async Task<Answer> TryAsync(Job job, Func<int?, Task<Answer>> answerAt, int cap, List<CapTrial> earlier)
    {
        try
        {
            return await answerAt(cap);
        }
        catch (MemoryBudgetException) when (job.SecondStates is { AreAllowed: true, AreInUse: true })
        {
            if (job.SecondStates is not { MayWait: true, HaveWaited: true })
                job.DoWithoutSecondStates();
            (job.SecondStates.MayWait, job.SecondStates.AreInUse) = (false, false);
            await job.SecondStates.DisposeAsync();
            return await TryAsync(job, answerAt, cap, earlier);
        }
        catch (MemoryBudgetException error) when (earlier.Count > 0)
        {
            string reached = string.Join(
                ", ", earlier.Select(trial => Invariant($"{trial.Fidelity:G4} at --max-bond {trial.MaxBond}")));
            string way = Invariant($"That is with bonds of {cap}, on the way to a fidelity of {job.Options.MinFidelity}.");
            throw error.WithAdvice($"{way} The budget allowed {reached}.");
        }
    }
}
