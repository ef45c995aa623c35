using System.Globalization;
using Ttn.Circuits.Model;
using Ttn.Circuits.Observables;
using Ttn.Circuits.OpenQasm;
using Ttn.Circuits.Text;
using Ttn.Engine.Hosting;
using Ttn.Jobs.Answering;
using Ttn.Jobs.Requests;
using Ttn.Jobs.Results;
using Ttn.Jobs.Running;
using Ttn.Planning.Trees;
using Ttn.Reference;
using static Ttn.Jobs.Tests.JobRunnerTests;

namespace Ttn.Jobs.Tests;

public sealed class DynamicCircuitTests(HostFixture fixture) : IClassFixture<HostFixture>
{
    public static TheoryData<TreeFamily?> Shapes => [null, .. Enum.GetValues<TreeFamily>().Cast<TreeFamily?>()];

    [Theory]
    [MemberData(nameof(Shapes))]
    public async Task Counts_of_random_dynamic_circuits_follow_the_exact_branch_probabilities(TreeFamily? shape)
    {
        for (int seed = 0; seed < 20; seed++)
        {
            var random = new Random(seed + 100 * (int)(shape ?? (TreeFamily)9));
            Request program = RandomProgram(random, "measure q[0] -> a[0]; measure q[3] -> b[1]; measure q[4] -> b[0];");
            Request job = OnTree(program, shape, random).With(o => o with { Shots = 20_000, CliffordFrame = seed % 2 == 0 });

            Rig.AssertDrawnFrom(DenseBranches.Distribution(CircuitOf(job)), (await RunAsync(job)).Counts!);
        }
    }

    [Theory]
    [MemberData(nameof(Shapes))]
    public async Task An_observable_is_its_mean_over_the_branches(TreeFamily? shape)
    {
        const string Observable = "Z0 + X1 Y2 - 2*Z3 Z4";
        for (int seed = 0; seed < 6; seed++)
        {
            var random = new Random(seed);
            Request job = OnTree(RandomProgram(random, "rx(1) q;"), shape, random)
                .With(o => o with { Shots = 100_000, Observables = [Observable] });
            (double P, double Value)[] exact = [.. DenseBranches.Of(CircuitOf(job))
                .Select(b => (b.Probability, b.State.Expectation(PauliSumReader.Read(Observable, 5))))];
            double mean = exact.Sum(b => b.P * b.Value), spread = Math.Sqrt(
                exact.Sum(b => b.P * Math.Pow(b.Value - mean, 2)) / 100_000);

            Assert.Equal(mean, (await RunAsync(job)).Observables![Observable], 5 * spread + 1e-9);
        }
    }

    [Fact]
    public async Task Memory_grows_with_the_logarithm_of_the_shots_and_not_with_the_measurements()
    {
        const long StateBytes = 16 << 12;
        await using var host = new LocalHost(1, null);
        string rounds = string.Concat(Enumerable.Range(0, 40).Select(i => $"h q[0]; measure q[0] -> c[{i}];"));
        Request job = RequestOf(
            $"qreg q[12]; creg c[40]; {rounds} h q[0];")
                .With(o => o with { Shots = 64, Tree = TreeShape.FromJson("[0,1,2,3,4,5,6,7,8,9,10,11]") });

        Result result = await JobRunner.RunAsync(job, host, new(), default);

        Assert.Equal(64, result.Counts!.Count);
        Assert.InRange(host.Threads.Pool.Peak, 2 * StateBytes, (1 + 6) * StateBytes + 4096);
    }

    [Fact]
    public async Task A_certain_outcome_does_not_branch_and_an_impossible_one_never_comes()
    {
        var ends = new List<long>();
        var watcher = new Watcher(progress => ends.AddRange(progress.Phase == JobPhase.Outputs ? [progress.Done] : []));
        var context = new JobContext { Progress = watcher };
        string rounds = string.Concat(
            Enumerable.Repeat(
                "rx(pi/3) q[0]; cx q[0],q[1]; cx q[0],q[1]; rx(2*pi/3) q[0]; measure q[0] -> c[0]; reset q[0];", 200));

        Result result = await JobRunner.RunAsync(
            RequestOf($"qreg q[2]; creg c[1]; {rounds}").With(o => o with { Shots = 1_000_000, CliffordFrame = false }),
            fixture.Host, context, default);

        Assert.Equal(new Dictionary<string, int> { ["1"] = 1_000_000 }, result.Counts);
        Assert.Equal([1_000_000], ends);
    }

    [Fact]
    public async Task Opening_resets_and_measurements_that_nothing_depends_on_leave_a_circuit_unitary()
    {
        Request job = RequestOf(
            "qreg q[3]; creg c[2]; reset q; if(c==0) h q[0]; cx q[0],q[1]; measure q[0] -> c[0]; x q[2]; h q[1]; h q[1];")
                .With(o => o with { Amplitudes = ["111"] });

        Assert.Equal(Math.Sqrt(0.5), (await RunAsync(job)).Amplitudes!["111"].Magnitude, 1e-12);
        Assert.Equal(["00", "01"], (await RunAsync(job.With(o => o with { Amplitudes = [], Initial = "101" }))).Counts!.Keys);
    }

    [Fact]
    public async Task An_amplitude_of_a_state_that_differs_between_shots_is_an_error_that_points_at_the_measurement()
    {
        InputException error = await Assert.ThrowsAsync<InputException>(() =>
            RunAsync(RequestOf("qreg q[1]; creg c[1]; h q;\nmeasure q -> c;\nh q;").With(o => o with { Amplitudes = ["0"] })));

        Assert.Equal(3, error.Place!.Line);
        Assert.Contains("differs from shot to shot", error.Problem, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_walk_that_was_stopped_resumes_to_the_same_counts()
    {
        string folder = Directory.CreateTempSubdirectory("ttn-branches").FullName;
        await using var host = new LocalHost(
            2, null, overrides: "ttn.checkpoints { min-interval = 0s, spacing = 0 }")
        { DataFolder = folder };
        Request job = RequestOf("qreg q[5]; creg c[5];" + string.Concat(Enumerable.Range(0, 5).Select(i =>
            $"ry(1) q; cx q[{i}],q[{(i + 2) % 5}]; measure q[{i}] -> c[{i}];")))
                .With(o => o with { Shots = 500, Observables = ["X0 Z4"], Tree = TreeShape.Chain });
        var stop = new Watcher(
            progress => _ = progress is { Phase: JobPhase.Outputs, Done: > 150 } ? throw new OperationCanceledException() : 0);
        await Assert.ThrowsAnyAsync<OperationCanceledException>(
            () => JobRunner.RunAsync(job, host, new() { Checkpoints = ".", Progress = stop }, default));

        Result resumed = await JobRunner.RunAsync(
            job, host, new() { Checkpoints = "." }, default), whole = await RunAsync(job);

        Assert.Matches(@"^Resumed from the checkpoint after \d+ of 500 shots", resumed.Notes[0]);
        Assert.Equal(whole.Counts, resumed.Counts);
        Assert.Equal(whole.Observables, resumed.Observables);
        Directory.Delete(folder);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_teleported_state_arrives_whatever_was_measured_on_the_way(bool frame)
    {
        Result result = await RunAsync(Generated(text => DynamicCircuits.Teleportation(text, 20), frame));

        Assert.Equal(100, result.Counts!.Count);
        Assert.All(result.Counts.Keys, key => Assert.StartsWith("0 ", key, StringComparison.Ordinal));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Every_round_of_a_surface_code_repeats_the_first_rounds_random_syndrome(bool frame)
    {
        Result result = await RunAsync(Generated(text => DynamicCircuits.SurfaceCode(text, 3), frame));
        string[][] shots = [.. result.Counts!.Keys.Select(key => key.Split(' '))];

        Assert.All(shots, registers => Assert.Single(registers[1..].Distinct()));
        Assert.InRange(shots.DistinctBy(registers => registers[1]).Count(), 40, 100);
    }

    private static Request Generated(Action<TextWriter> write, bool frame)
    {
        using var text = new StringWriter();
        write(text);
        return new Request(new NamedText("generated", text.ToString()))
        {
            Options = new() { Seed = 1, Shots = 100, CliffordFrame = frame },
        };
    }

    private static Circuit CircuitOf(Request job) => QasmProgram.Read(new("test", job.Source.Text)).Bind();

    private static Request OnTree(Request job, TreeFamily? shape, Random random) =>
        shape is { } given
            ? job.With(o => o with { Tree = TreeShape.FromJson(TreeJson.Write(RandomTrees.Of(random, 5, given))) })
            : job;

    /// <summary>
    /// Five qubits, the registers a[1] and b[2], and about seven measurements and resets, some of them conditional.
    /// </summary>
    private static Request RandomProgram(Random random, string ending) =>
        RequestOf("qreg q[5]; creg a[1]; creg b[2];" + string.Concat(Enumerable.Range(0, 28).Select(_ =>
    {
        int[] q = [0, 1, 2, 3, 4];
        random.Shuffle(q);
        string condition = random.Next(
            8) switch
        { 0 => "if(a==1) ", 1 => $"if(b=={random.Next(4)}) ", 2 => "if(b[1]==0) ", _ => "" };
        return condition + random.Next(12) switch
        {
            0 => $"measure q[{q[0]}] -> a[0];",
            1 => $"measure q[{q[0]}] -> b[{q[1] % 2}];",
            2 => $"reset q[{q[0]}];",
            3 => $"swap q[{q[0]}],q[{q[1]}];",
            4 => $"ccx q[{q[0]}],q[{q[1]}],q[{q[2]}];",
            < 8 => $"cx q[{q[0]}],q[{q[1]}];",
            _ => string.Create(CultureInfo.InvariantCulture, $"u3({3 * random.NextDouble()},{random.Next(6)},1) q[{q[0]}];"),
        };
    })) + ending);

    private Task<Result> RunAsync(Request job) => JobRunner.RunAsync(job, fixture.Host, new(), default);
}
