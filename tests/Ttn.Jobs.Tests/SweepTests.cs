using System.Globalization;
using Ttn.Circuits.Model;
using Ttn.Circuits.Observables;
using Ttn.Circuits.Text;
using Ttn.Engine.Hosting;
using Ttn.Jobs.Answering;
using Ttn.Jobs.Requests;
using Ttn.Jobs.Results;
using Ttn.Reference;
using static Ttn.Jobs.Tests.JobRunnerTests;

namespace Ttn.Jobs.Tests;

public sealed class SweepTests(HostFixture fixture) : IClassFixture<HostFixture>
{
    [Fact]
    public async Task A_sweep_that_was_stopped_goes_on_after_its_finished_rows()
    {
        string folder = Directory.CreateTempSubdirectory("ttn-rows").FullName;
        await using var host = new LocalHost(
            2, null, overrides: "ttn.checkpoints { min-interval = 0s, spacing = 0 }")
        { DataFolder = folder };
        Request job = new Request(new("a.qasm", "OPENQASM 3.0; input float a; qubit[3] q; ry(a) q; cx q[0], q[2];"))
            .With(o => o with { Seed = 1 })
            .WithRows(Enumerable.Range(0, 50).Select(k => new InputRow(new Dictionary<string, string> { ["a"] = $"{k}" })));
        var stop = new JobRunnerTests.Watcher(at => _ = at.Done > 20 ? throw new OperationCanceledException() : 0);

        await Assert.ThrowsAnyAsync<OperationCanceledException>(
            () => JobRunner.RunAsync(job, host, new() { Checkpoints = ".", Progress = stop }, default));
        Result resumed = await JobRunner.RunAsync(job, host, new() { Checkpoints = "." }, default);

        Assert.Matches(@"^Resumed from the checkpoint after \d+ of 50 rows", Assert.Single(resumed.Notes));
        Assert.Equal(
            (await JobRunner.RunAsync(job, host, new(), default)).Results!.Select(row => row.Counts),
            resumed.Results!.Select(row => row.Counts));
        Directory.Delete(folder);
    }

    private static readonly Request Ansatz = new(new NamedText("ansatz.qasm", """
        OPENQASM 3.0; input float a; input float b; qubit[10] q;
        for int layer in [1:4] { ry(a * layer) q; for int i in [0:8] { cx q[i], q[i + 1]; } rz(1 / b) q; }
        """))
    {
        Options = new() { Seed = 4, Shots = 40, Observables = ["Z0 Z9 + X4"], Probabilities = [7, 2] },
    };

    [Fact]
    public async Task Each_row_has_the_values_of_a_run_by_itself_though_the_first_has_angles_of_zero()
    {
        Request sweep = Rows(Ansatz, 9);

        Result result = await RunAsync(sweep);

        Assert.Equal(9, result.Results!.Count);
        foreach ((InputRow row, Result found) in sweep.Rows!.Zip(result.Results))
        {
            var exact = DenseState.Of(10, (Ansatz with { Inputs = row.Values }).ReadCircuit().Instructions.Cast<Operation>());
            Assert.Equal(exact.Expectation(PauliSumReader.Read("Z0 Z9 + X4", 10)), found.Observables!["Z0 Z9 + X4"], 1e-9);
        }
    }

    [Theory]
    [InlineData(null)]
    [InlineData(3)]
    public async Task A_row_gives_the_same_bits_on_any_number_of_threads(int? cap)
    {
        Request sweep = Rows(Ansatz, 30)
            .With(o => o with { MaxBond = cap, Tree = cap is null ? TreeShape.Auto : TreeShape.Chain });
        await using LocalHost one = new(1, null), many = new(5, null);

        Result first = await JobRunner.RunAsync(sweep, one, new(), default);
        Result second = await JobRunner.RunAsync(sweep, many, new(), default);

        Assert.Equal(first.Results!.Min(row => row.Fidelity), first.Fidelity);
        Assert.Equal(cap is not null, first.Fidelity < 0.99);
        Assert.All(first.Results!.Zip(second.Results!), pair =>
        {
            Assert.Equal((pair.First.Seed, pair.First.Fidelity), (pair.Second.Seed, pair.Second.Fidelity));
            Assert.Equal(pair.First.Counts, pair.Second.Counts);
            Assert.Equal(pair.First.Observables, pair.Second.Observables);
        });
        Assert.Equal(0, many.Threads.Pool.Used);
    }

    [Fact]
    public async Task A_tree_that_suited_small_angles_is_not_forced_on_a_row_with_large_ones()
    {
        int[] label = [.. Enumerable.Range(0, 40)];
        new Random(1).Shuffle(label);
        string layer = "rx(a) q;"
            + string.Concat(Enumerable.Range(1, 39).Select(k => $"rzz(a) q[{label[k]}], q[{label[(k - 1) / 2]}];"));
        var job = new Request(new("tree.qasm", $"OPENQASM 3.0; input float a; qubit[40] q; for int k in [1:4] {{ {layer} }}"))
        {
            Options = new() { MaxBond = 16, Shots = 1 },
        };

        Result result = await RunAsync(job.WithRows(
            "0 0.02 0.04 0.8".Split(' ').Select(angle => new InputRow(new Dictionary<string, string> { ["a"] = angle }))));

        Assert.Equal(1, result.Results![3].Fidelity, 1e-9);
    }

    [Fact]
    public async Task Equal_rows_draw_shots_of_their_own()
    {
        Request twice = RequestOf("qreg q[20]; h q;")
            .WithRows(Enumerable.Repeat(new InputRow(new Dictionary<string, string>()), 2));

        IReadOnlyList<Result> rows = (await RunAsync(twice)).Results!;

        Assert.NotEqual(rows[0].Counts, rows[1].Counts);
    }

    [Fact]
    public async Task The_first_bad_row_is_named_whichever_thread_meets_one_first()
    {
        Request sweep = Rows(Ansatz, 40);
        InputRow Broken(InputRow row, int k) =>
            k < 21 ? row : row with { Values = new Dictionary<string, string>(row.Values) { ["b"] = "0" } };

        InputException error = await Assert.ThrowsAsync<InputException>(
            () => RunAsync(sweep with { Rows = [.. sweep.Rows!.Select(Broken)] }));

        Assert.StartsWith("row 22 of 40 (inputs[21]): ", error.Problem, StringComparison.Ordinal);
        Assert.Equal(2, error.Place!.Line);
    }

    [Fact]
    public async Task A_sweep_needs_rows_and_writes_no_state()
    {
        await Assert.ThrowsAsync<InputException>(() => RunAsync(Rows(Ansatz, 0)));
        await Assert.ThrowsAsync<InputException>(() => RunAsync(Rows(Ansatz, 2).With(o => o with { StateVector = true })));
    }

    [Fact]
    public void Rows_and_an_initial_state_survive_a_jobs_json()
    {
        Request sweep = Rows(Ansatz, 3).With(o => o with { InitialState = InitialState.FromVector([0, 1]), Details = true });
        using var json = new MemoryStream();

        RequestJson.Write(sweep, json);
        Request read = RequestJson.Read(new MemoryStream(json.ToArray()));

        Assert.Equal(sweep.Rows!.Select(row => row.Values), read.Rows!.Select(row => row.Values));
        Assert.Equal([7, 2], read.Options.Probabilities);
        Assert.Equal((true, false), (read.Options.Details, read.Options.Report));
        Assert.Equal(CheckpointKey.Of(sweep, ""), CheckpointKey.Of(read, ""));
        Assert.NotEqual(
            CheckpointKey.Of(sweep, ""),
            CheckpointKey.Of(sweep.With(o => o with { InitialState = InitialState.FromVector([1, 0]) }), ""));
    }

    [Fact]
    public void A_program_is_read_anew_when_an_include_has_changed()
    {
        var recent = new RecentTexts();
        Request With(string gate) => RequestOf("include \"g.inc\"; qreg q[1]; g q;") with
        {
            Includes = new Dictionary<string, string> { ["g.inc"] = $"gate g a {{ {gate} a; }}" },
        };

        Assert.Same(recent.ProgramOf(With("x")), recent.ProgramOf(With("x")));
        Assert.Equal(-1, ((Gate)With("z").ReadCircuit(recent).Instructions[0]).Matrix[3]);
    }

    private static Request Rows(Request request, int count) =>
        (request with { Inputs = new Dictionary<string, string> { ["b"] = "0.7" } }).WithRows(Enumerable.Range(0, count).Select(
            k => new InputRow(new Dictionary<string, string> { ["a"] = (0.23 * k).ToString(CultureInfo.InvariantCulture) })));

    private Task<Result> RunAsync(Request job) => JobRunner.RunAsync(job, fixture.Host, new(), default);
}
