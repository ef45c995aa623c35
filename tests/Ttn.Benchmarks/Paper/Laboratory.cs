using System.Runtime.InteropServices;
using Ttn.Circuits.Text;
using Ttn.Engine.Hosting;
using Ttn.Jobs.Answering;
using Ttn.Jobs.DryRuns;
using Ttn.Jobs.Requests;
using Ttn.Jobs.Results;
using Ttn.Jobs.Running;
using Ttn.Numerics.Memory;
using Ttn.Planning.Placing;

namespace Ttn.Benchmarks.Paper;

/// <summary>A run's result, or else why it has none.</summary>
internal sealed record Trial(Result? Result, string? Failure = null)
{
    /// <summary>Choosing the tree and applying the gates. A pilot that gets through does both at once.</summary>
    public double? Seconds => Result?.Seconds.Plan + Result?.Seconds.Simulate;

    public string Time => Failure ?? $"{Seconds:0.0000}";
}

/// <summary>Runs jobs in this process, on one host that stays warm, each within a time and a memory budget.</summary>
internal sealed class Laboratory : IAsyncDisposable
{
    public const long MemoryBytes = 2_000_000_000;

    /// <summary>A run is repeated, and its best time taken, until it has had this many turns or seconds.</summary>
    private const double MostTurns = 5, EnoughSeconds = 0.15;

    private readonly LocalHost host = new(threads: null, MemoryBytes);

    public string Machine =>
        $"{host.Threads.Count} threads, {RuntimeInformation.ProcessArchitecture}, {host.Threads.Backend.Name}";

    public static Request JobOf(Action<TextWriter> write)
    {
        using var text = new StringWriter();
        write(text);
        return new Request(new NamedText("circuit.qasm", text.ToString())) { Options = new() { Seed = 1, Shots = 1 } };
    }

    /// <summary>The dry run's forecast for each tree.</summary>
    public static Dictionary<TreeKind, Forecast> Forecasts(Request job) =>
        new DryRun(job, workers: 1, new Capacity(1, MemoryBytes)).Contenders.ToDictionary(one => one.Kind, one => one.Forecast!);

    public async Task<Trial> TimeAsync(Request job, double limit)
    {
        List<Trial> trials = [await RunAsync(job, limit)];
        while (trials[^1].Result is not null && trials.Count < MostTurns && trials.Sum(trial => trial.Seconds) < EnoughSeconds)
            trials.Add(await RunAsync(job, limit));
        return trials.MinBy(trial => trial.Seconds ?? double.PositiveInfinity)!;
    }

    /// <summary>The result and the dense vector.</summary>
    /// <exception cref="JobFailedException">The run did not end within its limits.</exception>
    public async Task<(Result Result, Complex[] State)> StateAsync(Request job, double limit)
    {
        using var npy = new MemoryStream();
        Trial trial = await RunAsync(job.With(o => o with { StateVector = true, Shots = null }), limit, npy);
        Result result = trial.Result ?? throw new JobFailedException($"a state vector was not had: {trial.Failure}");
        int bytes = Marshal.SizeOf<Complex>() << result.Qubits;
        return (result, MemoryMarshal.Cast<byte, Complex>(npy.ToArray().AsSpan()[^bytes..]).ToArray());
    }

    public async Task<Trial> RunAsync(Request job, double limit, Stream? stateVector = null)
    {
        using var patience = new CancellationTokenSource(TimeSpan.FromSeconds(limit));
        try
        {
            return new Trial(await JobRunner.RunAsync(job, host, new JobContext { StateVector = stateVector }, patience.Token));
        }
        catch (OperationCanceledException)
        {
            return new Trial(null, $"over {limit}");
        }
        catch (MemoryBudgetException)
        {
            return new Trial(null, "no fit");
        }
    }

    public ValueTask DisposeAsync() => host.DisposeAsync();
}
