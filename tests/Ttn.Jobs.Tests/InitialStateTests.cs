using System.Runtime.InteropServices;
using Ttn.Circuits.Model;
using Ttn.Circuits.Observables;
using Ttn.Circuits.Text;
using Ttn.Jobs.Answering;
using Ttn.Jobs.Requests;
using Ttn.Jobs.Results;
using Ttn.Reference;
using static Ttn.Jobs.Tests.JobRunnerTests;

namespace Ttn.Jobs.Tests;

public sealed class InitialStateTests(HostFixture fixture) : IClassFixture<HostFixture>
{
    private const string Branching = "[[[0,7],[3,[1]],5],[[2],[4,6]]]";

    private static readonly string Mixed = DailyCircuits.Drawn(8, 30, "u3(1,2,3)/1 cx/2 ccx/3 swap/2", 1);

    [Theory]
    [InlineData(null)]
    [InlineData("[0,[1,[2,[3,[4,[5,[6,[7]]]]]]]]")]
    [InlineData(Branching)]
    public async Task A_vector_goes_through_the_circuit_with_its_phase_on_any_tree(string? tree)
    {
        var exact = new DenseState(RandomGates.State(new Random(3), 8));
        Request job = RequestOf($"qreg q[8]; {Mixed}").With(o => o with
        {
            InitialState = InitialState.FromVector(exact.Amplitudes),
            Tree = tree is null ? TreeShape.Auto : TreeShape.FromJson(tree),
        });

        (_, Complex[] found, _) = await RunAsync(job);

        job.ReadCircuit().Instructions.Cast<Operation>().ToList().ForEach(exact.Apply);
        Assert.InRange(exact.Distance(found), 0, 1e-9);
    }

    [Fact]
    public async Task A_saved_state_goes_on_as_if_the_circuit_had_not_ended_though_swaps_moved_its_qubits()
    {
        Request half = RequestOf($"qreg q[8]; {Mixed}");
        (_, _, InitialState saved) = await RunAsync(half.With(o => o with { Tree = TreeShape.FromJson(Branching) }));

        (_, Complex[] found, _) = await RunAsync(half.With(o => o with { InitialState = saved }));

        Assert.InRange(Dense(RequestOf($"qreg q[8]; {Mixed} {Mixed}"), 8).Distance(found), 0, 1e-9);
    }

    [Fact]
    public async Task An_evolution_in_stages_reports_what_all_of_them_have_lost()
    {
        string steps = Trotter.Ising(12, 12, 0.2);
        Request stage = RequestOf($"qreg q[12]; {steps}").With(o => o with { MaxBond = 6, Observables = ["Z5"] });
        (Result first, Complex[] found, InitialState state) = await RunAsync(stage.With(o => o with { Tree = TreeShape.Chain }));
        Result last = first;
        for (int later = 0; later < 2; later++)
            (last, found, state) = await RunAsync(stage.With(o => o with { InitialState = state }));

        DenseState exact = Dense(RequestOf($"qreg q[12]; {steps} {steps} {steps}"), 12);
        double lost = 1 - Math.Pow(exact.Overlap(found).Magnitude, 2);
        Assert.InRange(1 - last.Fidelity, lost / 1.5, 3 * lost);
        Assert.True(last.FidelityKept < first.FidelityKept);
        Assert.Equal(exact.Expectation(PauliSumReader.Read("Z5", 12)), last.Observables!["Z5"], last.ObservableErrors!["Z5"]);
        await Assert.ThrowsAsync<InputException>(
            () => RunAsync(stage.With(o => o with { InitialState = state, MinFidelity = 0.999999 })));
    }

    [Fact]
    public async Task A_cap_under_the_bonds_of_the_start_cuts_them_and_says_so()
    {
        Complex[] start = RandomGates.State(new Random(5), 8);
        Request job = RequestOf("qreg q[8];")
            .With(o => o with { InitialState = InitialState.FromVector(start), Tree = TreeShape.Chain, MaxBond = 8 });

        (Result result, Complex[] found, _) = await RunAsync(job);

        Assert.Equal(Math.Pow(new DenseState(start).Overlap(found).Magnitude, 2), result.FidelityKept!.Value, 1e-6);
        Assert.InRange(result.Fidelity, 0.6, 0.99);
    }

    [Fact]
    public async Task A_reset_at_the_start_is_no_longer_idle()
    {
        Request job = RequestOf("qreg q[2]; reset q[0];")
            .With(o => o with { InitialState = InitialState.FromVector([0, 0, 0, 1]) });

        Assert.Equal("10", Assert.Single((await JobRunner.RunAsync(job, fixture.Host, new(), default)).Counts!).Key);
    }

    [Theory]
    [InlineData(4, 0.6, "its norm is 1.2")]
    [InlineData(4, double.NaN, "its norm is NaN")]
    [InlineData(3, 0.5, "3 entries")]
    [InlineData(16, 0.25, "4 qubits, and the circuit has 2")]
    public async Task What_is_no_state_of_the_circuit_is_refused(int length, double entry, string words)
    {
        Request job = RequestOf("qreg q[2];")
            .With(o => o with { InitialState = InitialState.FromVector([.. Enumerable.Repeat<Complex>(entry, length)]) });

        Assert.Contains(words, (await Assert.ThrowsAsync<InputException>(() => RunAsync(job))).Message, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_file_that_is_cut_off_or_damaged_anywhere_is_bad_input_or_harmless()
    {
        Request job = RequestOf("qreg q[2]; h q[0]; cx q[0], q[1];");
        (_, _, InitialState saved) = await RunAsync(job.With(o => o with { Tree = TreeShape.Chain }));
        foreach (InitialState whole in new[] { saved, InitialState.FromVector([0.6, 0, 0, 0.8]) })
        {
            byte[] file = ((MemoryStream)whole.Open()).ToArray();
            for (int at = 0; at < file.Length; at += 5)
            {
                await Assert.ThrowsAsync<InputException>(
                    () => RunAsync(job.With(o => o with { InitialState = InitialState.Of("a", file[..at]) })));
                var damaged = InitialState.Of("a", [.. file[..at], (byte)~file[at], .. file[(at + 1)..]]);
                Exception? error = await Record.ExceptionAsync(() => RunAsync(job.With(o => o with { InitialState = damaged })));
                Assert.True(error is null or InputException);
            }
        }
    }

    private static DenseState Dense(Request job, int qubits) =>
        DenseState.Of(qubits, job.ReadCircuit().Instructions.Cast<Operation>());

    private async Task<(Result Result, Complex[] Vector, InitialState Saved)> RunAsync(Request job)
    {
        using MemoryStream vector = new(), state = new();
        Result result = await JobRunner.RunAsync(
            job.With(o => o with { StateVector = true, Save = true }),
            fixture.Host,
            new() { StateVector = vector, SavedState = state },
            default);
        Complex[] amplitudes = MemoryMarshal.Cast<byte, Complex>(vector.ToArray().AsSpan(128)).ToArray();
        return (result, amplitudes, InitialState.Of("saved", state.ToArray()));
    }
}
