using Ttn.Engine.Hosting;
using Ttn.Engine.Jobs;

namespace Ttn;

/// <summary>
/// Runs circuits in this process, on threads of its own. Keep one for many runs, and start them from any thread: they take turns,
/// so each has the whole budget.
/// </summary>
public sealed class Simulator : IDisposable, IAsyncDisposable
{
    private const int MostThreads = 4096;

    private readonly LocalHost host;
    private readonly SemaphoreSlim turn = new(1);
    private readonly CancellationTokenSource closing = new();
    private readonly Lazy<Task> closed;

    /// <summary>Starts the threads. Neither budget changes a result.</summary>
    /// <param name="threads">How many; null means one for each core.</param>
    /// <param name="memoryBytes">The most that tensors may take; null means most of the machine's or container's memory.</param>
    public Simulator(int? threads = null, long? memoryBytes = null)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(threads ?? 1, nameof(threads));
        ArgumentOutOfRangeException.ThrowIfGreaterThan(threads ?? 1, MostThreads, nameof(threads));
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(memoryBytes ?? 1, nameof(memoryBytes));
        host = Boundary.Run(() => new LocalHost(threads, memoryBytes));
        closed = new Lazy<Task>(() => Task.Run(CloseAsync));
    }

    /// <summary>Simulates a circuit. However the run ends, the simulator is fit for the next.</summary>
    /// <param name="circuit">The circuit.</param>
    /// <param name="options">What to report; null means 1,024 shots of the exact state.</param>
    /// <param name="progress">Called on the simulator's threads, so it must not block.</param>
    /// <param name="cancellationToken">Ends the run with an <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="BadInputException">The options do not suit the circuit.</exception>
    /// <exception cref="MemoryLimitException">The budget is too small.</exception>
    /// <exception cref="RunFailedException">Anything else went wrong.</exception>
    public Task<RunResult> RunAsync(
        QuantumCircuit circuit,
        RunOptions? options = null,
        IProgress<RunProgress>? progress = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(circuit);
        ObjectDisposedException.ThrowIf(closed.IsValueCreated, this);
        Job job = (options ?? new()).JobFor(circuit);
        return Boundary.RunAsync(async () =>
        {
            using var either = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken, closing.Token);
            try
            {
                return await TakeTurnAsync(job, circuit.Qubits, progress, either.Token);
            }
            catch (OperationCanceledException) when (cancellationToken.IsCancellationRequested)
            {
                // Callers tell whose cancellation it was by the token.
                throw new OperationCanceledException(cancellationToken);
            }
        });
    }

    /// <summary>Cancels the runs that have not ended, ends the threads and frees the memory.</summary>
    public ValueTask DisposeAsync() => new(closed.Value);

    /// <inheritdoc cref="DisposeAsync"/>
    public void Dispose() => closed.Value.GetAwaiter().GetResult();

    private async Task<RunResult> TakeTurnAsync(
        Job job, int qubits, IProgress<RunProgress>? progress, CancellationToken cancellation)
    {
        await turn.WaitAsync(cancellation);
        try
        {
            cancellation.ThrowIfCancellationRequested();
            using StateVectorSink? vector = job.StateVector ? new StateVectorSink(qubits) : null;
            var context = new JobContext { Progress = progress is null ? null : new Relay(progress), StateVector = vector };
            return new RunResult(await JobRunner.RunAsync(job, host, context, cancellation), vector?.Finish());
        }
        finally
        {
            turn.Release();
        }
    }

    /// <summary>The turn is never given back. It and the token hold no handle, and stay usable for late runs.</summary>
    private async Task CloseAsync()
    {
        await closing.CancelAsync();
        await turn.WaitAsync();
        await host.DisposeAsync();
        host.Threads.Workspace.Pool.Reclaim();
    }

    private sealed class Relay(IProgress<RunProgress> listener) : IProgress<JobProgress>
    {
        public void Report(JobProgress value) => listener.Report(new RunProgress(value));
    }
}
