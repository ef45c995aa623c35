using Akka.Actor;
using Akka.Configuration;
using Ttn.Engine.Actors;
using Ttn.Numerics.Algebra;
using Ttn.Numerics.Memory;
using Ttn.Numerics.Threads;
using Ttn.Planning.Costs;

namespace Ttn.Engine.Hosting;

/// <summary>
/// Hosts all nodes in one actor system in this process. The system starts in the background, while the job is read.
/// </summary>
internal sealed class LocalHost : INodeHost, IAsyncDisposable
{
    private readonly Task<ActorSystem> system;

    /// <summary>A budget that is null is most of what the machine or container has; the overrides are HOCON.</summary>
    public LocalHost(int? threads, long? memoryBytes, LinearAlgebra? backend = null, string overrides = "")
    {
        (long budget, ContainerLimit) = MemoryBudget.Of(memoryBytes);
        Threads = new ComputeThreads(threads ?? Environment.ProcessorCount, new TensorPool(budget), backend);
        Idle = new IdleCrews(Threads.Count);
        system = Task.Factory.StartNew(
            () => StartSystem(overrides), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

        // Loading the back end takes a moment too.
        Threads.Post(_ => _ = Threads.Backend, null);
    }

    /// <summary>One of several on a system that has been started. That stays its owner's, who never disposes this.</summary>
    public LocalHost(ComputeThreads threads, ActorSystem system, int number)
    {
        (Threads, Idle, this.system) = (threads, new IdleCrews(threads.Count), Task.FromResult(system));
        ComputeDispatcher.Register(system, threads, Dispatcher = $"{ComputeDispatcher.Id}-{number}");
    }

    /// <summary>The one that runs actors on its threads.</summary>
    public string Dispatcher { get; } = ComputeDispatcher.Id;

    public ComputeThreads Threads { get; }

    public IdleCrews Idle { get; }

    public long? ContainerLimit { get; }

    public string? DataFolder { get; init; }

    public Task<ActorSystem> SystemAsync() => system;

    public async Task<IRunLink> OpenAsync(Prediction plan, CancellationToken cancellation) =>
        await LocalRun.OpenAsync(this, plan.Tree.NodeCount, cancellation);

    public async ValueTask DisposeAsync()
    {
        await (await system.ConfigureAwait(false)).Terminate().ConfigureAwait(false);
        Threads.Dispose();
    }

    private ActorSystem StartSystem(string overrides)
    {
        var started = ActorSystem.Create(
            "ttn", ConfigurationFactory.ParseString(overrides).WithFallback(ActorSettings.Load("engine")));
        ComputeDispatcher.Register(started, Threads);
        return started;
    }
}
