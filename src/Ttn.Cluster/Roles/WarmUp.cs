using System.Diagnostics;
using System.Globalization;
using System.Text;
using Serilog;
using Ttn.Engine.Hosting;
using Ttn.Jobs.Answering;
using Ttn.Jobs.Requests;
using Ttn.Jobs.Results;
using Ttn.Jobs.Running;

namespace Ttn.Cluster.Roles;

/// <summary>
/// Runs small jobs while a new member is idle, so that .NET has compiled and optimized the engine before the first real one. They
/// have a thread and memory of their own, and their results go nowhere.
/// </summary>
internal static class WarmUp
{
    private const int Rounds = 3;
    private const long Budget = 32 << 20;

    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(50);

    /// <summary>Noisy shots, a capped chain, gates between distant qubits, and a conservation law.</summary>
    private static string[] Jobs =>
    [
        Job(32, 6, "ry(0.7) q;", "rzz(0.9)", 1, """ "shots": 40, "noise": {"one_qubit": 0.01, "two_qubit": 0.02} """),
        Job(16, 10, "ry(0.7) q; rz(0.3) q;", "cz", 1,
            """ "shots": 200, "tree": "chain", "max_bond": 32, "observables": ["Z7"] """),
        Job(20, 3, "ry(0.7) q;", "rzz(0.9)", 3, """ "shots": 200, "max_bond": 16 """),
        Job(20, 8, "rz(0.3) q;", "rxx(0.2)", 1, """ "shots": 50, "tree": "chain" """),
    ];

    /// <summary>Returns false if it is stopped, or fails; that only makes the first job slower.</summary>
    /// <param name="isIdle">While this is false, the small job that is under way is dropped, and the next one waits.</param>
    /// <param name="stop">Ends it early.</param>
    public static async Task<bool> TryRunAsync(Func<bool> isIdle, CancellationToken stop)
    {
        long started = Stopwatch.GetTimestamp();
        try
        {
            await UntilAsync(isIdle, stop);
            await using var host = new LocalHost(threads: 1, Budget);
            foreach (string job in Enumerable.Repeat(Jobs, Rounds).SelectMany(jobs => jobs))
            {
                await UntilAsync(isIdle, stop);
                await RunWhileIdleAsync(job, host, isIdle, stop);
            }

            host.Threads.Pool.Reclaim();
            Log.Information("Warmed up in {Seconds:F1} s", Stopwatch.GetElapsedTime(started).TotalSeconds);
            return true;
        }
        catch (Exception error)
        {
            if (!stop.IsCancellationRequested)
                Log.Warning(error, "Warming up has failed, so the first job will be slower: {Reason:l}", error.Message);
            return false;
        }
    }

    private static async Task RunWhileIdleAsync(string job, LocalHost host, Func<bool> isIdle, CancellationToken stop)
    {
        using var ending = CancellationTokenSource.CreateLinkedTokenSource(stop);
        Request request = RequestJson.Read(new MemoryStream(Encoding.UTF8.GetBytes(job)));
        Task<Result> running = JobRunner.RunAsync(request, host, new JobContext(), ending.Token);
        await Task.WhenAny(running, UntilAsync(() => !isIdle(), ending.Token));
        await ending.CancelAsync();
        try
        {
            ResultJson.Write(await running, Stream.Null);
        }
        catch (OperationCanceledException) when (!stop.IsCancellationRequested)
        {
            // The real job that has come warms the member in its place.
        }
    }

    private static async Task UntilAsync(Func<bool> condition, CancellationToken stop)
    {
        while (!condition())
            await Task.Delay(Pause, stop);
    }

    /// <summary>
    /// Layers of gates on each qubit, and on the pairs of qubits that lie so far apart and those that are neighbours.
    /// </summary>
    private static string Job(int qubits, int layers, string onEach, string onPairs, int reach, string options)
    {
        var source = new StringBuilder($"OPENQASM 3.0; qubit[{qubits}] q;");
        for (int layer = 0; layer < layers; layer++)
        {
            source.Append(onEach);
            int distance = layer % 2 == 0 ? 1 : reach;
            foreach (int first in Enumerable.Range(0, qubits - distance).OrderBy(qubit => qubit % 2))
                source.Append(CultureInfo.InvariantCulture, $"{onPairs} q[{first}], q[{first + distance}];");
        }

        return $$"""{"source": "{{source}}", "seed": 1, {{options}}}""";
    }
}
