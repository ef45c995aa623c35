using System.Globalization;
using Ttn.Circuits.Generators;
using Ttn.Engine.Hosting;
using Ttn.Jobs.Answering;
using Ttn.Jobs.Requests;
using Ttn.Jobs.Results;
using Ttn.Numerics.Memory;
using static Ttn.Jobs.Tests.JobRunnerTests;

namespace Ttn.Jobs.Tests;

/// <summary>Pilots, light cones and the search for a cap, seen from a job.</summary>
public sealed class AutomaticChoicesTests(HostFixture fixture) : IClassFixture<HostFixture>
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_fourier_transform_whose_bounds_are_hopeless_is_exact_with_small_bonds(bool renumbered)
    {
        const int Qubits = 48;
        int[] name = [.. Enumerable.Range(0, Qubits)];
        if (renumbered)
            new Random(1).Shuffle(name);
        string ghz = $"h q[{name[0]}];"
            + string.Concat(Enumerable.Range(1, Qubits - 1).Select(i => $"cx q[{name[i - 1]}],q[{name[i]}];"));
        string fourier = string.Concat(Enumerable.Range(0, Qubits).Select(i =>
            $"h q[{name[i]}];" + string.Concat(
                Enumerable.Range(i + 1, Qubits - i - 1).Select(j => $"cp(pi/2^{j - i}) q[{name[j]}],q[{name[i]}];"))));
        Request job = RequestOf($"qreg q[{Qubits}]; {ghz} {fourier}")
            .With(o => o with { Amplitudes = [new string('0', Qubits)], Shots = 50 });
        await using var single = new LocalHost(1, null);

        Result result = await RunAsync(job), again = await JobRunner.RunAsync(job, single, new(), default);

        Assert.Equal(1, result.Amplitudes!.Values.Single().Magnitude / Math.Pow(2, (1 - Qubits) / 2.0), 1e-6);
        Assert.InRange(result.MaxBond, 2, 32);
        Assert.Equal(result.Counts, again.Counts);
    }

    [Fact]
    public async Task A_pilot_at_its_bounds_gives_way_to_a_tree_that_leaves_out_the_widest_edges()
    {
        using var text = new StringWriter();
        RandomCircuits.Brickwork(text, 100, 8, shuffled: false, seed: 1);

        Result result = await RunAsync(new Request(new("a.qasm", text.ToString())) { Options = new() { Shots = 1 } });

        Assert.Equal(128, result.MaxBond);
    }

    [Fact]
    public async Task A_cap_keeps_the_merged_tree_that_is_exact_where_the_chain_would_be_cut()
    {
        using var text = new StringWriter();
        RandomCircuits.Brickwork(text, 20, 24, shuffled: false, seed: 1);

        Result result = await RunAsync(
            new Request(new("a.qasm", text.ToString())) { Options = new() { Shots = 1, MaxBond = 32 } });

        Assert.Equal(1, result.Fidelity);
    }

    [Fact]
    public async Task Local_observables_of_a_state_too_entangled_to_hold_come_from_their_light_cones()
    {
        // One round of QAOA on a torus. Every qubit has four neighbours, so <X> = cos(gamma)^4 whatever the mixer.
        const int Side = 14, Qubits = Side * Side;
        string couplings = string.Concat(Enumerable.Range(0, Qubits).Select(q =>
            $"rzz(0.6) q[{q}],q[{q / Side * Side + (q + 1) % Side}]; rzz(0.6) q[{q}],q[{(q + Side) % Qubits}];"));
        string sum = string.Join(" + ", Enumerable.Range(0, Qubits).Select(q => $"X{q}"));

        Result result = await RunAsync(
            RequestOf($"qreg q[{Qubits}]; h q; {couplings} rx(0.4) q;")
                .With(o => o with { Observables = [sum, "2 + X7"], Initial = new string('0', Qubits - 8) + "10000000" }));

        Assert.Equal((Qubits - 2) * Math.Pow(Math.Cos(0.6), 4), result.Observables![sum], 1e-9);
        Assert.Equal(2 - Math.Pow(Math.Cos(0.6), 4), result.Observables["2 + X7"], 1e-12);
        Assert.Contains("196 light cones", Assert.Single(result.Notes), StringComparison.Ordinal);
    }

    [Fact]
    public async Task The_cap_doubles_until_the_fidelity_is_reached_and_the_result_is_that_of_the_last_cap()
    {
        Result result = await RunAsync(Scrambler.With(o => o with { MinFidelity = 0.9 }));

        IReadOnlyList<CapTrial> trials = result.Convergence!;
        Assert.Equal(Enumerable.Range(3, trials.Count).Select(power => 1 << power), trials.Select(trial => trial.MaxBond));
        Assert.All(trials.SkipLast(1).Prepend(trials[0]), trial => Assert.InRange(trial.Fidelity, 0, 0.9));
        Assert.InRange(result.Fidelity, 0.9, 1);
        Result direct = await RunAsync(Scrambler.With(o => o with { MaxBond = trials[^1].MaxBond }));
        Assert.Equal(direct.Counts, result.Counts);
        Assert.Equal(direct.Observables, trials[^1].Observables);
    }

    [Fact]
    public async Task A_fidelity_out_of_reach_is_reported_with_what_stood_in_the_way()
    {
        Result capped = await RunAsync(Scrambler.With(o => o with { MinFidelity = 0.999, MaxBond = 12 }));
        Assert.Contains("--max-bond 12 allows only", capped.Notes[0], StringComparison.Ordinal);

        await using var small = new LocalHost(1, 300_000);
        MemoryBudgetException full = await Assert.ThrowsAsync<MemoryBudgetException>(
            () => JobRunner.RunAsync(Scrambler.With(o => o with { MinFidelity = 0.999 }), small, new(), default));
        Assert.Matches(@"The budget allowed 0\.\d+ at --max-bond 8", full.Message);
    }

    private static Request Scrambler => RequestOf("qreg q[14];" + string.Concat(
        from layer in Enumerable.Range(0, 24)
        from q in Enumerable.Range(0, 13)
        where q % 2 == layer % 2
        select string.Create(CultureInfo.InvariantCulture,
            $"u3({q + 0.7 * layer},1,2) q[{q}]; u3(1,{layer},{q}) q[{q + 1}]; cx q[{q}],q[{q + 1}];")))
                .With(o => o with { Tree = TreeShape.Chain, Shots = 30, Observables = ["Z3"] });

    private Task<Result> RunAsync(Request job) => JobRunner.RunAsync(job, fixture.Host, new(), default);
}
