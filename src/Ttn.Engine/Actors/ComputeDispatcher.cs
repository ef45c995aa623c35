using Akka.Actor;
using Akka.Configuration;
using Akka.Dispatch;
using Ttn.Numerics.Threads;

namespace Ttn.Engine.Actors;

/// <summary>
/// Runs node actors on the compute threads, so that linear algebra never holds up Akka's own work, such as heartbeats. A node
/// handles one message at a time, so that the most urgent of all nodes goes next.
/// </summary>
internal sealed class ComputeDispatcher : MessageDispatcherConfigurator
{
    public const string Id = "ttn.compute-dispatcher";

    private readonly Dispatcher dispatcher;

    private ComputeDispatcher(Config config, IDispatcherPrerequisites prerequisites, ComputeThreads threads, string id)
        : base(config, prerequisites) =>
        dispatcher = new Dispatcher(this, id, throughput: 1, null, new Factory(threads), TimeSpan.FromHours(1));

    public static void Register(ActorSystem system, ComputeThreads threads, string id = Id) =>
        system.Dispatchers.RegisterConfigurator(
            id, new ComputeDispatcher(system.Settings.Config.GetConfig(Id), system.Dispatchers.Prerequisites, threads, id));

    public override MessageDispatcher Dispatcher() => dispatcher;

    private sealed class Factory(ComputeThreads threads) : ExecutorServiceFactory
    {
        public override ExecutorService Produce(string id) => new Executor(id, threads);
    }

    private sealed class Executor(string id, ComputeThreads threads) : ExecutorService(id)
    {
        public override void Execute(IRunnable run) => threads.Post(
            static state => ((IRunnable)state!).Run(),
            run,
            run is Mailbox { MessageQueue: RankedMailbox.Messages messages } ? messages.Rank() : 0);

        public override void Shutdown()
        {
            // The threads belong to the host, and outlive the actor system.
        }
    }
}
