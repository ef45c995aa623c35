using System.Diagnostics;
using Ttn.Circuits.Simplification;
using Ttn.Engine.Conducting;
using Ttn.Engine.Hosting;
using Ttn.Engine.Outputs;
using Ttn.Engine.Storage;
using Ttn.Numerics.Memory;
using Ttn.Planning.Costs;
using Ttn.Planning.Search;
using Ttn.Planning.Trees;

namespace Ttn.Engine.Jobs;

/// <summary>The one way from a job's text to its result.</summary>
internal static class JobRunner
{
    public static Task<JobResult> RunAsync(Job job, INodeHost host, JobContext context, CancellationToken cancellation) =>
        host.Threads.RunAsync(async () =>
        {
            try
            {
                return await RunHereAsync(job, host, context, cancellation);
            }
            catch (MemoryBudgetException error)
            {
                throw new MemoryBudgetException(error.Needed, error.Budget, "Raise --memory, or cap the bonds with a lower --max-bond.");
            }
        });

    private static async Task<JobResult> RunHereAsync(Job job, INodeHost host, JobContext context, CancellationToken cancellation)
    {
        var clock = Stopwatch.StartNew();
        double Lap()
        {
            double seconds = clock.Elapsed.TotalSeconds;
            clock.Restart();
            return seconds;
        }

        var problem = new Problem(job);
        double read = Lap();
        context.Progress?.Report(new JobProgress(JobPhase.Planning, 0, 0, 1, 1, 0));
        var notes = new List<string>();
        await using Checkpointer? checkpointer = context.Checkpoints is { } folder && host.DataFolder is { } data
            ? new Checkpointer(
                new CheckpointShelf(data, folder, JobKey.Of(job)),
                await host.SettingsAsync(),
                context.Notify ?? notes.Add)
            : null;
        var settings = new RunSettings(problem.Truncation, problem.Initial);
        await using Simulation simulation = (checkpointer is null ? null : await checkpointer.ResumeAsync(host, settings, cancellation))
            ?? await StartAsync(problem, host, settings, cancellation);
        double planned = Lap();
        (Conductor conductor, Ledger ledger, int[] wireOf) = (simulation.Conductor, simulation.Conductor.Ledger, simulation.WireOf);
        void Report(JobPhase phase, long done, long total) =>
            context.Progress?.Report(new JobProgress(phase, done, total, ledger.PeakBond, ledger.Fidelity, 16 * ledger.Entries));
        Report(JobPhase.Gates, simulation.Done, simulation.Total);
        await simulation.AdvanceAsync(simulation.Total, done => Report(JobPhase.Gates, done, simulation.Total), checkpointer);
        double simulated = Lap();
        await simulation.SettleAsync();
        double[] values = await Expectations.ReadAsync(conductor, wireOf, problem.Observables);
        ScaledAmplitude[] amplitudes = await Amplitudes.ReadAsync(conductor, wireOf, problem.Amplitudes);
        EdgeEntropy[]? entropies = job.Entropy ? await Entropies.ReadAsync(conductor, wireOf) : null;
        if (job.StateVector)
            await Amplitudes.WriteNpyAsync(conductor, wireOf, context.StateVector!);
        var tally = new Tally(problem.Unitary.Registers, problem.Unitary.QubitOfBit.ToDictionary(p => p.Key, p => wireOf[p.Value]));
        await Shots.DrawAsync(conductor, job.Seed, 0, problem.Shots, outcomes =>
        {
            tally.Add(outcomes);
            Report(JobPhase.Outputs, tally.Shots, problem.Shots);
        });
        await (checkpointer?.ClearAsync() ?? Task.CompletedTask);
        return new JobResult
        {
            Qubits = problem.Qubits,
            Fidelity = ledger.Fidelity,
            MaxBond = ledger.PeakBond,
            Entries = ledger.Entries,
            PeakEntries = ledger.PeakEntries,
            Nodes = conductor.Tree.NodeCount,
            Seed = job.Seed,
            Backend = conductor.Backend,
            Counts = problem.Shots > 0 ? tally.Counts() : null,
            Observables = ByText(job.Observables, values),
            Amplitudes = ByText(job.Amplitudes, Array.ConvertAll(amplitudes, amplitude => amplitude.Value)),
            Entropies = entropies,
            Notes = [.. notes, .. amplitudes.Index().Where(a => a.Item.Underflows).Select(a =>
                $"Amplitude {a.Index + 1} has a magnitude of 10^{a.Item.Log10Magnitude:F2}, under the range of a double.")],
            Seconds = new PhaseSeconds(read, planned, simulated, Lap()),
        };
    }

    private static Task<Simulation> StartAsync(Problem problem, INodeHost host, RunSettings settings, CancellationToken cancellation)
    {
        Job job = problem.Job;
        SimplifiedCircuit circuit = Simplifier.Simplify(problem.Qubits, problem.Unitary.Gates, renameSwaps: job.Tree != TreeKind.Paper);
        var model = new CostModel(new Workload(circuit, job.MaxBond, problem.Shots));
        Prediction plan = job.Tree switch
        {
            TreeKind.Chain => model.Predict(ChainTree.Of(problem.Qubits)),
            TreeKind.Paper => model.Predict(PaperSearch.Find(problem.Qubits, problem.Unitary.Gates, job.Clusters)),
            TreeKind.File => model.Predict(problem.GivenTree!),
            _ => new TreeSearch(model).Candidates(merged: true)[0],
        };
        return Simulation.StartAsync(host, circuit, plan, settings, cancellation);
    }

    private static Dictionary<string, T>? ByText<T>(IReadOnlyList<string> texts, T[] values) =>
        texts.Count == 0 ? null : texts.Zip(values).DistinctBy(pair => pair.First).ToDictionary();
}
