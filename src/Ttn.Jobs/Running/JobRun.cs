using Ttn.Circuits.Model;
using Ttn.Engine.Hosting;
using Ttn.Engine.Runs;
using Ttn.Jobs.Results;
using Ttn.Planning.Costs;
using Ttn.Planning.Plans;

namespace Ttn.Jobs.Running;

/// <summary>
/// A run as part of a job, at the end of its circuit's opening. It got there from a checkpoint, as a pilot, or from the start.
/// </summary>
internal sealed class JobRun(Run run, Checkpointer? checkpointer) : IAsyncDisposable
{
    public Run Run => run;

    public TreeState State => run.State;

    public Checkpointer? Checkpointer => checkpointer;

    /// <summary>Runs the job's whole circuit.</summary>
    public static async Task<JobRun> OfAsync(Job job, int? cap) => (await OfAsync(job, job.Compiled.Circuit, "", cap))!;

    /// <summary>Runs a part of the job's circuit; null if that is predicted to take longer than the rival.</summary>
    /// <param name="job">The job.</param>
    /// <param name="part">A lowered circuit.</param>
    /// <param name="name">Tells it from the job's other parts, in the keys of checkpoints.</param>
    /// <param name="cap">The cap on every bond.</param>
    /// <param name="quiet">Whether it is one of many side by side, and so stays out of the job's progress and clock.</param>
    /// <param name="rival">The counted seconds of another way to the answer.</param>
    public static async Task<JobRun?> OfAsync(
        Job job, Circuit part, string name, int? cap, bool quiet = false, double rival = double.PositiveInfinity)
    {
        (JobContext watched, PhaseClock clock) = quiet ? (new JobContext(), new PhaseClock()) : (job.Context, job.Clock);
        watched.Report(JobPhase.Planning, 0, 0);
        CostModel model = job.Compiled.ModelOf(part, job.Options.Tree.Kind, cap);
        var planner = new Planner(model, job.Options.Cutoff, PilotRun.On(job.Host, job.Cancellation));
        Checkpointer? checkpointer = await job.CheckpointerAsync(cap, name);
        Run? run = checkpointer is null
            ? null
            : await checkpointer.ResumeAsync(job.Host, model.Circuit, planner.Truncation, job.Cancellation);
        if (run is null && await planner.ChooseAsync(job.Compiled.NamedTree(job.Options.Tree.Kind, model), rival) is { } chosen)
            run = await StartAsync(job, chosen);
        if (run is null)
            return null;
        var started = new JobRun(run, checkpointer);
        try
        {
            void Report(int done) => watched.Report(JobPhase.Gates, done, run.Total, run.State.Ledger);
            clock.End(JobPhase.Planning);
            Report(run.Done);
            await run.AdvanceAsync(Report, checkpointer is null ? null : checkpointer.OfferAsync);
            await run.CanonicalizeAsync();
            clock.End(JobPhase.Gates);
            return started;
        }
        catch
        {
            await started.DisposeAsync();
            throw;
        }
    }

    /// <summary>All has been read from the state that the job needs, so its checkpoints can go.</summary>
    public Task CompleteAsync() => checkpointer?.ClearAsync() ?? Task.CompletedTask;

    public async ValueTask DisposeAsync()
    {
        await run.DisposeAsync();
        await (checkpointer?.DisposeAsync() ?? default);
    }

    private static async Task<Run> StartAsync(Job job, ChosenPlan chosen)
    {
        // A pilot's state is in this process. On a cluster the workers compute the same bits again.
        if (chosen.Finished is PilotRun pilot && job.Host is LocalHost)
            return pilot.Run;
        await (chosen.Finished?.DisposeAsync() ?? default);
        IRunLink link = await job.Host.OpenAsync(chosen.Plan.Prediction, job.Cancellation);
        return await Run.StartAsync(link, chosen.Plan, job.Cancellation);
    }
}
