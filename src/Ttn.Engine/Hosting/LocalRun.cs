using System.Threading.Channels;
using Akka.Actor;
using Ttn.Circuits.Model;
using Ttn.Engine.Actors;
using Ttn.Engine.Protocol;

namespace Ttn.Engine.Hosting;

/// <summary>The nodes of one run as the children of one actor, talking to each other by direct reference.</summary>
internal sealed class LocalRun : IRunLink, INodeRoutes
{
    private readonly Channel<NodeReply> replies = Channel.CreateUnbounded<NodeReply>(
        new UnboundedChannelOptions { SingleReader = true });
    private readonly TaskCompletionSource opened = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly TaskCompletionSource stopped = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly IActorRef[] nodes;
    private readonly string? dataFolder;
    private IActorRef? supervisor;
    private volatile bool closed;

    private LocalRun(int nodeCount, INodeHost host) => (nodes, Backend, LeastBudget, dataFolder) =
        (new IActorRef[nodeCount], host.Threads.Backend.Name, host.Threads.Pool.Budget, host.DataFolder);

    public BondGate Gate { get; } = new();

    public string Backend { get; }

    public long LeastBudget { get; }

    public ChannelReader<NodeReply> Replies => replies.Reader;

    public bool IsClosed => closed;

    /// <summary>Opens a run in the host's own process.</summary>
    public static async Task<LocalRun> OpenAsync(INodeHost host, int nodeCount, CancellationToken cancellation)
    {
        var run = new LocalRun(nodeCount, host);
        ActorSystem system = await host.SystemAsync().WaitAsync(cancellation);
        run.supervisor = system.ActorOf(Props.Create<Supervisor>(run).WithDispatcher(ComputeDispatcher.Id));
        await run.opened.Task;
        return run;
    }

    public void Send(int node, NodeMessage message)
    {
        if (message is Downward cut && Gate.MayHold(cut))
            Hold(node, cut);
        else
            nodes[node].Tell(message, ActorRefs.NoSender);
    }

    public string Locate(string path) => Path.Combine(dataFolder ?? "", path);

    public string? WorkerOf(int node) => null;

    public void Reply(NodeReply reply) => replies.Writer.TryWrite(reply);

    public async ValueTask DisposeAsync()
    {
        closed = true;
        supervisor?.Tell(PoisonPill.Instance, ActorRefs.NoSender);
        await stopped.Task;
        Gate.Drop();
        replies.Writer.TryComplete();
    }

    private void Hold(int node, Downward cut) => Gate.Pass(cut, () => nodes[node].Tell(cut, ActorRefs.NoSender));

    private sealed class Supervisor(LocalRun run) : UntypedActor
    {
        protected override void PreStart()
        {
            for (int node = 0; node < run.nodes.Length; node++)
                run.nodes[node] = Context.ActorOf(NodeActor.Props(node, run));
            run.opened.SetResult();
        }

        protected override void OnReceive(object message) => Unhandled(message);

        protected override void PostStop() => run.stopped.TrySetResult();

        protected override SupervisorStrategy SupervisorStrategy() => Akka.Actor.SupervisorStrategy.StoppingStrategy;
    }
}
