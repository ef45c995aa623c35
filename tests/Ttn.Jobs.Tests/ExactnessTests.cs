using Ttn.Circuits.Model;
using Ttn.Circuits.Observables;
using Ttn.Circuits.Text;
using Ttn.Jobs.Answering;
using Ttn.Jobs.Requests;
using Ttn.Jobs.Results;
using Ttn.Reference;
using static Ttn.Jobs.Tests.JobRunnerTests;

namespace Ttn.Jobs.Tests;

/// <summary>A run without a cap is exact, and a question does not change the answer.</summary>
public sealed class ExactnessTests(HostFixture fixture) : IClassFixture<HostFixture>
{
    [Theory]
    [InlineData(58, 0)]
    [InlineData(76, 0)]
    [InlineData(58, 4)]
    public async Task Grovers_steps_add_up_although_each_is_under_the_cutoff(int qubits, int pairsAcross)
    {
        const int Steps = 20;
        string all = string.Join(',', Enumerable.Range(0, qubits).Select(qubit => $"q[{qubit}]")), zeros = new('0', pairsAcross);
        string ones = zeros + new string('1', qubits) + zeros;
        string registers = $"qreg a[{pairsAcross}]; qreg q[{qubits}]; qreg b[{pairsAcross}]; h a; cx a, b;";
        string step = $"mcz {all}; h q; x q; mcz {all}; x q; h q;";
        Result result = await RunAsync(RequestOf($"{registers} h q; {string.Concat(Enumerable.Repeat(step, Steps))}")
            .With(o => o with { Amplitudes = [ones], Tree = TreeShape.Chain }));

        double exact = Math.Sin((2 * Steps + 1) * Math.Asin(Math.Pow(2, -qubits / 2.0))) / Math.Pow(2, pairsAcross / 2.0);
        Assert.Equal(1, result.Amplitudes![ones].Magnitude / exact, 1e-3);
    }

    [Theory]
    [InlineData(false, 0.0002)]
    [InlineData(false, 0.002)]
    [InlineData(true, 0.001)]
    public async Task A_thousand_trotter_steps_stay_within_the_documented_bound(bool heisenberg, double angle)
    {
        string steps = heisenberg ? Trotter.Heisenberg(12, 1000, angle) : Trotter.Ising(12, 1000, angle);
        Request job = RequestOf($"qreg q[12]; {steps}")
            .With(o => o with { Tree = TreeShape.Chain, Observables = ["Z0", "Z6", "X6", "Y5 Z6", "X5 Y6", "Z3 Z9"] });
        var exact = DenseState.Of(12, job.ReadCircuit().Instructions.Cast<Operation>());

        Assert.All((await RunAsync(job)).Observables!, value =>
            Assert.Equal(exact.Expectation(PauliSumReader.Read(value.Key, 12)), value.Value, 1e-7));
    }

    [Fact]
    public async Task Under_a_cap_the_shots_do_not_choose_the_tree()
    {
        Request job = new Request(new NamedText("lattice", File.ReadAllText("lattice-16.qasm")))
            .With(o => o with { MaxBond = 8, Observables = ["Z0 Z5"], Entropy = true });
        Result none = await RunAsync(job), many = await RunAsync(job.With(o => o with { Shots = 100_000 }));

        Assert.Equal((none.Nodes, none.Fidelity), (many.Nodes, many.Fidelity));
        Assert.Equal(none.Observables, many.Observables);
    }

    [Theory]
    [InlineData("h q[1];", "X0 Z1", 1, true)]
    [InlineData("h q[1];", "Z0 X1", 1, false)]
    [InlineData("h q[1]; id q[0];", "X0 Z1", 0, false)]
    [InlineData("", "X0 X1", 1, false)]
    public async Task A_note_tells_of_an_observable_that_a_moved_measurement_would_change(
        string after, string observable, double value, bool noted)
    {
        Result result = await RunAsync(RequestOf($"qreg q[2]; creg c[1]; h q[0]; cx q[0],q[1]; measure q[0] -> c[0]; {after}")
            .With(o => o with { Observables = [observable] }));

        Assert.Equal(value, result.Observables![observable], 1e-12);
        Assert.Equal(noted, result.Notes.Any(note => note.Contains("counts as final", StringComparison.Ordinal)));
    }

    [Fact]
    public async Task Brakets_result_pragmas_are_answered_beside_the_counts()
    {
        Result result = await RunAsync(new Request(new NamedText("braket", """
            OPENQASM 3.0;
            qubit[3] q;
            ry(1) q[0];
            x q[1];
            #pragma braket result expectation x(q[0]) @ z(q[1])
            #pragma braket result expectation z all
            #pragma braket result amplitude "110"
            #pragma braket result density_matrix q[1], q[2]
            """)));

        Assert.Equal(["x(q[0]) @ z(q[1])", "z all [0]", "z all [1]", "z all [2]"], result.Observables!.Keys);
        Assert.Equal([-Math.Sin(1), Math.Cos(1), -1, 1], result.Observables.Values, (a, b) => Math.Abs(a - b) < 1e-12);
        Assert.Equal(Math.Sin(0.5), result.Amplitudes!["011"].Real, 1e-12);
        Assert.Equal(1, result.Density![0b10][0b10].Real, 1e-12);
        Assert.Equal(1024, result.Counts!.Values.Sum());
    }

    [Fact]
    public async Task An_observable_may_cover_more_of_a_device_than_the_file_names()
    {
        Request job = new Request(new NamedText("device", "OPENQASM 3.0; x $1;"))
            .With(o => o with { Observables = ["ZIIZI + X7"] });
        Result result = await RunAsync(job);

        Assert.Equal(-1, result.Observables!.Values.Single(), 1e-12);
        Assert.Contains(result.Notes, note => note.Contains("does not use", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData(null, 1)]
    [InlineData(UPhase.Qiskit, 1)]
    [InlineData(UPhase.Specification, 0)]
    public async Task An_option_overrides_the_reading_of_U(UPhase? phase, double value)
    {
        Request job = new(new NamedText("cx", "OPENQASM 3.0; qubit[2] q; h q[0]; ctrl @ U(pi, 0, pi) q[0], q[1];"));
        Result result = await RunAsync(
            (job with { Bound = job.ReadCircuit() }).With(o => o with { UPhase = phase, Observables = ["XX"] }));

        Assert.Equal(value, result.Observables!["XX"], 1e-12);
        Assert.Equal(phase is null, result.Notes.Any(note => note.Contains("--u-phase", StringComparison.Ordinal)));
    }

    private Task<Result> RunAsync(Request job) => JobRunner.RunAsync(job, fixture.Host, new(), default);
}
