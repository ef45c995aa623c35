using Ttn.Circuits.Model;
using Ttn.Circuits.Observables;
using Ttn.Circuits.OpenQasm;
using Ttn.Engine.Hosting;
using Ttn.Jobs.Answering;
using Ttn.Jobs.Requests;
using Ttn.Jobs.Results;
using Ttn.Jobs.Running;
using Ttn.Reference;
using static Ttn.Jobs.Tests.JobRunnerTests;

namespace Ttn.Jobs.Tests;

/// <summary>Circuits behind a Clifford frame, whether or not it would be chosen, against the simple simulators.</summary>
public sealed class FrameTests(HostFixture fixture) : IClassFixture<HostFixture>
{
    private const string Ending = "measure q[0] -> b[0]; measure q[2] -> b[1]; measure q[3] -> b[2];";

    [Fact]
    public async Task A_unitary_circuit_has_the_dense_states_observables_probabilities_and_shots()
    {
        for (int seed = 0; seed < 150; seed++)
        {
            var random = new Random(seed);
            int qubits = 1 + seed % 6;
            string gates = new CliffordCircuits(random, qubits, seed % 5 * 0.07).Gates(30);
            int[] listed = [.. Enumerable.Range(0, qubits).OrderBy(_ => random.Next()).Take(1 + random.Next(qubits))];
            string[] sums = Sums(random, qubits);
            Request job = RequestOf($"{CliffordCircuits.Definitions} qreg q[{qubits}]; creg c[{qubits}]; {gates} measure q -> c;")
                .With(o => o with { Seed = seed, Shots = 4000, Observables = sums, Probabilities = listed });
            Circuit circuit = QasmProgram.Read(job.Source).Bind();
            var state = DenseState.Of(qubits, circuit.Instructions.OfType<Gate>());

            Result result = await FramedAsync(job, oneByOne: seed % 2 == 1);

            Rig.AssertDrawnFrom(DenseBranches.Distribution(circuit), result.Counts!);
            Assert.All(
                sums, sum => Assert.Equal(state.Expectation(PauliSumReader.Read(sum, qubits)), result.Observables![sum], 1e-9));
            Assert.All(
                state.Amplitudes.Index().GroupBy(
                    one => string.Concat(Enumerable.Reverse(listed).Select(q => one.Index >> q & 1))),
                alike => Assert.Equal(
                    alike.Sum(one => Math.Pow(one.Item.Magnitude, 2)), result.Probabilities!.GetValueOrDefault(alike.Key), 1e-9));
        }
    }

    [Theory]
    [InlineData(true, 120)]
    [InlineData(false, 40)]
    public async Task Measurements_resets_and_conditions_follow_the_dense_branches(bool stacked, int seeds)
    {
        for (int seed = 0; seed < seeds; seed++)
        {
            var random = new Random(seed);
            var gates = new CliffordCircuits(random, 4, seed % 4 * 0.1);
            string[] sums = Sums(random, 4);
            Request job = RequestOf(Program(gates, () => gates.Gates(2), random, stacked ? 16 : 8))
                .With(o => o with { Seed = seed, Shots = 3000, Observables = sums });
            Circuit circuit = QasmProgram.Read(job.Source).Bind();
            List<DenseBranch> ends = DenseBranches.Of(circuit with { Instructions = [.. circuit.Instructions.SkipLast(3)] });

            Result result = await FramedAsync(job, oneByOne: seed % 2 == 1, stacked);

            Rig.AssertDrawnFrom(DenseBranches.Distribution(circuit), result.Counts!);
            Assert.All(sums, sum => Assert.Equal(
                ends.Sum(end => end.Probability * end.State.Expectation(PauliSumReader.Read(sum, 4))),
                result.Observables![sum],
                5 * result.ObservableErrors![sum] + (result.ObservableErrors[sum] > 0 ? 1e-9 : 0.01)));
        }
    }

    [Theory]
    [InlineData(true, 60)]
    [InlineData(false, 10)]
    public async Task Pauli_and_readout_noise_follow_the_density_matrix(bool stacked, int seeds)
    {
        for (int seed = 0; seed < seeds; seed++)
        {
            var random = new Random(seed);
            var gates = new CliffordCircuits(random, 4, 0);
            string Angle() => random.Next(12) < seed % 3 ? "0.7" : $"{random.Next(4)}*pi/2";
            string Gate() => random.Next(5) switch
            {
                0 => $"swap {gates.Operands(2)};",
                < 3 => $"cx {gates.Operands(2)};",
                _ => $"u3({Angle()},{Angle()},{Angle()}) {gates.Operands(1)};",
            };
            (var noise, string[] sums) = (new RandomNoise(random, 0.15, onlyPaulis: true), Sums(random, 4));
            Request job = RequestOf(Program(gates, Gate, random, stacked ? 14 : 9))
                .With(o => o with { Seed = seed, Shots = 6000, Observables = sums, Noise = NoiseModel.FromJson(noise.ToJson()) });
            var exact = new DenseDensity(QasmProgram.Read(job.Source).Bind(), noise);

            Result result = await FramedAsync(job, oneByOne: seed % 2 == 1, stacked);

            Rig.AssertDrawnFrom(exact.Distribution(), result.Counts!);
            Assert.All(sums, sum => Assert.Equal(
                exact.Expectations(3, PauliSumReader.Read(sum, 4))[0],
                result.Observables![sum],
                5 * result.ObservableErrors![sum] + 1e-9));
        }
    }

    [Fact]
    public async Task One_fixed_unitary_is_an_error_of_gates_and_of_measurements()
    {
        static string Error(string gate, string steps) =>
            $$"""{"type": "qerror", "operations": ["{{gate}}"], "probabilities": [1], "instructions": [[{{steps}}]]}""";
        const string Turn = """{"name": "rx", "qubits": [0], "params": [0.7]}""";
        const string OnPair = """{"name": "ry", "qubits": [1], "params": [0.4]}, {"name": "cx", "qubits": [1, 0]}""";
        var noise = NoiseModel.FromJson($$"""{"errors": [{{Error("measure", Turn)}}, {{Error("cz", OnPair)}}]}""");
        Request job = RequestOf("qreg q[2]; creg c[3]; h q; cz q[1],q[0]; measure q[0] -> c[0]; s q; measure q[0] -> c[1]; "
            + "measure q[1] -> c[2];");
        Request written = RequestOf("qreg q[2]; creg c[3]; h q; cz q[1],q[0]; ry(0.4) q[0]; cx q[0],q[1]; rx(0.7) q[0]; "
            + "measure q[0] -> c[0]; s q; rx(0.7) q; measure q[0] -> c[1]; measure q[1] -> c[2];");

        Result result = await FramedAsync(job.With(o => o with { Shots = 40_000, Noise = noise }));

        Rig.AssertDrawnFrom(DenseBranches.Distribution(QasmProgram.Read(written.Source).Bind()), result.Counts!);
    }

    [Fact]
    public async Task A_frame_that_a_cap_would_cut_gives_way_to_a_plain_circuit_that_it_does_not()
    {
        for (int seed = 0; seed < 12; seed++)
        {
            var random = new Random(seed);
            string Single() => random.Next(12) < 1 + seed % 4 ? "t" : random.GetItems(["h", "sx", "s"], 1)[0];
            string Layer(int layer) => string.Concat(Enumerable.Range(0, 40).Select(q => $"{Single()} q[{q}];"))
                + string.Concat(Enumerable.Range(0, 19).Select(k => $"cx q[{2 * k + layer % 2}],q[{2 * k + layer % 2 + 1}];"));
            Request job = RequestOf("qreg q[40]; h q;" + string.Concat(Enumerable.Range(0, 8).Select(Layer)));

            Assert.Equal(1, (await RunAsync(job.With(o => o with { MaxBond = 16, Shots = 20 }))).Fidelity, 1e-9);
        }
    }

    [Fact]
    public async Task Classical_computations_and_branches_are_each_shots_own()
    {
        var job = new Request(new("a.qasm", """
            OPENQASM 3.0; include "stdgates.inc"; qubit[4] q; bit[3] a; bit[2] b;
            h q[0]; ry(1) q[1]; h q[2]; cx q[1], q[2];
            a = measure q[0:2];
            int[8] n = int(a[0]) + 2 * int(a[1]);
            if (n != 0) { n = 6 / n; if (n == 3) { rx(0.9) q[3]; } else { h q[3]; s q[3]; } } else { x q[3]; }
            if (a[2]) { cx q[3], q[0]; a[1] = !a[1]; }
            h q[3];
            b[0] = measure q[0]; b[1] = measure q[3];
            """))
        { Options = new() { Seed = 1, Shots = 40_000 } };

        Rig.AssertDrawnFrom(DenseBranches.Distribution(QasmProgram.Read(job.Source).Bind()), (await FramedAsync(job)).Counts!);
    }

    [Fact]
    public async Task A_wide_circuit_takes_the_frame_by_itself_unless_that_is_turned_off_or_cannot_answer()
    {
        Request job = RequestOf($"{CliffordCircuits.Definitions} qreg q[18]; {new CliffordCircuits(new(1), 18, 0.01).Gates(700)}")
            .With(o => o with { Shots = null, Probabilities = [0, 5, 17], Observables = ["Z0 Z5 - X3"] });
        Result framed = await RunAsync(job);

        Assert.Equal([FramedStates.Note], framed.Notes);
        Assert.Equal((18, 1), (framed.Qubits, framed.Fidelity));
        RunOptions[] others = [job.Options with { CliffordFrame = false }, job.Options with { Entropy = true }];
        foreach (RunOptions options in others)
        {
            Result plain = await RunAsync(job with { Options = options });
            Assert.DoesNotContain(FramedStates.Note, plain.Notes);
            Assert.All(plain.Probabilities!, pair => Assert.Equal(pair.Value, framed.Probabilities![pair.Key], 1e-9));
        }
    }

    [Fact]
    public async Task A_sweep_takes_the_frame_only_for_the_rows_that_gain()
    {
        string layers = string.Concat(Enumerable.Range(0, 12).Select(layer => "rx(a) q;" + string.Concat(
            Enumerable.Range(0, 17).Select(q => $"cx q[{(q + layer) % 18}], q[{(q + layer + 1) % 18}];"))));
        Request job = new Request(new("a.qasm", $"OPENQASM 3.0; input float a; qubit[18] q; {layers}"))
        {
            Options = new() { Seed = 1, Probabilities = [0, 9] },
        }.WithRows(
            ((string[])["pi/2", "pi/2", "0.4", "-pi/2"]).Select(a => new InputRow(new Dictionary<string, string> { ["a"] = a })));

        (Result sweep, Result plain) = (await RunAsync(job), await RunAsync(job.With(o => o with { CliffordFrame = false })));

        Assert.Equal([true, true, false, true], sweep.Results!.Select(row => row.Notes.Contains(FramedStates.Note)));
        Assert.All(sweep.Results!.Zip(plain.Results!), rows => Assert.All(
            rows.Second.Probabilities!, pair => Assert.Equal(pair.Value, rows.First.Probabilities![pair.Key], 1e-9)));
    }

    [Theory]
    [InlineData(true, 5000)]
    [InlineData(false, 200)]
    public async Task The_shots_are_the_same_on_any_threads_and_after_a_checkpoint(bool stacked, int shots)
    {
        string folder = Directory.CreateTempSubdirectory("ttn-frame").FullName;
        await using var one = new LocalHost(1, null);
        await using var four = new LocalHost(4, null, overrides: "ttn.checkpoints { min-interval = 0s, spacing = 0 }")
        {
            DataFolder = folder,
        };
        var gates = new CliffordCircuits(new(5), 6, 0.2);
        Request job = RequestOf(Program(gates, () => gates.Gates(3), new(5), 24, qubits: 6))
            .With(o => o with { Shots = shots, Noise = NoiseModel.Depolarizing(0.01, 0.02, 0.01) });
        var stop = new Watcher(
            at => _ = at.Phase == JobPhase.Outputs && at.Done > 50 ? throw new OperationCanceledException() : 0);

        Result alone = await FramedAsync(job, false, stacked, one);
        await Assert.ThrowsAnyAsync<OperationCanceledException>(
            () => FramedAsync(job, false, stacked, four, new() { Checkpoints = ".", Progress = stop }));
        Result resumed = await FramedAsync(job, false, stacked, four, new() { Checkpoints = "." });

        Assert.Contains(resumed.Notes, note => note.StartsWith("Resumed from", StringComparison.Ordinal));
        Assert.Equal(alone.Counts, resumed.Counts);
        Directory.Delete(folder);
    }

    [Fact]
    public async Task A_cap_on_what_the_frame_leaves_shows_in_the_fidelity_and_the_error_bars()
    {
        var random = new Random(2);
        var on = new CliffordCircuits(random, 30, 0);
        string Conjugated(string[] gates) => $"{string.Concat(gates)} rx(0.3) q[0]; {string.Concat(Enumerable.Reverse(gates))}";
        string program = string.Concat(Enumerable.Range(0, 44).Select(_ => Conjugated(
            [.. Enumerable.Range(0, 150).Select(i => i % 3 == 0 ? $"h {on.Operands(1)};" : $"cx {on.Operands(2)};")])));
        string[] sums = [.. Enumerable.Range(0, 30).Select(qubit => $"Z{qubit}")];
        Request job = RequestOf($"qreg q[30]; {program}").With(o => o with { Shots = null, Observables = sums });

        (Result coarse, Result fine) =
            (await RunAsync(job.With(o => o with { MaxBond = 4 })), await RunAsync(job.With(o => o with { MaxBond = 16 })));

        Assert.Contains(FramedStates.Note, coarse.Notes);
        Assert.InRange(coarse.Fidelity, 0.5, Math.Min(0.99, fine.Fidelity));
        Assert.All(sums, sum => Assert.Equal(fine.Observables![sum], coarse.Observables![sum], coarse.ObservableErrors![sum]));
    }

    /// <summary>Single strings, which are often 0, and a sum of many.</summary>
    private static string[] Sums(Random random, int qubits)
    {
        string Letters() => new(random.GetItems<char>("IXYZ", qubits));
        string many = string.Join(" - ", Enumerable.Range(1, 60).Select(k => $"0.0{k}*{Letters()}"));
        return [.. Enumerable.Range(0, 6).Select(_ => Letters()), many];
    }

    /// <summary>Every qubit is used after the random part, so only the ending's measurements are final.</summary>
    private static string Program(CliffordCircuits on, Func<string> gates, Random random, int steps, int qubits = 4) =>
        $"{CliffordCircuits.Definitions} qreg q[{qubits}]; creg a[2]; creg b[3];"
        + string.Concat(Enumerable.Range(0, steps).Select(_ => gates() + random.Next(10) switch
        {
            0 => $"reset {on.Operands(1)};",
            < 3 => $"measure {on.Operands(1)} -> a[{random.Next(2)}];",
            < 5 => $"if(a=={random.Next(3)}) {gates()}",
            _ => "",
        })) + "sx q;" + Ending;

    private Task<Result> RunAsync(Request job) => JobRunner.RunAsync(job, fixture.Host, new(), default);

    private Task<Result> FramedAsync(
        Request request, bool oneByOne = false, bool stacked = true, LocalHost? host = null, JobContext? context = null) =>
        (host ??= fixture.Host).Threads.RunAsync(async () =>
        {
            var job = new Job(request, host, context ?? new(), default);
            var frames = new Frames(job.Compiled, job.Options);
            FramedOutput shots = oneByOne ? FramedOutput.ShotsOneByOne : FramedOutput.Shots;
            Part[] parts =
            [
                .. frames.PartsAt(null)
                    .Select(part => part.IsCounted ? frames.PartFor(shots) with { IsVector = true } : part)
                    .Select(part => stacked || part.Frame is not var (output, framed)
                        ? part
                        : part with { Frame = (output, framed with { IsStacked = false }), IsVector = false }),
            ];
            return job.Finish((await FramedStates.AnswerAsync(job, parts, null)).Result);
        });
}
