using Akka.Actor;
using Ttn.Cluster.Wire;
using Ttn.Engine.Protocol;

namespace Ttn.Cluster.Sharding;

/// <summary>
/// Has the region create a worker's nodes of one run, and stops them at its end. In between every message goes by direct
/// reference, so none can make the region create a node anew.
/// </summary>
/// <param name="run">The run.</param>
/// <param name="region">This worker's region.</param>
/// <param name="ended">Called once all nodes have stopped.</param>
internal sealed class RunKeeper(HostedRun run, IActorRef region, Action ended) : UntypedActor, IWithTimers
{
    /// <summary>The region buffers only so many messages while it finds a shard its home.</summary>
    private const int SummonedAtOnce = 1000;

    private static readonly TimeSpan SummonAgainAfter = TimeSpan.FromSeconds(2);
    private static readonly object Again = new();

    private readonly Queue<int> unsummoned = new(run.OwnNodes);
    private readonly HashSet<int> summoned = [];
    private readonly HashSet<IActorRef> alive = [];

    public ITimerScheduler Timers { get; set; } = null!;

    public static Props Props(HostedRun run, IActorRef region, Action ended) =>
        Akka.Actor.Props.Create<RunKeeper>(run, region, ended);

    protected override void PreStart()
    {
        Timers.StartPeriodicTimer(Again, Again, SummonAgainAfter);
        SummonMore();
    }

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            case CloseRun:
                unsummoned.Clear();
                foreach (IActorRef entity in alive)
                    entity.Tell(PoisonPill.Instance);
                Become(Closing);
                Closing(Again);
                break;
            case ActorIdentity { MessageId: int node, Subject: { } entity } when summoned.Remove(node):
                run.Entities[node] = entity;
                alive.Add(Context.Watch(entity));
                if (entity.Path.Address.HasGlobalScope)
                    run.Reply(new NodeFailed(node, "it was created on another worker than planned"));
                SummonMore();
                break;
            case Terminated terminated:
                alive.Remove(terminated.ActorRef);
                break;
            case var _ when message == Again:
                foreach (int node in summoned)
                    Summon(node);
                break;
        }
    }

    /// <summary>Nodes that were asked for are still waited for, as nobody else would stop them.</summary>
    private void Closing(object message)
    {
        if (message is ActorIdentity { MessageId: int node, Subject: { } entity } && summoned.Remove(node))
        {
            alive.Add(Context.Watch(entity));
            entity.Tell(PoisonPill.Instance);
        }
        else if (message is Terminated terminated)
        {
            alive.Remove(terminated.ActorRef);
        }
        else if (message == Again)
        {
            OnReceive(Again);
        }

        if (alive.Count + summoned.Count > 0)
            return;
        ended();
        run.Answer(new RunClosed(run.Layout.Run));
        Context.Stop(Self);
    }

    private void SummonMore()
    {
        while (summoned.Count < SummonedAtOnce && unsummoned.TryDequeue(out int node))
        {
            summoned.Add(node);
            Summon(node);
        }

        if (summoned.Count == 0)
            run.Answer(new RunOpened(run.Layout.Run));
    }

    private void Summon(int node) => region.Tell(NodeSharding.Summon(run.Worker, run.Layout.ShardOf[node], run.Layout.Run, node));
}
