using System.Text.Json;

namespace Ttn.Tests;

public sealed class SimulatorTests : IDisposable
{
    private readonly Simulator simulator = new(threads: 2, memoryBytes: 256 << 20);

    public void Dispose() => simulator.Dispose();

    [Fact]
    public async Task Every_output_of_a_GHZ_state_is_right()
    {
        RunResult result = await simulator.RunAsync(Samples.Ghz(4), new()
        {
            Shots = 300,
            Seed = 3,
            Observables = ["Z0 Z3"],
            Amplitudes = ["0111"],
            StateVector = true,
            Entropy = true,
            Initial = "1000",
            Tree = TreeShape.FromJson("[[0, 1], [2, 3]]"),
        });
        Assert.Equal((4, 3L, 2), (result.Qubits, result.Seed, result.MaxBond));
        Assert.Equal(300, result.Counts["1000"] + result.Counts["0111"]);
        Assert.Equal(1, result.Fidelity, 1e-12);
        Assert.Equal(-1, result.Observables["Z0 Z3"], 1e-12);
        Assert.Equal(Math.Sqrt(0.5), result.Amplitudes["0111"].Real, 1e-12);
        Assert.Equal(Math.Sqrt(0.5), result.StateVector.Span[0b1000].Real, 1e-12);
        Assert.Equal(1, result.Entropies.First(edge => edge.Qubits is [2, 3]).Entropy, 1e-12);
        using var json = JsonDocument.Parse(result.ToJson());
        Assert.Equal(result.Counts["1000"], json.RootElement.GetProperty("counts").GetProperty("1000").GetInt32());
    }

    [Fact]
    public async Task The_rows_of_a_sweep_replace_the_circuits_own_inputs_and_start_from_a_vector()
    {
        var circuit = QuantumCircuit.Parse(
            "OPENQASM 3.0; input float a; input float b; qubit q; rx(a + b) q;",
            new Dictionary<string, object> { ["a"] = 9, ["b"] = 0.5 });

        RunResult result = await simulator.RunAsync(circuit, new()
        {
            Inputs = [new Dictionary<string, object> { ["a"] = 0.5 }, new Dictionary<string, object> { ["a"] = 1.5 }],
            InitialState = InitialState.FromVector([0, 1]),
            Probabilities = [0],
        });

        Assert.Equal(
            [Math.Pow(Math.Sin(0.5), 2), Math.Pow(Math.Sin(1), 2)],
            result.Results.Select(row => row.Probabilities["0"]), (a, b) => Math.Abs(a - b) < 1e-12);
    }

    [Fact]
    public async Task Without_options_there_are_only_shots_and_their_seed_draws_them_again()
    {
        QuantumCircuit circuit = Samples.Brickwork(6, 3);
        RunResult result = await simulator.RunAsync(circuit);
        Assert.Equal(1024, result.Counts.Values.Sum());
        Assert.Equal(0, result.Observables.Count + result.Amplitudes.Count + result.Entropies.Count + result.StateVector.Length);
        Assert.Equal(result.Counts, (await simulator.RunAsync(circuit, new() { Seed = result.Seed })).Counts);
    }

    [Fact]
    public async Task A_cap_and_a_cutoff_lose_fidelity_and_a_least_fidelity_is_reached()
    {
        QuantumCircuit circuit = Samples.Brickwork(12, 10);
        var chain = new RunOptions { Tree = TreeShape.Chain, StateVector = true };
        RunResult capped = await simulator.RunAsync(circuit, chain with { MaxBond = 2 });
        Assert.Equal(2, capped.MaxBond);
        Assert.InRange(capped.Fidelity, 0, 0.9);
        Assert.InRange((await simulator.RunAsync(circuit, chain with { Cutoff = 0.05 })).Fidelity, 0, 0.95);
        RunResult searched = await simulator.RunAsync(circuit, chain with { MinFidelity = 0.99 });
        Assert.InRange(searched.Fidelity, 0.99, 1);
        Assert.Contains("\"convergence\"", searched.ToJson());
    }

    [Fact]
    public async Task A_state_vector_of_many_pieces_is_whole()
    {
        RunResult result = await simulator.RunAsync(Samples.Ghz(20), new() { StateVector = true });
        Assert.Equal(
            [0, (1 << 20) - 1],
            result.StateVector.ToArray().Index().Where(x => x.Item.Magnitude > 1e-9).Select(x => x.Index));
    }

    [Fact]
    public async Task Runs_from_many_threads_get_their_own_results_and_go_on_off_the_compute_threads()
    {
        await Task.WhenAll(Enumerable.Range(0, 12).Select(i => Task.Run(async () =>
        {
            QuantumCircuit circuit = new CircuitBuilder(2).RY(i, 0).CX(0, 1).Build();
            RunResult result = await simulator.RunAsync(circuit, new() { Observables = ["Z1"] });
            Assert.Equal(Math.Cos(i), result.Observables["Z1"], 1e-12);
            Assert.True(Thread.CurrentThread.IsThreadPoolThread);
        })));
    }

    [Fact]
    public async Task A_cancelled_run_ends_and_the_next_works()
    {
        using var stop = new CancellationTokenSource();
        var listener = new Listener(progress =>
        {
            if (progress is { Phase: RunPhase.Outputs, Done: > 0, Total: 1_000_000_000 })
                stop.Cancel();
        });
        var error = await Assert.ThrowsAnyAsync<OperationCanceledException>(
            () => simulator.RunAsync(Samples.Ghz(40), Samples.Endless, listener, stop.Token));
        Assert.Equal(stop.Token, error.CancellationToken);
        Assert.Equal(2, (await simulator.RunAsync(Samples.Ghz(3), new() { Seed = 1 })).Counts.Count);
    }

    [Fact]
    public async Task Disposing_cancels_the_running_and_the_waiting_and_refuses_more()
    {
        var started = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        Task running = simulator.RunAsync(Samples.Ghz(40), Samples.Endless, new Listener(_ => started.TrySetResult()));
        await Task.WhenAny(started.Task, running);
        Task waiting = simulator.RunAsync(Samples.Ghz(2));
        await simulator.DisposeAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => running);
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => waiting);
        await Assert.ThrowsAsync<ObjectDisposedException>(() => simulator.RunAsync(Samples.Ghz(2)));
    }

    [Fact]
    public async Task Too_little_memory_is_named_and_a_smaller_run_then_fits()
    {
        await using var small = new Simulator(threads: 1, memoryBytes: 1 << 20);
        await Assert.ThrowsAsync<MemoryLimitException>(
            () => small.RunAsync(Samples.Brickwork(30, 40), new() { Tree = TreeShape.Chain }));
        Assert.Equal(2, (await small.RunAsync(Samples.Ghz(3), new() { Seed = 1 })).Counts.Count);
    }

    [Fact]
    public async Task Options_that_do_not_suit_the_circuit_are_bad_input()
    {
        RunOptions[] unsuited =
        [
            new() { Observables = ["Z40"] }, new() { Initial = "1" }, new() { StateVector = true },
            new() { Tree = TreeShape.FromJson("[") },
        ];
        foreach (RunOptions options in unsuited)
            await Assert.ThrowsAsync<BadInputException>(() => simulator.RunAsync(Samples.Ghz(31), options));
    }

    [Fact]
    public void Options_refuse_numbers_out_of_range_and_keep_their_own_lists()
    {
        Assert.Throws<ArgumentOutOfRangeException>("Shots", () => new RunOptions { Shots = 0 });
        Assert.Throws<ArgumentOutOfRangeException>("Seed", () => new RunOptions { Seed = -1 });
        Assert.Throws<ArgumentOutOfRangeException>("MaxBond", () => new RunOptions { MaxBond = 0 });
        Assert.Throws<ArgumentOutOfRangeException>("Cutoff", () => new RunOptions { Cutoff = double.NaN });
        Assert.Throws<ArgumentOutOfRangeException>("MinFidelity", () => new RunOptions { MinFidelity = 1.5 });
        List<string> observables = ["Z0"];
        var options = new RunOptions { Observables = observables };
        observables.Clear();
        Assert.Equal(["Z0"], options.Observables);
    }
}
