using Ttn.Circuits.Model;
using Ttn.Circuits.Simplification;
using Ttn.Engine.Conducting;
using Ttn.Engine.Hosting;
using Ttn.Engine.Outputs;
using Ttn.Numerics.Decompositions;
using Ttn.Planning.Costs;
using Ttn.Planning.Trees;
using Ttn.Reference;

namespace Ttn.Engine.Tests;

/// <summary>A circuit that has been run on a given tree, ready to be asked for outputs.</summary>
internal sealed record Rig(Conductor Conductor, int[] WireOf)
{
    public static readonly Truncation Exact = new(int.MaxValue, 0);

    /// <summary>Runs the gates, and then the test, on the host's threads.</summary>
    public static Task<T> RunAsync<T>(
        INodeHost host, Tree tree, IEnumerable<Gate> gates, Truncation truncation, Func<Rig, Task<T>> test) =>
        host.Threads.RunAsync(async () =>
        {
            SimplifiedCircuit circuit = Simplifier.Simplify(tree.QubitCount, gates);
            Prediction plan = new CostModel(new Workload(circuit, null, 0)).Predict(tree);
            await using Simulation simulation = await Simulation.StartAsync(
                await host.OpenAsync(plan, default), circuit, plan, new RunSettings(truncation), default);
            await simulation.AdvanceAsync();
            await simulation.CanonicalizeAsync();
            return await test(new Rig(simulation.Conductor, circuit.WireOf));
        });

    public static PauliSum AnyObservable(Random random, int qubits) => new([.. Enumerable.Range(0, 4).Select(_ => new PauliTerm(
        random.NextDouble(),
        [.. Enumerable.Range(0, qubits).Where(_ => random.Next(3) == 0).Select(q => (q, (Pauli)random.Next(3)))]))]);

    /// <summary>Asserts that counts, keyed by bit strings, are within five standard deviations of the probabilities.</summary>
    public static void AssertDrawnFrom(IReadOnlyDictionary<string, double> probabilities, IReadOnlyDictionary<string, int> counts)
    {
        int shots = counts.Values.Sum();
        foreach (string key in probabilities.Keys.Union(counts.Keys))
        {
            double p = Math.Clamp(probabilities.GetValueOrDefault(key), 0, 1);
            Assert.Equal(p * shots, counts.GetValueOrDefault(key), 5 * Math.Sqrt(shots * p * (1 - p)) + (p > 1e-12 ? 2 : 0.5));
        }
    }

    public async Task<DenseState> DenseAsync()
    {
        using var stream = new MemoryStream();
        await Amplitudes.WriteNpyAsync(Conductor, WireOf, stream);
        return new DenseState(
            System.Runtime.InteropServices.MemoryMarshal.Cast<byte, Complex>(stream.ToArray().AsSpan(128)).ToArray());
    }

    public async Task<double[]> ExpectAsync(PauliSum[] observables)
    {
        var strings = new PauliStrings(observables);
        return strings.Combine(await Expectations.ReadAsync(Conductor, WireOf, strings.Distinct));
    }

    public async Task<Dictionary<string, int>> CountsAsync(int shots, long seed)
    {
        var tally = new Tally([new Register("c", 0, WireOf.Length)], WireOf.Index().ToDictionary());
        await Shots.DrawAsync(Conductor, seed, 0, shots, outcomes => tally.Add(outcomes));
        return tally.Counts();
    }
}
