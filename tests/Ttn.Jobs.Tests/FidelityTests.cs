using System.Runtime.InteropServices;
using Ttn.Circuits.Model;
using Ttn.Circuits.Observables;
using Ttn.Engine.Hosting;
using Ttn.Jobs.Accuracy;
using Ttn.Jobs.Answering;
using Ttn.Jobs.Queries;
using Ttn.Jobs.Requests;
using Ttn.Jobs.Results;
using Ttn.Jobs.Running;
using Ttn.Reference;
using static Ttn.Jobs.Tests.JobRunnerTests;

namespace Ttn.Jobs.Tests;

/// <summary>The reported fidelity and errors, against a dense simulator.</summary>
public sealed class FidelityTests(HostFixture fixture) : IClassFixture<HostFixture>
{
    private const int Qubits = 12;
    private const string KeptOnly = "only the product of the kept weights";

    private static readonly string Quench = Trotter.Heisenberg(Qubits, 40, 0.05);

    private static readonly Request OnChain = RequestOf($"qreg q[{Qubits}]; {Quench}")
        .With(o => o with { Tree = TreeShape.Chain, Observables = ["Z5", "X5 X6", "2 + 3*Z2 Z3"] });

    private static readonly DenseState Exact = DenseState.Of(Qubits, OnChain.ReadCircuit().Instructions.Cast<Operation>());

    [Theory]
    [InlineData(12, 1e-16)]
    [InlineData(24, 1e-16)]
    [InlineData(null, 1e-5)]
    [InlineData(null, 1e-7)]
    public async Task The_measured_fidelity_is_near_the_true_one_where_the_kept_product_is_far_too_high(int? cap, double cutoff)
    {
        string[] many = [.. Enumerable.Range(1, Qubits - 1).SelectMany(q => new[] { $"Z{q}", $"2 + 3*X{q - 1} X{q}" })];
        (Result result, double truth) = await WithTruthAsync(
            OnChain.With(o => o with { MaxBond = cap, Cutoff = cutoff, Observables = many }));

        AssertHonest(truth, result.Fidelity);
        Assert.True(1 - result.FidelityKept < (1 - truth) / 3, $"kept {result.FidelityKept}, true {truth}");
        double[] margins = [.. many.Select(name => result.ObservableErrors![name]
            / Math.Abs(result.Observables![name] - Exact.Expectation(PauliSumReader.Read(name, Qubits)))).Order()];
        Assert.InRange(margins[many.Length / 4], 1, double.MaxValue);
        Assert.InRange(margins[many.Length / 2], 1, 100);
        Assert.Empty(result.Notes);
    }

    [Theory]
    [InlineData(200, 0.01, 1e-4)]
    [InlineData(200, 0.01, 1e-5)]
    [InlineData(40, 0.05, 1e-3)]
    public async Task A_cutoff_that_keeps_entanglement_from_growing_does_not_pass_for_faithful(int steps, double angle,
        double cutoff)
    {
        Request job = RequestOf($"qreg q[{Qubits}]; {Trotter.Heisenberg(Qubits, steps, angle)}")
            .With(o => o with { Tree = TreeShape.Chain, Cutoff = cutoff });
        (Result result, double truth) = await WithTruthAsync(job);

        if (truth < 0.6)
            Assert.InRange(result.Fidelity, 0, truth + 0.15);
        else
            AssertHonest(truth, result.Fidelity);
    }

    [Fact]
    public async Task The_check_changes_no_output_and_a_note_says_when_it_is_off()
    {
        Request job = OnChain.With(o => o with { MaxBond = 12, Shots = 100 });
        Result on = await RunAsync(job), off = await RunAsync(job.With(o => o with { FidelityCheck = false }));

        Assert.Equal((on.FidelityKept, on.FidelityKept), (off.Fidelity, off.FidelityKept));
        Assert.Equal(on.Counts, off.Counts);
        Assert.Equal(on.Observables, off.Observables);
        Assert.Equal((on.MaxBond, on.PeakEntries), (off.MaxBond, off.PeakEntries));
        Assert.Contains(KeptOnly, Assert.Single(off.Notes));
    }

    [Fact]
    public async Task An_exact_run_makes_no_second_one_and_has_only_rounding_for_errors()
    {
        (Result result, int runs) = await CountingRunsAsync(OnChain);

        Assert.Equal(1, runs);
        Assert.All(result.ObservableErrors!.Values, error => Assert.InRange(error, 0, 1e-6));
    }

    [Fact]
    public async Task A_least_fidelity_is_the_measured_one_and_each_cap_measures_the_next()
    {
        Request job = OnChain.With(o => o with { MinFidelity = 0.99 });
        (Result result, int runs) = await CountingRunsAsync(job);
        (Result direct, double truth) = await WithTruthAsync(OnChain.With(o => o with { MaxBond = result.MaxBond }));

        Assert.InRange(truth, 0.99, 1 - 1e-9);
        Assert.InRange(result.Convergence!.Count, 2, 4);
        Assert.Equal(result.Convergence.Count + 1, runs);
        Assert.Equal(direct.Fidelity, result.Fidelity, 1e-12);
        Assert.Equal(direct.Observables, result.Observables);
    }

    [Fact]
    public async Task Light_cones_measure_their_fidelity_too()
    {
        Request job = RequestOf($"qreg q[{Qubits}]; qreg idle[30]; h idle; {Quench}")
            .With(o => o with { MaxBond = 3, Observables = ["Z5"] });
        Result result = await RunAsync(job);

        Assert.Contains(result.Notes, note => note.Contains("light cone", StringComparison.Ordinal));
        double off = Math.Abs(result.Observables!["Z5"] - Exact.Expectation(PauliSumReader.Read("Z5", Qubits)));
        Assert.InRange(off, 0, result.ObservableErrors!["Z5"] + 1e-9);
        Assert.InRange(result.Fidelity, 0, result.FidelityKept!.Value);
    }

    [Theory]
    [InlineData("", "measure ancilla[0] -> c[0]; if (c==1) x ancilla[0];")]
    [InlineData("measure ancilla[0] -> c[0]; if (c==1) x ancilla[0];", "")]
    public async Task A_dynamic_circuit_has_the_fidelity_of_its_branches(string before, string after)
    {
        Result unitary = await RunAsync(OnChain.With(o => o with { MaxBond = 12 }));
        Result dynamic = await RunAsync(Dynamic($"h ancilla; {before} {Quench} {after}"));

        AssertHonest(unitary.Fidelity, dynamic.Fidelity);
    }

    [Fact]
    public async Task A_loss_that_only_a_rare_branch_has_is_measured_there()
    {
        Result unitary = await RunAsync(OnChain.With(o => o with { MaxBond = 12 }));
        Result dynamic = await RunAsync(Dynamic($"ry(1) ancilla; measure ancilla[0] -> c[0]; if (c==1) {{ {Quench} }}"));

        AssertHonest(1 - (1 - unitary.Fidelity) * dynamic.Counts!["1"] / 400, dynamic.Fidelity);
    }

    [Fact]
    public async Task An_error_that_measurements_have_turned_into_wrong_odds_still_counts()
    {
        Result result = await RunAsync(Dynamic($"{Quench} reset q;", cap: 6, shots: 20));

        Assert.True(1 - result.Fidelity > 1 - result.FidelityKept, $"{result.Fidelity}, kept {result.FidelityKept}");
    }

    [Fact]
    public async Task A_mean_over_shots_has_their_standard_error()
    {
        Result result = await RunAsync(RequestOf("qreg q[2]; creg c[1]; ry(1) q[0]; measure q[0] -> c[0]; if (c==1) x q[1];")
            .With(o => o with { Shots = 10_000, Observables = ["3*Z1", "Z0 - Z1"] }));

        Assert.Equal(3 * Math.Sin(1) / 100, result.ObservableErrors!["3*Z1"], 1e-3);
        Assert.Equal(0, result.ObservableErrors["Z0 - Z1"], 1e-12);
    }

    [Theory]
    [InlineData(1, null)]
    [InlineData(1, 0.99999999)]
    public async Task Where_only_the_first_state_fits_the_kept_product_is_given_with_a_note(int cap, double? least)
    {
        Request job = RequestOf($"qreg q[200]; {Trotter.Heisenberg(200, 6, 0.4)}")
            .With(o => o with { Tree = TreeShape.Chain, MaxBond = cap, MinFidelity = least, Observables = ["Z5"] });
        await using var roomy = new LocalHost(1, null);
        Result alone = await JobRunner.RunAsync(job.With(o => o with { FidelityCheck = false }), roomy, new(), default);
        await using var tight = new LocalHost(1, roomy.Threads.Pool.Peak);

        Result result = await JobRunner.RunAsync(job, tight, new(), default);

        Assert.Equal(alone.Observables, result.Observables);
        Assert.Equal(alone.Fidelity, result.Fidelity);
        Assert.Contains(result.Notes, note => note.Contains("does not fit the memory", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_saved_state_keeps_its_fidelity_and_knows_whether_it_was_measured(bool check)
    {
        string path = Path.GetTempFileName();
        Result ran;
        using (FileStream file = File.Create(path))
        {
            Request job = OnChain.With(o => o with { MaxBond = 12, Save = true, FidelityCheck = check });
            ran = await RunAsync(job, new() { SavedState = file });
        }

        Result asked = await SavedState.Open(path).AnswerAsync(new() { Observables = ["Z5"] }, fixture.Host, new(), default);
        File.Delete(path);

        Assert.Equal((ran.Fidelity, ran.FidelityKept), (asked.Fidelity, asked.FidelityKept));
        Assert.Equal(check, !asked.Notes.Any(note => note.Contains(KeptOnly, StringComparison.Ordinal)));
        Assert.InRange(asked.ObservableErrors!["Z5"], 1e-3, 1);
    }

    [Theory]
    [InlineData(0.01, 0.11, 0.5, 0.933)] // The states lie 6.9 times as far apart as their products say.
    [InlineData(0.01, 0.01, 1, 0.990)] // Two equal states show nothing, so the product stands.
    [InlineData(1, 3, 0.3, 0.368)] // At a low fidelity the product is the most that is believed.
    [InlineData(0.01, 0.11, 0, 0)]
    public void The_formula_has_its_limits(double loss, double otherLoss, double overlap, double fidelity) =>
        Assert.Equal(fidelity, new Comparison(loss, otherLoss, overlap).Fidelity, 1e-3);

    private static void AssertHonest(double truth, double reported) => Assert.InRange((1 - reported) / (1 - truth), 1 / 1.7, 2.5);

    private static Request Dynamic(string body, int cap = 12, int shots = 400) =>
        RequestOf($"qreg q[{Qubits}]; qreg ancilla[1]; creg c[1]; {body}")
            .With(o => o with { Tree = TreeShape.Chain, MaxBond = cap, Shots = shots });

    private async Task<(Result Result, int Runs)> CountingRunsAsync(Request job)
    {
        (int runs, long before) = (0, long.MaxValue);
        var watcher = new Watcher(progress =>
        {
            if (progress.Phase == JobPhase.Gates)
                (runs, before) = (runs + (progress.Done < before ? 1 : 0), progress.Done);
        });
        return (await RunAsync(job, new() { Progress = watcher }), runs);
    }

    private async Task<(Result Result, double Truth)> WithTruthAsync(Request job)
    {
        using var npy = new MemoryStream();
        Result result = await RunAsync(job.With(o => o with { StateVector = true }), new() { StateVector = npy });
        var exact = DenseState.Of(Qubits, job.ReadCircuit().Instructions.Cast<Operation>());
        Complex[] held = MemoryMarshal.Cast<byte, Complex>(npy.ToArray().AsSpan(128)).ToArray();
        return (result, Math.Pow(exact.Overlap(held).Magnitude, 2));
    }

    private Task<Result> RunAsync(Request job, JobContext? context = null) =>
        JobRunner.RunAsync(job, fixture.Host, context ?? new(), default);
}
