using System.Diagnostics;
using Ttn.Circuits.Model;
using Ttn.Engine.Hosting;
using Ttn.Engine.Runs;
using Ttn.Jobs.Results;
using Ttn.Numerics.Memory;
using Ttn.Planning.Costs;
using Ttn.Planning.Plans;
using Ttn.Planning.Trees;

namespace Ttn.Jobs.Running;

/// <summary>
/// A run as part of a job, at the end of its circuit's opening. It got there from a checkpoint, as a pilot, or from the start.
/// </summary>
internal sealed class JobRun : IAsyncDisposable
{
    private readonly Job job;
    private readonly string name;
    private Run? run;
    private bool isReleased;

    private JobRun(Job job, string name, Circuit circuit, bool quiet)
    {
        (this.job, this.name, Circuit, IsQuiet) = (job, name, circuit, quiet);
        (Watched, Clock) = quiet ? (new JobContext(), new PhaseClock()) : (job.Context, job.Clock);
    }

    public Run Run => run!;

    public TreeState State => Run.State;

    /// <summary>Simplified, and whole even if the run was resumed.</summary>
    public Circuit Circuit { get; }

    public Checkpointer? Checkpointer { get; private set; }

    /// <summary>The run with the cap before, if the nodes have set its state aside.</summary>
    public EarlierRun? Aside { get; private set; }

    /// <summary>Whether it is one of many side by side, and so stays out of the job's progress and clock.</summary>
    public bool IsQuiet { get; }

    /// <summary>Hears of the progress.</summary>
    public JobContext Watched { get; }

    public PhaseClock Clock { get; }

    /// <summary>How long its gates took, beyond any that a pilot or a checkpoint had done.</summary>
    public TimeSpan OpeningTime { get; private set; }

    /// <summary>Runs a part of the job's circuit; null if that is predicted to take longer than the rival.</summary>
    /// <param name="job">The job.</param>
    /// <param name="model">The part, and the cap on its bonds.</param>
    /// <param name="name">Tells it from the job's other parts, in the keys of checkpoints.</param>
    /// <param name="quiet">See <see cref="IsQuiet"/>.</param>
    /// <param name="rival">Another way to the answer.</param>
    /// <param name="tree">Takes the place of the job's.</param>
    public static async Task<JobRun?> OfAsync(
        Job job, CostModel model, string name, bool quiet, Rival? rival = null, Tree? tree = null)
    {
        if (!quiet)
            job.Context.Report(JobPhase.Planning, 0, 0);
        Checkpointer? checkpointer = await job.CheckpointerAsync(model.MaxBond, name);
        var started = new JobRun(job, name, model.Circuit, quiet) { Checkpointer = checkpointer };
        try
        {
            await started.OpenAsync(model, rival, tree);
            await job.SecondStates.DisposeAsync();
            if (started.run is null)
                return null;
            await started.AdvanceAsync();
            return started;
        }
        catch (MemoryBudgetException error) when (started.run is { } run)
        {
            await started.DisposeAsync();

            // Gates and bonds are counted only as windows end.
            throw error.WithAdvice(run.Timeline[^1].Gates is > 0 and int done
                ? $"It had done {done} of {run.Total} gates, with bonds up to {run.State.Ledger.PeakBond}."
                : $"It stopped within the first {run.Done} of {run.Total} gates.");
        }
        catch
        {
            await started.DisposeAsync();
            throw;
        }
    }

    /// <summary>All has been read from the state that the job needs, so its checkpoints can go.</summary>
    public Task CompleteAsync() => Checkpointer?.ClearAsync() ?? Task.CompletedTask;

    /// <summary>
    /// Leaves the state in its nodes, for the run with the next cap. The values are those of its observables.
    /// </summary>
    public void Keep(double[] values)
    {
        job.SecondStates.Keep(new EarlierRun(Run, name, values));
        isReleased = true;
    }

    public async ValueTask DisposeAsync()
    {
        (Run? own, isReleased) = (isReleased ? null : run, true);
        await (own?.DisposeAsync() ?? default);
        await (Checkpointer?.DisposeAsync() ?? default);
    }

    private async Task OpenAsync(CostModel model, Rival? rival, Tree? tree)
    {
        PilotLauncher launch = PilotRun.On(job.Host, job.Cancellation, job.Growth);
        var planner = new Planner(model, job.Options.Cutoff, launch);
        Task<ChosenPlan?> ChooseAsync(Rival? other) =>
            planner.ChooseAsync(tree ?? job.Compiled.NamedTree(job.Options.Tree.Kind, model), other, job.Compiled.Origin?.Bonds);

        // Cones that run side by side would add their plans in any order.
        SharedPlans? shared = IsQuiet || tree is not null ? null : job.SharedPlans;
        if (Checkpointer is not null)
            run = await Checkpointer.ResumeAsync(job.Host, Circuit, planner.Truncation, job.Cancellation);
        if (job.Begins(name, model.MaxBond) && run is not null)
            job.Announce($"Resumed from the checkpoint after {run.Done} of {run.Total} gates.");
        if (run is null && await (shared?.ChooseAsync(model, launch, rival, ChooseAsync) ?? ChooseAsync(rival)) is { } chosen)
            run = await StartAsync(chosen);
    }

    private async Task<Run> StartAsync(ChosenPlan chosen)
    {
        job.Context.Watcher?.Expect(chosen.Begun is null ? chosen.Plan.Prediction.Work : chosen.MeasuredWork);

        // A pilot's state is in this process. On a cluster the workers compute the same bits again.
        if (chosen.Begun is PilotRun pilot && job.Host is LocalHost)
        {
            Clock.CountAsGates(pilot.Elapsed);
            return pilot.Release();
        }

        await (chosen.Begun?.DisposeAsync() ?? default);
        Aside = await job.SecondStates.TakeAsync(earlier => earlier.Part == name
            && earlier.Run.State.Tree.IsSameAs(chosen.Plan.Tree) && earlier.Run.State.WireOf.SequenceEqual(Circuit.WireOf));
        IRunLink link = Aside?.Run.State.Link ?? await job.Host.OpenAsync(chosen.Plan.Prediction, job.Cancellation);
        return await Run.StartAsync(link, chosen.Plan, job.Cancellation, job.Compiled.Origin);
    }

    /// <summary>Goes on from the checkpoint that has just been taken, on all the workers that there are now.</summary>
    private async Task MoveAsync()
    {
        (Run old, Aside) = (Run, null);
        await old.DisposeAsync();
        run = await Checkpointer!.ResumeAsync(job.Host, Circuit, old.Plan.Truncation, job.Cancellation)
            ?? await StartAsync(new ChosenPlan(old.Plan with { Circuit = Circuit }));
        run.Timeline.InsertRange(0, old.Timeline.Where(moment => moment.Gates < run.Done));
        job.Notify($"The job has moved after {run.Done} of {run.Total} gates, to use the workers that have joined.");
        job.Context.Watcher?.Show(State);
    }

    private async Task AdvanceAsync()
    {
        void Report(int done)
        {
            job.Growth.Hear(done, Run.Total, State.Ledger.PeakBond);
            Watched.Report(JobPhase.Gates, done, Run.Total, State.Ledger);
        }

        job.Context.Watcher?.Show(State);
        job.Growth.Bound(Run.Plan.Prediction.UncappedBits.Max());
        Clock.End(JobPhase.Planning);
        Report(Run.Done);
        long started = Stopwatch.GetTimestamp();
        for (double pace = 0; Run.Done < Run.Total;)
        {
            (long sent, int before) = (Stopwatch.GetTimestamp(), Run.Done);
            await Run.SendWindowAsync(Report);
            if (Checkpointer is null || Run.Done == Run.Total)
                continue;

            // Bonds grow, so the last few windows say most about the seconds that a gate will take.
            pace += (Stopwatch.GetElapsedTime(sent).TotalSeconds / (Run.Done - before) - pace) / 4;
            if (Checkpointer.IsWorthMoving(Run, pace * (Run.Total - Run.Done)) && await Checkpointer.TakeNowAsync(Run))
                await MoveAsync();
            else
                await Checkpointer.OfferAsync(Run);
        }

        await Run.CanonicalizeAsync();
        OpeningTime = Stopwatch.GetElapsedTime(started);
        Clock.End(JobPhase.Gates);
    }
}
