using Ttn.Circuits.Model;
using Ttn.Engine.Hosting;
using Ttn.Engine.Outputs;
using Ttn.Numerics.Algebra;
using Ttn.Numerics.Decompositions;
using Ttn.Planning.Trees;
using Ttn.Reference;

namespace Ttn.Engine.Tests;

/// <summary>Seeded random circuits on random trees, against the dense simulator.</summary>
public sealed class AgainstDenseTests(HostFixture fixture) : IClassFixture<HostFixture>
{
    public static TheoryData<TreeFamily> Shapes => [.. Enum.GetValues<TreeFamily>()];

    [Theory]
    [MemberData(nameof(Shapes))]
    public async Task Without_a_cutoff_the_state_and_all_outputs_match_to_1e_10(TreeFamily shape)
    {
        for (int seed = 0; seed < 25; seed++)
            await AssertMatchesAsync(fixture.Host, shape, seed, Rig.Exact, 1e-10);
    }

    [Theory]
    [MemberData(nameof(Shapes))]
    public async Task The_default_cutoff_costs_no_more_than_its_square_root(TreeFamily shape)
    {
        for (int seed = 100; seed < 125; seed++)
            await AssertMatchesAsync(fixture.Host, shape, seed, new Truncation(int.MaxValue, Rig.UsualCutoff), 1e-7);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(Rig.UsualCutoff)]
    public async Task MathNet_gives_the_same_states(double cutoff)
    {
        await using var host = new LocalHost(2, null, new MathNetAlgebra());
        for (int seed = 0; seed < 15; seed++)
            await AssertMatchesAsync(
                host, (TreeFamily)(seed % 5), seed, new Truncation(int.MaxValue, cutoff), cutoff == 0 ? 1e-10 : 1e-7);
    }

    [Theory]
    [MemberData(nameof(Shapes))]
    public async Task Under_truncation_observables_and_shots_are_those_of_the_state_that_is_held(TreeFamily shape)
    {
        foreach ((int seed,
            Truncation truncation) in new Truncation[] { new(2, 0), new(3, 1e-16), new(int.MaxValue, 0.05) }.Index())
        {
            var random = new Random(seed);
            PauliSum[] observables = [.. Enumerable.Range(0, 10).Select(_ => Rig.AnyObservable(random, 7))];
            Gate[] gates = RandomGates.Gates(random, 7, 120);
            (DenseState held, double[] values, Dictionary<string, int> counts, double fidelity) = await Rig.RunAsync(
                fixture.Host, RandomTrees.Of(random, 7, shape), gates, truncation, async rig => (
                    await rig.DenseAsync(), await rig.ExpectAsync(observables),
                    await rig.CountsAsync(30_000, seed), rig.State.Ledger.Fidelity));

            Assert.True(shape == TreeFamily.SingleNode || shape == TreeFamily.Irregular || fidelity < 0.99);
            Assert.Equal(1, held.Overlap(held.Amplitudes).Real, 1e-10);
            Assert.All(observables.Zip(values), pair => Assert.Equal(held.Expectation(pair.First), pair.Second, 1e-10));
            Rig.AssertDrawnFrom(Probabilities(held, 7), counts);
        }
    }

    [Fact]
    public async Task A_state_vector_that_is_read_in_several_pieces_is_in_the_order_of_the_qubits()
    {
        var random = new Random(3);
        Gate[] gates = [.. Enumerable.Range(0, 20).Select(q => new Gate([q], RandomGates.Unitary(random, 2))),
            .. RandomGates.Gates(random, 20, 8)];

        DenseState held = await Rig.RunAsync(
            fixture.Host, RandomTrees.Of(random, 20, TreeFamily.Irregular), gates, Rig.Exact, rig => rig.DenseAsync());

        Assert.InRange(DenseState.Of(20, gates).Distance(held.Amplitudes), 0, 1e-12);
    }

    [Fact]
    public async Task The_same_seed_gives_the_same_counts_on_one_thread_and_two()
    {
        var random = new Random(8);
        (Tree tree, Gate[] gates) = (RandomTrees.Of(random, 14, TreeFamily.Binary), RandomGates.Gates(random, 14, 150));
        await using var single = new LocalHost(1, null);
        Task<Dictionary<string, int>> CountAsync(LocalHost host, long seed) =>
            Rig.RunAsync(host, tree, gates, new Truncation(24, 1e-16), rig => rig.CountsAsync(3000, seed));

        Dictionary<string, int> counts = await CountAsync(single, 1);

        Assert.Equal(counts, await CountAsync(fixture.Host, 1));
        Assert.NotEqual(counts, await CountAsync(fixture.Host, 2));
    }

    private static Dictionary<string, double> Probabilities(DenseState state, int qubits) =>
        state.Amplitudes.Index()
            .ToDictionary(a => Convert.ToString(a.Index, 2).PadLeft(qubits, '0'), a => Math.Pow(a.Item.Magnitude, 2));

    private static async Task AssertMatchesAsync(
        LocalHost host, TreeFamily shape, int seed, Truncation truncation, double tolerance)
    {
        var random = new Random(seed);
        int qubits = random.Next(1, 10), index = random.Next(1 << qubits);
        Gate[] gates = RandomGates.Gates(random, qubits, random.Next(80));
        var expected = DenseState.Of(qubits, gates);
        PauliSum[] observables = [Rig.AnyObservable(random, qubits), Rig.AnyObservable(random, qubits)];

        await Rig.RunAsync(host, RandomTrees.Of(random, qubits, shape), gates, truncation, async rig =>
        {
            Assert.InRange(expected.Distance((await rig.DenseAsync()).Amplitudes), 0, tolerance);
            double[] values = await rig.ExpectAsync(observables);
            Assert.All(observables.Zip(values), pair => Assert.Equal(expected.Expectation(pair.First), pair.Second, tolerance));
            bool[] bits = [.. Enumerable.Range(0, qubits).Select(q => (index >> q & 1) != 0)];
            ScaledAmplitude amplitude = (await Amplitudes.ReadAsync(rig.State, [bits]))[0];
            Assert.InRange((amplitude.Value - expected.Amplitudes[index]).Magnitude, 0, tolerance);
            Tree tree = rig.State.Tree;
            foreach ((int node, double[] weights) in (await SchmidtWeights.ReadAsync(rig.State)).Index().Skip(1))
            {
                bool Below(int q) => tree.NodeOf(rig.State.WireOf[q]) is var at && at >= node && at < tree.SubtreeEnd(node);
                Assert.Equal(Purity(expected, [.. Enumerable.Range(0, qubits).Where(Below)]), weights.Sum(w => w * w), tolerance);
            }

            Rig.AssertDrawnFrom(Probabilities(expected, qubits), await rig.CountsAsync(3000, seed));
            return true;
        });
    }

    /// <summary>Tr ρ² of some qubits.</summary>
    private static double Purity(DenseState state, int[] qubits)
    {
        int mask = qubits.Sum(q => 1 << q);
        Complex[] a = state.Amplitudes;
        Complex sum = 0;
        for (int i = 0; i < a.Length; i++)
        {
            for (int j = 0; j < a.Length; j++)
                sum += a[i] * a[j] * Complex.Conjugate(a[i & mask | j & ~mask] * a[j & mask | i & ~mask]);
        }

        return sum.Real;
    }
}
