using System.Globalization;
using Ttn.Circuits.Observables;
using Ttn.Circuits.OpenQasm;
using Ttn.Circuits.Text;
using Ttn.Engine.Hosting;
using Ttn.Jobs.Answering;
using Ttn.Jobs.Requests;
using Ttn.Jobs.Results;
using Ttn.Planning.Trees;
using Ttn.Reference;
using static Ttn.Jobs.Tests.JobRunnerTests;

namespace Ttn.Jobs.Tests;

/// <summary>Noisy circuits, against the simple density matrix simulator.</summary>
public sealed class NoiseTests(HostFixture fixture) : IClassFixture<HostFixture>
{
    private const string Ending = "measure q[0] -> b[0]; measure q[2] -> b[1]; measure q[3] -> b[2];";

    private static readonly string[] Observables = ["Z0", "X1 Y2", "Y0 Z3 - 0.5*X2 + 2"];

    public static TheoryData<TreeFamily> Shapes => [.. Enum.GetValues<TreeFamily>()];

    [Fact]
    public async Task A_small_circuit_is_exact_whole_and_by_light_cones()
    {
        for (int seed = 0; seed < 40; seed++)
        {
            var random = new Random(seed);
            (Request job, DenseDensity exact) = Noisy(random, Program(random, 4 + seed / 2, dynamic: false), 0.3);

            Result whole = await RunAsync(job), cones = await RunAsync(job.With(o => o with { Shots = null }));
            Result listed = await RunAsync(job.With(o => o with { Shots = null, Observables = [], Probabilities = [3, 0] }));

            Rig.AssertDrawnFrom(exact.Distribution(), whole.Counts!);
            Assert.All([whole, cones], result => AssertObservables(exact, result, sigmas: 0));
            Assert.Equal(
                ValuesOf(
                    exact, "0.25 + 0.25*Z0 - 0.25*Z3 - 0.25*Z0 Z3")[0], listed.Probabilities!.GetValueOrDefault("01"), 1e-12);
        }
    }

    [Theory]
    [MemberData(nameof(Shapes))]
    public async Task Trajectories_follow_the_density_matrix_on_any_tree(TreeFamily shape)
    {
        for (int seed = 0; seed < 8; seed++)
        {
            var random = new Random(seed + 100 * (int)shape);
            (Request job, DenseDensity exact) = Noisy(
                random, Program(random, 14, dynamic: seed % 2 == 1), seed < 4 ? 0.03 : 0.25);
            string tree = TreeJson.Write(RandomTrees.Of(random, 4, shape));

            Result result = await RunAsync(
                job.With(o => o with { Tree = TreeShape.FromJson(tree), Shots = seed < 4 ? 10_000 : 1500 }));

            Rig.AssertDrawnFrom(exact.Distribution(), result.Counts!);
            AssertObservables(exact, result, sigmas: 5);
        }
    }

    [Fact]
    public async Task The_standard_error_is_the_spread_between_seeds()
    {
        var random = new Random(3);
        (Request job, DenseDensity exact) = Noisy(random, Program(random, 12, dynamic: false), 0.2);
        double value = ValuesOf(exact, Observables[2])[0], squares = 0;

        for (int seed = 0; seed < 50; seed++)
        {
            Result result = await RunAsync(job.With(o => o with { Seed = seed, Shots = 400, Tree = TreeShape.Chain }));
            squares += Math.Pow((result.Observables![Observables[2]] - value) / result.ObservableErrors![Observables[2]], 2);
        }

        Assert.InRange(squares / 50, 0.5, 1.7);
    }

    [Fact]
    public async Task A_wide_circuit_gives_the_same_bits_on_any_threads_and_after_a_checkpoint()
    {
        string folder = Directory.CreateTempSubdirectory("ttn-noise").FullName;
        await using var one = new LocalHost(1, null);
        await using var four = new LocalHost(
            4, null, overrides: "ttn.checkpoints { min-interval = 0s, spacing = 0 }")
        { DataFolder = folder };
        Request job = Wide(0.05).With(o => o with { MaxBond = 3, Shots = 300 });
        var stop = new Watcher(
            at => _ = at is { Phase: JobPhase.Outputs, Done: > 200 } ? throw new OperationCanceledException() : 0);

        Result alone = await JobRunner.RunAsync(job, one, new(), default);
        await Assert.ThrowsAnyAsync<OperationCanceledException>(
            () => JobRunner.RunAsync(job, four, new() { Checkpoints = ".", Progress = stop }, default));
        Result resumed = await JobRunner.RunAsync(job, four, new() { Checkpoints = "." }, default);

        Assert.StartsWith("Resumed from", resumed.Notes[0], StringComparison.Ordinal);
        Assert.Equal(alone.Counts, resumed.Counts);
        Assert.Equal(alone.Observables, resumed.Observables);
        Assert.Equal(alone.ObservableErrors, resumed.ObservableErrors);
        Assert.Equal(
            (alone.Fidelity, alone.PeakEntries, alone.Entries), (resumed.Fidelity, resumed.PeakEntries, resumed.Entries));
        Assert.InRange(alone.Fidelity, 0.5, 0.9999);
        Directory.Delete(folder);
    }

    [Fact]
    public async Task The_light_cones_of_a_wide_circuit_agree_with_its_shots()
    {
        Request job = Wide(0.05);

        Result cones = await RunAsync(job), shots = await RunAsync(job.With(o => o with { Shots = 1000 }));

        Assert.Contains(cones.Notes, note => note.Contains("light cones", StringComparison.Ordinal));
        Assert.Equal(0, cones.ObservableErrors!.Values.Single());
        Assert.Equal(
            cones.Observables!.Values.Single(), shots.Observables!.Values.Single(), 5 * shots.ObservableErrors!.Values.Single());
    }

    [Theory]
    [InlineData("x q; x q;", "x", 0.18)]
    [InlineData("gate twice a { x a; x a; } twice q;", "x", 0.18)]
    [InlineData("gate twice a { x a; x a; } twice q;", "twice", 0.1)]
    [InlineData("gate z a { x a; x a; } z q;", "x", 0)]
    [InlineData("gate rz_7(t) a { x a; x a; } rz_7(1) q;", "rz", 0.1)]
    [InlineData("gate rz_7 a { x a; x a; } rz_7 q;", "x", 0.18)]
    [InlineData("gate own_0 a { x a; x a; } own_0 q;", "own", 0.1)]
    [InlineData("gate rz_7(t) a { rz(t) a; } gate g a { rz_7(1) a; } inv @ g q;", "rz", 0.1)]
    [InlineData("gate back a { z a; h a; } h q; inv @ back q;", "z", 0.1)]
    [InlineData("gate once a { x a; } pow(-2) @ once q;", "x", 0.18)]
    [InlineData("gate g(t) a { rx(0 / (t - 1)) a; } bit c = measure q; g(2 + int(c)) q;", "rx", 0.1)]
    [InlineData("U(0, 0, 0) q;", "u", 0.1)]
    [InlineData("reset q;", "reset", 0.1)]
    [InlineData("gate two(t) a { rx(t) a; rx(t) a; } bit c = measure q; two(pi * int(c)) q;", "rx", 0.18)]
    public async Task Errors_follow_the_gates_as_they_are_written(string gates, string name, double ones)
    {
        string model = $$"""
            {"errors": [{"type": "qerror", "operations": ["{{name}}"], "probabilities": [0.1, 0.9],
             "instructions": [[{"name": "x", "qubits": [0]}], [{"name": "id", "qubits": [0]}]]}]}
            """;
        var job = new Request(new("a.qasm", $"OPENQASM 3.0; qubit q; {gates}"))
        {
            Options = new() { Seed = 1, Observables = ["Z0"], Shots = 100_000, Noise = NoiseModel.FromJson(model) },
        };

        Assert.Equal(1 - 2 * ones, (await RunAsync(job)).Observables!["Z0"], 0.01);
    }

    [Theory]
    [InlineData("bit_flip(0.1) q[0]", 0.8, 1, 0.8)]
    [InlineData("phase_flip(0.1) q[0]", 1, 0.8, 0.8)]
    [InlineData("pauli_channel(0.1, 0.2, 0.05) q[0]", 0.4, 0.5, 0.7)]
    [InlineData("depolarizing(0.3) q[0]", 0.6, 0.6, 0.6)]
    [InlineData("two_qubit_depolarizing(0.15) q[1], q[0]", 0.84, 0.84, 0.84)]
    [InlineData("two_qubit_dephasing(0.3) q[1], q[0]", 1, 0.6, 0.6)]
    [InlineData("phase_damping(0.36) q[0]", 1, 0.8, 0.8)]
    [InlineData("amplitude_damping(0.36) q[0]", 0.28, 0.8, 0.8)]
    [InlineData("generalized_amplitude_damping(0.36, 0.25) q[0]", 0.82, 0.8, 0.8)]
    [InlineData("kraus([[0,1,0,0],[1,0,0,0],[0,0,0,1],[0,0,1,0]]) q[1], q[0]", -1, 1, -1)]
    public async Task A_pragma_of_Brakets_shrinks_the_axes_as_it_should(string pragma, double z, double x, double y)
    {
        (string, string, double)[] axes = [("x q;", "-Z0", z), ("h q;", "X0", x), ("h q; s q;", "Y0", y)];
        foreach ((string gates, string axis, double left) in axes)
        {
            var job = new Request(new("a.qasm", $"OPENQASM 3.0; qubit[2] q; {gates}\n#pragma braket noise {pragma}\n"));

            Assert.Equal(left, (await RunAsync(job.With(o => o with { Observables = [axis] }))).Observables![axis], 1e-12);
        }
    }

    [Fact]
    public async Task The_short_form_has_Aers_rates_and_works_in_a_sweep()
    {
        var job = new Request(new("a.qasm", "OPENQASM 3.0; input float a; qubit[2] q; ry(a) q[0]; cx q[0], q[1];"))
        {
            Options = new() { Seed = 1, Shots = 50_000, Observables = ["Z1"], Noise = NoiseModel.Depolarizing(0.1, 0.2, 0.05) },
        };

        Result sweep = await RunAsync(
            job.WithRows(Enumerable.Range(0, 6).Select(k => new InputRow(new Dictionary<string, string> { ["a"] = $"{k}" }))));

        Assert.All(sweep.Results!.Index(), row =>
        {
            Assert.Equal(0.9 * 0.8 * Math.Cos(row.Index), row.Item.Observables!["Z1"], 1e-12);
            Assert.Equal(
                0.9 * row.Item.Observables["Z1"], row.Item.Counts!.Sum(
                    key => key.Key[0] == '0' ? key.Value : -key.Value) / 5e4, 0.02);
        });
    }

    [Fact]
    public async Task Outputs_of_one_state_are_refused_with_the_reason()
    {
        Request job = RequestOf("qreg q[14]; h q;").With(o => o with { Noise = NoiseModel.Depolarizing(0.1) });
        (RunOptions Options, string Words)[] refused =
        [
            (job.Options with { Amplitudes = [new string('0', 14)] },
                "an amplitude needs one final state, but this circuit is noisy"),
            (job.Options with { Save = true, Noise = NoiseModel.Depolarizing(readout: 0.1) }, "--save needs one final state"),
            (job.Options with { Probabilities = [.. Enumerable.Range(0, 13)] }, "density matrix of 13 qubits"),
        ];

        foreach ((RunOptions options, string words) in refused)
        {
            InputException error = await Assert.ThrowsAsync<InputException>(() => RunAsync(job with { Options = options }));
            Assert.Contains(words, error.Problem, StringComparison.Ordinal);
        }
    }

    private static Request Wide(double strength) =>
        RequestOf("qreg q[30];" + string.Concat(Enumerable.Repeat(
            "u3(1,2,3) q;"
                + string.Concat(Enumerable.Range(0, 29).OrderBy(q => q % 2).Select(q => $"cx q[{q}],q[{q + 1}];")), 2)))
        .With(o => o with
        {
            Observables = ["Z1 + X14 - Y28"],
            Noise = NoiseModel.FromJson(new RandomNoise(new Random(2), strength).ToJson()),
        });

    private static (Request, DenseDensity) Noisy(Random random, string program, double strength)
    {
        var noise = new RandomNoise(random, strength);
        Request job = RequestOf(program)
            .With(o => o with { Shots = 20_000, Observables = Observables, Noise = NoiseModel.FromJson(noise.ToJson()) });
        return (job, new DenseDensity(QasmProgram.Read(job.Source).Bind(), noise));
    }

    /// <summary>Every qubit is used after the random part, so only the ending's measurements are final.</summary>
    private static string Program(Random random, int gates, bool dynamic) =>
        "qreg q[4]; creg a[1]; creg b[3];" + string.Concat(Enumerable.Range(0, gates).Select(at =>
        {
            int[] q = [0, 1, 2, 3];
            random.Shuffle(q);
            return dynamic && at % 5 == 4
                ? $"measure q[{q[0]}] -> a[0]; if(a==1) cx q[{q[1]}],q[{q[0]}];"
                : random.Next(10) switch
                {
                    0 => $"reset q[{q[0]}];",
                    1 => $"swap q[{q[0]}],q[{q[1]}];",
                    2 => $"rzz(1) q[{q[0]}],q[{q[1]}];",
                    < 6 => $"cx q[{q[0]}],q[{q[1]}];",
                    _ => string.Create(
                        CultureInfo.InvariantCulture, $"u3({3 * random.NextDouble()},{random.Next(6)},1) q[{q[0]}];"),
                };
        })) + "ry(0.7) q;" + Ending;

    private static double[] ValuesOf(DenseDensity exact, params string[] observables) =>
        exact.Expectations(without: 3, Array.ConvertAll(observables, text => PauliSumReader.Read(text, 4)));

    private static void AssertObservables(DenseDensity exact, Result result, double sigmas) =>
        Assert.All(Observables.Zip(ValuesOf(exact, Observables)), pair =>
            Assert.Equal(pair.Second, result.Observables![pair.First], sigmas * result.ObservableErrors![pair.First] + 1e-12));

    private Task<Result> RunAsync(Request job) => JobRunner.RunAsync(job, fixture.Host, new(), default);
}
