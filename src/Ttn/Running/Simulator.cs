using Ttn.Engine.Hosting;
using Ttn.Jobs.Answering;
using Ttn.Jobs.Queries;
using Ttn.Jobs.Requests;
using Ttn.Jobs.Results;
using Ttn.Jobs.Running;

namespace Ttn;

/// <summary>
/// Runs circuits in this process, on threads of its own. Keep one for many runs, and start them from any thread: they take turns,
/// so each has the whole budget.
/// </summary>
public sealed class Simulator : IDisposable, IAsyncDisposable
{
    internal const int MostThreads = 4096;

    private readonly LocalHost host;
    private readonly RecentTexts recent = new();
    private readonly SemaphoreSlim turn = new(1);
    private readonly CancellationTokenSource closing = new();
    private readonly Lazy<Task> closed;

    /// <summary>Starts the threads. Neither budget changes a result.</summary>
    /// <param name="threads">How many; null means one for each core.</param>
    /// <param name="memoryBytes">The most that tensors may take; null means most of the machine's or container's memory.</param>
    public Simulator(int? threads = null, long? memoryBytes = null)
        : this(HostOf(threads, memoryBytes))
    {
    }

    /// <summary>For the command line, which may keep checkpoints in a folder.</summary>
    internal Simulator(int? threads, long? memoryBytes, string? checkpoints)
        : this(new LocalHost(threads, memoryBytes) { DataFolder = checkpoints })
    {
    }

    private Simulator(LocalHost host) => (this.host, closed) = (host, new Lazy<Task>(() => Task.Run(CloseAsync)));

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
        Request request = circuit.RequestWith(options);
        return InTurnAsync(
            cancellation => Delivery.OfAsync(context => RunAsync(request, context, cancellation), circuit, options, progress),
            cancellationToken);
    }

    /// <summary>Asks a saved state for more, without running its circuit again.</summary>
    /// <param name="path">A file from <see cref="RunOptions.SaveTo"/> or <c>--save</c>.</param>
    /// <param name="options">What to report; null means 1,024 shots.</param>
    /// <param name="cancellationToken">Ends the query with an <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="BadInputException">The file is missing or damaged, or the options do not suit the state.</exception>
    /// <exception cref="MemoryLimitException">The state does not fit the budget.</exception>
    public Task<RunResult> QueryAsync(string path, QueryOptions? options = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(path);
        return InTurnAsync(Answer, cancellationToken);

        Task<RunResult> Answer(CancellationToken cancellation)
        {
            (SavedState state, QueryOptions query) = (SavedState.Open(path), options ?? new());
            if (query.StateVector)
                StateVectorSink.Check(state.Qubits);
            return Delivery.OfAsync(context => QueryAsync(state, query, context, cancellation), query.StateVector, null, null);
        }
    }

    /// <summary>Cancels the runs that have not ended, ends the threads and frees the memory.</summary>
    public ValueTask DisposeAsync() => new(closed.Value);

    /// <inheritdoc cref="DisposeAsync"/>
    public void Dispose() => closed.Value.GetAwaiter().GetResult();

    internal async Task<Result> RunAsync(Request request, JobContext context, CancellationToken cancellation)
    {
        try
        {
            return await JobRunner.RunAsync(request, host, context with { Checkpoints = ".", Recent = recent }, cancellation);
        }
        finally
        {
            recent.Trim();
        }
    }

    internal Task<Result> QueryAsync(SavedState state, QueryOptions query, JobContext context, CancellationToken cancellation) =>
        state.AnswerAsync(query, host, context, cancellation);

    private static LocalHost HostOf(int? threads, long? memoryBytes)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(threads ?? 1, nameof(threads));
        ArgumentOutOfRangeException.ThrowIfGreaterThan(threads ?? 1, MostThreads, nameof(threads));
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(memoryBytes ?? 1, nameof(memoryBytes));
        return Boundary.Run(() => new LocalHost(threads, memoryBytes));
    }

    private Task<RunResult> InTurnAsync(Func<CancellationToken, Task<RunResult>> work, CancellationToken cancellation)
    {
        ObjectDisposedException.ThrowIf(closed.IsValueCreated, this);
        return Boundary.RunAsync(async () =>
        {
            using var either = CancellationTokenSource.CreateLinkedTokenSource(cancellation, closing.Token);
            try
            {
                await turn.WaitAsync(either.Token);
                try
                {
                    either.Token.ThrowIfCancellationRequested();
                    return await work(either.Token);
                }
                finally
                {
                    turn.Release();
                }
            }
            catch (OperationCanceledException) when (cancellation.IsCancellationRequested)
            {
                // Callers tell whose cancellation it was by the token.
                throw new OperationCanceledException(cancellation);
            }
        });
    }

    /// <summary>The turn is never given back. It and the token hold no handle, and stay usable for late runs.</summary>
    private async Task CloseAsync()
    {
        await closing.CancelAsync();
        await turn.WaitAsync();
        await host.DisposeAsync();
        host.Threads.Pool.Reclaim();
    }
}
