using Ttn.Circuits.Model;
using Ttn.Circuits.OpenQasm;
using Ttn.Circuits.Text;
using Ttn.Engine.Hosting;
using Ttn.Engine.Storage;
using Ttn.Jobs.Answering;
using Ttn.Jobs.Requests;
using Ttn.Jobs.Results;
using Ttn.Jobs.Running;
using Ttn.Numerics.Decompositions;
using Ttn.Numerics.Memory;
using Ttn.Planning.Trees;
using Ttn.Reference;

namespace Ttn.Jobs.Tests;

public sealed class JobRunnerTests(HostFixture fixture) : IClassFixture<HostFixture>
{
    private static readonly string Lattice = File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "lattice-16.qasm"));

    internal static Request RequestOf(string body) =>
        new Request(new NamedText("test.qasm", "OPENQASM 2.0; include \"qelib1.inc\";\n" + body))
        {
            Options = new() { Seed = 5 },
        };

    [Fact]
    public async Task Cutting_in_the_schmidt_basis_keeps_a_lattice_faithful_and_the_estimate_honest()
    {
        static string Balanced(int first, int count) =>
            count == 1 ? $"[{first}]" : $"[{Balanced(first, count / 2)},{Balanced(first + count / 2, count / 2)}]";
        Gate[] gates = [.. QasmProgram.Read(new("lattice", Lattice)).Bind().Instructions.Cast<Gate>()];

        (DenseState held, double estimate) = await Rig.RunAsync(
            fixture.Host, TreeJson.Read("tree", Balanced(0, 16), 16), gates, new Truncation(64, RunOptions.DefaultCutoff),
            async rig => (await rig.DenseAsync(), rig.State.Ledger.Fidelity));

        double fidelity = Math.Pow(DenseState.Of(16, gates).Overlap(held.Amplitudes).Magnitude, 2);
        Assert.InRange(fidelity, 0.97, 0.999);
        Assert.Equal(fidelity, estimate, 0.01);
    }

    [Fact]
    public async Task Counts_follow_the_registers_and_the_initial_state_through_swaps()
    {
        Request job = RequestOf(
            "qreg q[3]; creg a[1]; creg b[3]; swap q[0],q[2]; measure q[2] -> a[0]; measure q[1] -> b[1]; measure q[0] -> b[2];");

        Result result = await RunAsync(job.With(o => o with { Initial = "011" }));

        Assert.Equal(new Dictionary<string, int> { ["010 1"] = RunOptions.DefaultShots }, result.Counts);
    }

    [Fact]
    public async Task Thousands_of_qubits_neither_underflow_a_shot_nor_hide_an_amplitude_that_does()
    {
        const int Qubits = 2400;
        string chain = string.Concat(Enumerable.Range(0, Qubits - 1).Select(q => $"cz q[{q}],q[{q + 1}];"));
        Request job = RequestOf(
            $"qreg q[{Qubits}]; h q; {chain}")
                .With(o => o with { Shots = 40, Amplitudes = [new string('0', Qubits)], Tree = TreeShape.Chain });

        Result result = await RunAsync(job);

        Assert.Equal(40, result.Counts!.Count);
        Assert.InRange(result.Counts.Keys.Sum(key => key.Count(c => c == '1')) / (40.0 * Qubits), 0.49, 0.51);
        Assert.Contains("10^-361.24", Assert.Single(result.Notes), StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_job_past_the_budget_says_what_would_help_and_frees_its_memory()
    {
        await using var host = new LocalHost(2, 500_000);
        var job = new Request(new NamedText("lattice", Lattice))
        {
            Options = new() { Seed = 1, Tree = TreeShape.Chain, Observables = ["Z0"] },
        };

        MemoryBudgetException refusal = await Assert.ThrowsAsync<MemoryBudgetException>(
            () => JobRunner.RunAsync(job, host, new(), default));

        Assert.Contains("--max-bond", refusal.Message, StringComparison.Ordinal);
        Assert.Matches(@"It stopped within the first [1-9]\d* of 48 gates\.", refusal.Message);
        Assert.True(refusal.Needed > 500_000);
        Assert.Equal(8, (await JobRunner.RunAsync(job.With(o => o with { MaxBond = 8 }), host, new(), default)).MaxBond);
    }

    [Fact]
    public async Task A_long_job_past_the_budget_says_how_far_it_came()
    {
        await using var host = new LocalHost(2, 500_000);
        using var text = new StringWriter();
        Circuits.Generators.RandomCircuits.Brickwork(text, 64, 16, shuffled: false, seed: 1);
        var job = new Request(new NamedText("brickwork", text.ToString()))
        {
            Options = new() { Tree = TreeShape.Chain, Shots = 1 },
        };

        MemoryBudgetException refusal = await Assert.ThrowsAsync<MemoryBudgetException>(
            () => JobRunner.RunAsync(job, host, new(), default));

        Assert.Matches(@"It had done [1-9]\d* of \d+ gates, with bonds up to \d+\.", refusal.Message);
    }

    [Fact]
    public async Task A_bad_observable_is_refused_before_any_gate_is_applied()
    {
        var phases = new List<JobPhase>();

        await Assert.ThrowsAsync<InputException>(() => JobRunner.RunAsync(
            RequestOf("qreg q[2]; h q;").With(o => o with { Observables = ["Z2"] }),
            fixture.Host,
            new() { Progress = new Watcher(p => phases.Add(p.Phase)) },
            default));

        Assert.DoesNotContain(JobPhase.Gates, phases);
    }

    [Fact]
    public void Counts_that_would_fill_the_memory_are_refused_as_they_grow()
    {
        var tally = new Tally(new Readout([new Register("c", 0, 1_000_000)], new Dictionary<int, int>(), []), [], seed: 0);

        InputException error = Assert.Throws<InputException>(
            () => Enumerable.Range(0, 300).ToList().ForEach(key => tally.Add($"{key}", 1)));

        Assert.Contains("limit", error.Message, StringComparison.Ordinal);
        Assert.Equal(251, tally.Counts().Count);
    }

    [Fact]
    public async Task A_cancelled_job_ends()
    {
        using var cancellation = new CancellationTokenSource();
        var watcher = new Watcher(progress => cancellation.CancelAfter(progress.Phase == JobPhase.Outputs ? 0 : -1));
        var context = new JobContext { Progress = watcher };

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => JobRunner.RunAsync(
            RequestOf("qreg q[2]; h q;").With(o => o with { Shots = 100_000_000 }), fixture.Host, context, cancellation.Token));
    }

    private Task<Result> RunAsync(Request job) => JobRunner.RunAsync(job, fixture.Host, new(), default);

    internal sealed class Watcher(Action<JobProgress> see) : IProgress<JobProgress>
    {
        public void Report(JobProgress value) => see(value);
    }
}
