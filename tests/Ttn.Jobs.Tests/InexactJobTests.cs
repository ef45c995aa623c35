using Ttn.Circuits.Generators;
using Ttn.Jobs.Answering;
using Ttn.Jobs.DryRuns;
using Ttn.Jobs.Requests;
using Ttn.Jobs.Results;
using Ttn.Jobs.Running;
using Ttn.Planning.Placing;
using Ttn.Reference;
using static Ttn.Jobs.Tests.JobRunnerTests;

namespace Ttn.Jobs.Tests;

/// <summary>The help for jobs that cannot be exact. No test here depends on how long anything takes.</summary>
public sealed class InexactJobTests(HostFixture fixture) : IClassFixture<HostFixture>
{
    private static Request Scrambler(int qubits) => RequestOf($"qreg q[{qubits}]; {Trotter.Ising(qubits, 20, 1.1)}")
        .With(o => o with { Shots = 30, Tree = TreeShape.Chain });

    [Theory]
    [InlineData(0.001)]
    [InlineData(0.7)]
    public async Task The_answer_within_a_time_is_that_of_the_cap_that_it_names(double seconds)
    {
        Result result = await RunAsync(Scrambler(40).With(o => o with { Time = TimeSpan.FromSeconds(seconds) }), new());

        int cap = result.Convergence!.MaxBy(trial => trial.Fidelity)!.MaxBond;
        Result direct = await RunAsync(Scrambler(40).With(o => o with { MaxBond = cap }), new());
        Assert.Equal(direct.Counts, result.Counts);
        Assert.Equal(direct.Fidelity, result.Fidelity);
        Assert.Contains($"--max-bond {cap} repeats this answer, the best that the time allowed.", result.Notes);
    }

    [Fact]
    public async Task With_time_enough_the_answer_is_exact_and_its_files_are_written_once()
    {
        Request job = Scrambler(10).With(o => o with { StateVector = true, Save = true });
        using MemoryStream vector = new(), state = new(), directVector = new(), directState = new();

        Result result = await RunAsync(
            job.With(o => o with { Time = TimeSpan.FromDays(1) }), new() { StateVector = vector, SavedState = state });

        await RunAsync(job.With(o => o with { MaxBond = 32 }), new() { StateVector = directVector, SavedState = directState });
        Assert.Equal([4, 8, 16, 32], result.Convergence!.Select(trial => trial.MaxBond));
        Assert.Equal(directVector.ToArray(), vector.ToArray());
        Assert.Equal(directState.ToArray(), state.ToArray());
    }

    [Theory]
    [InlineData(3, 2.5)]
    [InlineData(90, 2)]
    [InlineData(90, 3)]
    [InlineData(7200, 3)]
    public void The_caps_fill_the_time_without_passing_it(double seconds, double power)
    {
        var ladder = new CapLadder(int.MaxValue, runsOfLast: 1);
        double used = 0;
        for (int? cap = ladder.First; cap is not null; cap = ladder.Next(seconds - used))
        {
            double taken = 0.05 + Math.Pow(cap.Value / 100.0, power);
            ladder.Add(cap.Value, taken);
            used += taken;
        }

        Assert.InRange(used / seconds, 0.7, 1);
    }

    [Theory]
    [InlineData(5, 40, "outgrow any machine")]
    [InlineData(5, 12, "reach 4,096")]
    [InlineData(5, 9, null)]
    [InlineData(14, 40, null)]
    public void Only_bonds_that_double_fast_and_have_room_to_go_on_are_warned_of(
        int gatesToDouble, int boundBits, string? expected)
    {
        var watch = new GrowthWatch();
        watch.Bound(boundBits);
        for (int bits = 1; bits <= 7 + (gatesToDouble == 5 ? 1 : 0); bits++)
            watch.Hear(bits * gatesToDouble, 100, 1 << bits);

        Assert.Equal(expected is null, watch.Warning() is null);
        Assert.Contains(expected ?? "", watch.Warning() ?? "", StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_pilot_gives_a_modest_estimate_where_the_bound_is_years()
    {
        Request job = RequestOf($"qreg q[100]; {Trotter.Heisenberg(100, 30, 0.01)}");
        var worker = new Capacity(2, 1L << 30);

        var run = new DryRun(job, 1, worker);
        await run.EstimateAsync(default);
        PilotEstimate? estimate = run.Estimate;

        Assert.InRange(run.Chosen.Seconds, 1e8, double.MaxValue);
        Assert.InRange(estimate!.Seconds, 0.01, 10);
    }

    [Fact]
    public async Task Bonds_that_keep_doubling_get_no_estimate()
    {
        using var text = new StringWriter();
        RandomCircuits.Lattice(text, 7, 7, 24, seed: 1);

        var run = new DryRun(new Request(new("grid", text.ToString())), 1, new Capacity(2, 1L << 30));
        await run.EstimateAsync(default);

        Assert.Null(run.Estimate);
    }

    private Task<Result> RunAsync(Request job, JobContext context) => JobRunner.RunAsync(job, fixture.Host, context, default);
}
