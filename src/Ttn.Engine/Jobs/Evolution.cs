using Ttn.Circuits.Model;
using Ttn.Circuits.Simplification;
using Ttn.Engine.Conducting;
using Ttn.Engine.Hosting;
using Ttn.Engine.Piloting;
using Ttn.Planning.Costs;
using Ttn.Planning.Search;
using Ttn.Planning.Trees;

namespace Ttn.Engine.Jobs;

/// <summary>
/// The final state of a course, reached from a checkpoint, by a pilot, or by a run on the tree that the job asks for.
/// </summary>
internal sealed class Evolution(Simulation simulation, Checkpointer? checkpointer) : IAsyncDisposable
{
    public Simulation Simulation => simulation;

    public Checkpointer? Checkpointer => checkpointer;

    /// <summary>Null if the course is predicted to take longer than <paramref name="rival"/> seconds.</summary>
    public static async Task<Evolution?> RunAsync(JobScope scope, Course course, double rival = double.PositiveInfinity)
    {
        if (!course.IsQuiet)
            scope.Report(JobPhase.Planning, 0, 0);
        Checkpointer? checkpointer = await scope.CheckpointerAsync(course.Cap, course.Name);
        Simulation? simulation = checkpointer is null
            ? null
            : await checkpointer.ResumeAsync(scope.Host, course.Settings, scope.Cancellation);
        simulation ??= await StartAsync(scope, course, rival);
        if (simulation is null)
            return null;
        var evolution = new Evolution(simulation, checkpointer);
        try
        {
            Action<int>? report = course.IsQuiet ? null : done =>
                scope.Report(JobPhase.Gates, done, simulation.Total, simulation.Conductor.Ledger);
            PhaseClock clock = course.IsQuiet ? new PhaseClock() : scope.Clock;
            clock.End(JobPhase.Planning);
            report?.Invoke(simulation.Done);
            await simulation.AdvanceAsync(report, checkpointer);
            await simulation.CanonicalizeAsync();
            clock.End(JobPhase.Gates);
            return evolution;
        }
        catch
        {
            await evolution.DisposeAsync();
            throw;
        }
    }

    /// <summary>The tree that the job asks for, for a circuit that has been simplified as <see cref="ModelOf"/> does.</summary>
    public static async Task<ChosenTree?> ChooseTreeAsync(JobScope scope, Course course, CostModel model, double rival)
    {
        if (NamedTree(course, scope.Job.Tree, scope.Job.Clusters) is { } named)
            return new ChosenTree(model.Predict(named));
        if (course.Dynamic.Count > 0)
        {
            var paths = new PathChoice(
                scope.Host, OpeningOf(course, model), course.Dynamic, course.Bits, course.Settings, scope.Cancellation);
            return new ChosenTree(await paths.ChooseAsync(model));
        }

        await using var choice = new TreeChoice(scope.Host, model, course.Settings, scope.Cancellation);
        return await choice.ChooseAsync(rival);
    }

    /// <summary>Null for the automatic tree, which has to be searched for.</summary>
    public static Tree? NamedTree(Course course, TreeKind kind, int? clusters) => kind switch
    {
        TreeKind.Chain => ChainTree.Of(course.Qubits),
        TreeKind.Paper => PaperSearch.Find(course.Qubits, course.Gates.Concat(course.Dynamic.OfType<Gate>()), clusters),
        TreeKind.File => course.GivenTree,
        _ => null,
    };

    /// <summary>Neither the paper's search nor a dynamic part knows of renamed wires, so with those swaps stay gates.</summary>
    public static CostModel ModelOf(Course course, TreeKind tree)
    {
        SimplifiedCircuit circuit = Simplifier.Simplify(
            course.Qubits, course.Gates, renameSwaps: tree != TreeKind.Paper && course.Dynamic.Count == 0);
        if (course.Dynamic.Count > 0)
            circuit = circuit with { Operations = [.. circuit.Operations, .. course.Dynamic.OfType<Operation>()] };
        return new CostModel(new Workload(circuit, course.Cap, course.Shots));
    }

    /// <summary>All has been read from the state that the job needs, so its checkpoints can go.</summary>
    public Task CompleteAsync() => checkpointer?.ClearAsync() ?? Task.CompletedTask;

    public async ValueTask DisposeAsync()
    {
        await simulation.DisposeAsync();
        await (checkpointer?.DisposeAsync() ?? default);
    }

    /// <summary>The model's circuit without the operations of the dynamic part.</summary>
    private static SimplifiedCircuit OpeningOf(Course course, CostModel model) => course.Dynamic.Count == 0
        ? model.Workload.Circuit
        : model.Workload.Circuit with { Operations = [.. model.Workload.Circuit.Operations.SkipLast(course.Dynamic.OfType<Operation>().Count())] };

    private static async Task<Simulation?> StartAsync(JobScope scope, Course course, double rival)
    {
        CostModel model = ModelOf(course, scope.Job.Tree);
        if (await ChooseTreeAsync(scope, course, model, rival) is not (Prediction plan, var finished))
            return null;

        // A pilot's state is in this process. On a cluster the workers compute the same bits again.
        if (finished is not null && scope.Host is LocalHost)
            return finished;
        await (finished?.DisposeAsync() ?? default);
        IRunLink link = await scope.Host.OpenAsync(plan, scope.Cancellation);
        return await Simulation.StartAsync(link, OpeningOf(course, model), plan, course.Settings, scope.Cancellation);
    }
}
