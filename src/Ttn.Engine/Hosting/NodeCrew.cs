using System.Threading.Channels;
using Akka.Actor;
using Ttn.Engine.Actors;
using Ttn.Engine.Protocol;

namespace Ttn.Engine.Hosting;

/// <summary>
/// The node actors for one run at a time, as the children of one actor, talking to each other by direct reference.
/// </summary>
internal sealed class NodeCrew : INodeRoutes
{
    private readonly Channel<NodeReply> replies = Channel.CreateUnbounded<NodeReply>(
        new UnboundedChannelOptions { SingleReader = true });

    private readonly TaskCompletionSource opened = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly TaskCompletionSource stopped = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly IActorRef[] nodes;
    private readonly string? dataFolder;
    private IActorRef? supervisor;
    private volatile TaskCompletionSource? vacated;
    private int unanswered;
    private volatile bool closed, hasStrays;

    private NodeCrew(int nodeCount, string? dataFolder) => (nodes, this.dataFolder) = (new IActorRef[nodeCount], dataFolder);

    public int NodeCount => nodes.Length;

    public BondGate Gate { get; } = new();

    public ChannelReader<NodeReply> Replies => replies.Reader;

    public bool IsClosed => closed;

    /// <summary>
    /// Whether no message can be under way: every window has been answered and read, and there were neither failures nor shots,
    /// which are not counted.
    /// </summary>
    public bool IsAtRest
    {
        get
        {
            lock (replies)
                return unanswered == 0 && !hasStrays && !Replies.TryPeek(out _);
        }
    }

    public static async Task<NodeCrew> HireAsync(INodeHost host, int nodeCount, CancellationToken cancellation)
    {
        var crew = new NodeCrew(nodeCount, host.DataFolder);
        ActorSystem system = await host.SystemAsync().WaitAsync(cancellation);
        string dispatcher = (host as LocalHost)?.Dispatcher ?? ComputeDispatcher.Id;
        crew.supervisor = system.ActorOf(Props.Create<Supervisor>(crew).WithDispatcher(dispatcher));
        await crew.opened.Task;
        return crew;
    }

    public void Send(int node, NodeMessage message)
    {
        if (message is Start or Assign)
            Interlocked.Increment(ref unanswered);
        else if (message is ShotsDown)
            hasStrays = true;
        if (message is Downward cut && Gate.MayHold(cut))
            Hold(node, cut);
        else
            nodes[node].Tell(message, ActorRefs.NoSender);
    }

    public string Locate(string path) => Path.Combine(dataFolder ?? "", path);

    public void Reply(NodeReply reply)
    {
        // Under a lock, so that whoever has read the last reply finds it at rest, and nobody before.
        lock (replies)
        {
            if (reply is WindowDone)
                Interlocked.Decrement(ref unanswered);
            else
                hasStrays = true;
            replies.Writer.TryWrite(reply);
        }
    }

    /// <summary>Has nodes that are at rest free their states, and be as if they were new.</summary>
    public Task VacateAsync()
    {
        _ = Gate.LimitTo(int.MaxValue);
        vacated = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        int left = nodes.Length;
        var vacate = new NodeActor.Vacate(() => _ = Interlocked.Decrement(ref left) == 0 && vacated.TrySetResult());
        Array.ForEach(nodes, node => node.Tell(vacate, ActorRefs.NoSender));
        return stopped.Task.IsCompleted ? stopped.Task : vacated.Task;
    }

    /// <summary>Stops the nodes, whatever they are doing, and frees their memory.</summary>
    public async Task DismissAsync()
    {
        closed = true;
        supervisor?.Tell(PoisonPill.Instance, ActorRefs.NoSender);
        await stopped.Task;
        Gate.Drop();
        replies.Writer.TryComplete();
    }

    private void Hold(int node, Downward cut) => Gate.Pass(cut, () => nodes[node].Tell(cut, ActorRefs.NoSender));

    private sealed class Supervisor(NodeCrew crew) : UntypedActor
    {
        protected override void PreStart()
        {
            for (int node = 0; node < crew.nodes.Length; node++)
                crew.nodes[node] = Context.ActorOf(NodeActor.Props(node, crew, Context.Props.Dispatcher));
            crew.opened.SetResult();
        }

        protected override void OnReceive(object message) => Unhandled(message);

        protected override void PostStop()
        {
            crew.stopped.TrySetResult();
            crew.vacated?.TrySetResult();
        }

        protected override SupervisorStrategy SupervisorStrategy() => Akka.Actor.SupervisorStrategy.StoppingStrategy;
    }
}
