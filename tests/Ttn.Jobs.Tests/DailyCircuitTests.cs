using Ttn.Circuits.Model;
using Ttn.Circuits.Observables;
using Ttn.Engine.Hosting;
using Ttn.Jobs.Answering;
using Ttn.Jobs.Requests;
using Ttn.Jobs.Results;
using Ttn.Reference;
using static Ttn.Jobs.Tests.JobRunnerTests;

namespace Ttn.Jobs.Tests;

/// <summary>Conservation laws, classical bits, long sums and the light cones of shots, against the dense simulator.</summary>
public sealed class DailyCircuitTests(HostFixture fixture) : IClassFixture<HostFixture>
{
    private const string Branching = "[[[0,7],[3,[9,1]],5],[[2,11],[4,6]],[8,10]]";

    [Theory]
    [InlineData(1, null)]
    [InlineData(2, null)]
    [InlineData(3, Branching)]
    public async Task A_circuit_that_conserves_the_number_of_ones_keeps_exact_zeros_outside_it(int seed, string? tree)
    {
        Request job = RequestOf(
            $"qreg q[12]; {DailyCircuits.Orbitals(12, 14, 2, seed)}").With(o => o with { Tree = Shape(tree) });

        Result result = await AssertAmplitudesAsync(job, 12);

        Assert.InRange(result.MaxBond, 32, 64);
        Assert.All(
            result.Amplitudes!.Where(entry => entry.Key.Count(bit => bit == '1') != 6), entry => Assert.Equal(0, entry.Value));
    }

    [Fact]
    public async Task Qubits_that_are_classical_for_a_while_give_the_same_state_and_phase()
    {
        const string Gates = "x/1 y/1 t/1 cx/2 cy/2 cz/2 swap/2 cp(0.3)/2 rzz(0.4)/2 ccx/3 ccx/3 cswap/3 ch/2 rxx(pi)/2 h/1";
        for (int seed = 0; seed < 60; seed++)
        {
            string? initial = seed % 2 == 0 ? null : Convert.ToString(seed, 2).PadLeft(6, '0');
            Request job = RequestOf($"qreg q[6]; {DailyCircuits.Drawn(6, 4 + seed / 2, Gates, seed)}");
            await AssertAmplitudesAsync(job.With(o => o with { Initial = initial }), 6);
        }
    }

    [Theory]
    [InlineData(null)]
    [InlineData(Branching)]
    [InlineData("[[0,1,2,3,4,5],[6,7,8,9,10,11]]")]
    public async Task Sums_of_many_terms_have_their_dense_values_on_any_tree(string? tree)
    {
        string[] sums = [DailyCircuits.Hamiltonian(12, 400, 1), "3 + " + DailyCircuits.Hamiltonian(12, 40, 2), "Y4", "Z0 + Z0"];
        Request job = RequestOf($"qreg q[12]; {DailyCircuits.Drawn(12, 90, "u3(1,2,3)/1 ry(0.7)/1 cx/2", 4)}");

        Result result = await RunAsync(job.With(o => o with { Tree = Shape(tree), Observables = sums }));

        DenseState exact = Dense(job, 12);
        Assert.All(sums, sum => Assert.Equal(exact.Expectation(PauliSumReader.Read(sum, 12)), result.Observables![sum], 1e-9));
    }

    [Theory]
    [InlineData(null)]
    [InlineData(Branching)]
    [InlineData("[0,1,2,3,4,5,6,7,8,9,10,11]")]
    [InlineData("[[0,1,2,3,4,5],[6,7,8,9,10,11]]")]
    public async Task Ladders_give_the_same_state_and_phase_as_rotations(string? tree)
    {
        Request job = RequestOf($"qreg q[12]; x q[3]; x q[4]; x q[8]; {DailyCircuits.Excitations(12, 30, 2, 5)}");

        await AssertAmplitudesAsync(job.With(o => o with { Tree = Shape(tree) }), 12);
    }

    [Fact]
    public async Task Light_cones_go_through_rotations()
    {
        for (int seed = 0; seed < 10; seed++)
        {
            string[] sums = ["Z5", "X1 Y2 + Z11", "Y7 Z8 Y9"];
            Request job = RequestOf($"qreg q[12]; ry(0.4) q; {DailyCircuits.Excitations(12, 4, 2, seed)}");

            Result result = await RunAsync(job.With(o => o with { Observables = sums }));

            DenseState exact = Dense(job, 12);
            Assert.All(
                sums, sum => Assert.Equal(exact.Expectation(PauliSumReader.Read(sum, 12)), result.Observables![sum], 1e-9));
        }
    }

    [Fact]
    public async Task A_long_sum_is_read_in_parts_that_fit_a_small_budget()
    {
        string sum = DailyCircuits.Hamiltonian(12, 600, 3);
        Request job = RequestOf($"qreg q[12]; {Trotter.Ising(12, 10, 1.1)}");
        await using var small = new LocalHost(2, 4_000_000);

        Result result = await JobRunner.RunAsync(
            job.With(o => o with { Tree = TreeShape.Chain, Observables = [sum] }), small, new(), default);

        Assert.Equal(Dense(job, 12).Expectation(PauliSumReader.Read(sum, 12)), result.Observables![sum], 1e-6);
    }

    [Fact]
    public async Task Shots_of_one_qubit_of_a_state_too_entangled_to_hold_come_from_its_light_cone()
    {
        // One round of QAOA on a torus: with four neighbours, <X> = cos(gamma)^4.
        const int Side = 14, Qubits = Side * Side, Shots = 20_000;
        string couplings = string.Concat(Enumerable.Range(0, Qubits).Select(q =>
            $"rzz(0.6) q[{q}],q[{q / Side * Side + (q + 1) % Side}]; rzz(0.6) q[{q}],q[{(q + Side) % Qubits}];"));

        Result result = await RunAsync(
            RequestOf($"qreg q[{Qubits}]; creg c[2]; h q; {couplings} h q; measure q[30] -> c[1];")
                .With(o => o with { Shots = Shots }));

        Assert.Equal(["00", "10"], result.Counts!.Keys.Order());
        Assert.Equal((1 + Math.Pow(Math.Cos(0.6), 4)) / 2, (double)result.Counts["00"] / Shots, 0.015);
        Assert.Contains("light cone", Assert.Single(result.Notes), StringComparison.Ordinal);
    }

    private static TreeShape Shape(string? tree) => tree is null ? TreeShape.Chain : TreeShape.FromJson(tree);

    private static DenseState Dense(Request job, int qubits)
    {
        var state = new DenseState(new Complex[1 << qubits]);
        state.Amplitudes[Convert.ToInt32(job.Options.Initial ?? "0", 2)] = 1;
        foreach (Operation operation in job.ReadCircuit().Instructions.Cast<Operation>())
            state.Apply(operation);
        return state;
    }

    private async Task<Result> AssertAmplitudesAsync(Request job, int qubits)
    {
        string[] all = [.. Enumerable.Range(0, 1 << qubits).Select(index => Convert.ToString(index, 2).PadLeft(qubits, '0'))];
        Result result = await RunAsync(job.With(o => o with { Amplitudes = all }));
        Assert.InRange(Dense(job, qubits).Distance([.. all.Select(bits => result.Amplitudes![bits])]), 0, 1e-8);
        return result;
    }

    private Task<Result> RunAsync(Request job) => JobRunner.RunAsync(job, fixture.Host, new(), default);
}
