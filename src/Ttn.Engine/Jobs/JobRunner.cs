using System.Diagnostics;
using Ttn.Circuits.Simplification;
using Ttn.Engine.Conducting;
using Ttn.Engine.Hosting;
using Ttn.Engine.Outputs;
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
        SimplifiedCircuit circuit = Simplifier.Simplify(problem.Qubits, problem.Unitary.Gates);
        var model = new CostModel(new Workload(circuit, job.MaxBond, problem.Shots));
        Prediction plan = job.Tree switch
        {
            TreeKind.Chain => model.Predict(ChainTree.Of(problem.Qubits)),
            TreeKind.Paper => model.Predict(PaperSearch.Find(problem.Qubits, problem.Unitary.Gates, job.Clusters)),
            TreeKind.File => model.Predict(problem.GivenTree!),
            _ => new TreeSearch(model).Candidates(merged: true)[0],
        };
        double planned = Lap();
        await using var conductor = new Conductor(await host.OpenAsync(plan, cancellation), plan.Tree, cancellation);
        Ledger ledger = conductor.Ledger;
        void Report(JobPhase phase, long done, long total) =>
            context.Progress?.Report(new JobProgress(phase, done, total, ledger.PeakBond, ledger.Fidelity, 16 * ledger.Entries));
        await conductor.StartAsync(problem.Initial, problem.Truncation);
        var evolution = new Evolution(conductor, job.MaxBond is not null || job.Cutoff > 1e-12);
        for (int i = 0; i < circuit.Operations.Count; i++)
        {
            int done = i;
            conductor.WhenDone(() => Report(JobPhase.Gates, done, circuit.Operations.Count));
            await evolution.ApplyAsync(circuit.Operations[i]);
        }

        await conductor.FlushAsync();
        double simulated = Lap();
        await evolution.SettleAsync();
        double[] values = await Expectations.ReadAsync(conductor, circuit.WireOf, problem.Observables);
        ScaledAmplitude[] amplitudes = await Amplitudes.ReadAsync(conductor, circuit.WireOf, problem.Amplitudes);
        EdgeEntropy[]? entropies = job.Entropy ? await Entropies.ReadAsync(conductor, circuit.WireOf) : null;
        if (job.StateVector)
            await Amplitudes.WriteNpyAsync(conductor, circuit.WireOf, context.StateVector!);
        var tally = new Tally(problem.Unitary.Registers, problem.Unitary.QubitOfBit.ToDictionary(p => p.Key, p => circuit.WireOf[p.Value]));
        await Shots.DrawAsync(conductor, job.Seed, 0, problem.Shots, outcomes =>
        {
            tally.Add(outcomes);
            Report(JobPhase.Outputs, tally.Shots, problem.Shots);
        });
        return new JobResult
        {
            Qubits = problem.Qubits,
            Fidelity = ledger.Fidelity,
            MaxBond = ledger.PeakBond,
            Entries = ledger.Entries,
            PeakEntries = ledger.PeakEntries,
            Nodes = plan.Tree.NodeCount,
            Seed = job.Seed,
            Backend = conductor.Backend,
            Counts = problem.Shots > 0 ? tally.Counts() : null,
            Observables = ByText(job.Observables, values),
            Amplitudes = ByText(job.Amplitudes, Array.ConvertAll(amplitudes, amplitude => amplitude.Value)),
            Entropies = entropies,
            Notes = [.. amplitudes.Index().Where(a => a.Item.Underflows).Select(a =>
                $"Amplitude {a.Index + 1} has a magnitude of 10^{a.Item.Log10Magnitude:F2}, under the range of a double.")],
            Seconds = new PhaseSeconds(read, planned, simulated, Lap()),
        };
    }

    private static Dictionary<string, T>? ByText<T>(IReadOnlyList<string> texts, T[] values) =>
        texts.Count == 0 ? null : texts.Zip(values).DistinctBy(pair => pair.First).ToDictionary();
}
