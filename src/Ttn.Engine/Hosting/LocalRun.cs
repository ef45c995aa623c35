using System.Threading.Channels;
using Akka.Actor;
using Ttn.Engine.Actors;
using Ttn.Engine.Protocol;

namespace Ttn.Engine.Hosting;

/// <summary>The nodes of one run as the children of one actor, talking to each other by direct reference.</summary>
internal sealed class LocalRun : IRunLink, INodeRoutes
{
    private readonly Channel<NodeReply> replies = Channel.CreateUnbounded<NodeReply>(new UnboundedChannelOptions { SingleReader = true });
    private readonly TaskCompletionSource opened = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly TaskCompletionSource stopped = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly IActorRef[] nodes;
    private IActorRef? supervisor;
    private volatile bool closed;

    private LocalRun(int nodeCount, string backend, string? dataFolder) =>
        (nodes, Backend, DataFolder) = (new IActorRef[nodeCount], backend, dataFolder);

    public string Backend { get; }

    public ChannelReader<NodeReply> Replies => replies.Reader;

    public string? DataFolder { get; }

    public bool IsClosed => closed;

    public static async Task<LocalRun> OpenAsync(ActorSystem system, int nodeCount, string backend, string? dataFolder)
    {
        var run = new LocalRun(nodeCount, backend, dataFolder);
        run.supervisor = system.ActorOf(Props.Create<Supervisor>(run).WithDispatcher(ComputeDispatcher.Id));
        await run.opened.Task;
        return run;
    }

    public void Send(int node, NodeMessage message) => nodes[node].Tell(message, ActorRefs.NoSender);

    public void Reply(NodeReply reply) => replies.Writer.TryWrite(reply);

    public async ValueTask DisposeAsync()
    {
        closed = true;
        supervisor?.Tell(PoisonPill.Instance, ActorRefs.NoSender);
        await stopped.Task;
    }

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
