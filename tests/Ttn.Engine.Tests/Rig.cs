using Ttn.Circuits.Model;
using Ttn.Circuits.Passes;
using Ttn.Engine.Hosting;
using Ttn.Engine.Outputs;
using Ttn.Engine.Runs;
using Ttn.Numerics.Decompositions;
using Ttn.Planning.Costs;
using Ttn.Planning.Plans;
using Ttn.Planning.Trees;
using Ttn.Reference;

namespace Ttn.Engine.Tests;

/// <summary>A circuit that has been run on a given tree, ready to be asked for outputs.</summary>
internal sealed record Rig(TreeState State)
{
    public const double UsualCutoff = 1e-16;

    public static readonly Truncation Exact = new(int.MaxValue, 0);

    /// <summary>Runs the gates, and then the test, on the host's threads.</summary>
    public static Task<T> RunAsync<T>(
        INodeHost host, Tree tree, IEnumerable<Gate> gates, Truncation truncation, Func<Rig, Task<T>> test) =>
        host.Threads.RunAsync(async () =>
        {
            Circuit circuit = Compiler.Simplify(Circuit.Of(tree.QubitCount, gates));
            var plan = new Plan(circuit, new CostModel(circuit, null, 0).Predict(tree), truncation);
            await using Run run = await Run.StartAsync(await host.OpenAsync(plan.Prediction, default), plan, default);
            await run.AdvanceAsync();
            await run.CanonicalizeAsync();
            return await test(new Rig(run.State));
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
        await Amplitudes.WriteNpyAsync(State, stream);
        return new DenseState(
            System.Runtime.InteropServices.MemoryMarshal.Cast<byte, Complex>(stream.ToArray().AsSpan(128)).ToArray());
    }

    public async Task<double[]> ExpectAsync(PauliSum[] observables)
    {
        return await Expectations.ReadAsync(State, observables);
    }

    public async Task<Dictionary<string, int>> CountsAsync(int shots, long seed)
    {
        List<string> keys = [];
        await Shots.DrawAsync(State, seed, 0, shots, outcomes => keys.AddRange(Enumerable.Range(0, outcomes.Count).Select(
            shot => string.Concat(Enumerable.Reverse(State.WireOf).Select(wire => outcomes[shot, wire] ? '1' : '0')))));
        return keys.CountBy(key => key).ToDictionary();
    }
}
