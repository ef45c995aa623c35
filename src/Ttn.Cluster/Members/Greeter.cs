using System.Net;
using Akka.Actor;
using Akka.Cluster;
using Akka.Remote;
using Serilog;
using Ttn.Cluster.Wire;
using Ttn.Jobs.Results;

namespace Ttn.Cluster.Members;

/// <summary>The coordinator will not have this worker, so trying again is of no use.</summary>
internal sealed class RefusedException(string message) : JobFailedException(message);

/// <summary>One life of a worker, as its <see cref="Greeter"/> sees it.</summary>
internal sealed record WorkerLife(MemberSystem Member, IPEndPoint Coordinator, Action<bool>? Joined, Func<Vitals> Vitals)
{
    public string? DataFolder { get; init; }

    /// <summary>Gives the reason why this life is over, or fails if the worker was refused.</summary>
    public TaskCompletionSource<string> Ended { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);
}

/// <summary>
/// Keeps a worker in touch with its coordinator. The first welcome lets it join the cluster. It ends the life when welcomes stop
/// or come from a new coordinator: of a split cluster, only the coordinator's side goes on.
/// </summary>
internal sealed class Greeter(WorkerLife life) : UntypedActor, IWithTimers
{
    public static readonly object Greet = new();

    private readonly MembershipSettings settings = MembershipSettings.Of(Context.System.Settings.Config);
    private readonly IActorRef roster = life.Member.Resolve(
        life.Coordinator.Address.ToString(), life.Coordinator.Port, Roster.Name);
    private Peer? coordinator;
    private int unanswered;
    private bool isUp;
    private bool sharesData;

    public ITimerScheduler Timers { get; set; } = null!;

    public static Props Props(WorkerLife life) => Akka.Actor.Props.Create<Greeter>(life);

    protected override void PreStart()
    {
        life.Member.Cluster.Subscribe(Self, ClusterEvent.InitialStateAsEvents, typeof(ClusterEvent.IMemberEvent));
        Context.System.EventStream.Subscribe(Self, typeof(ThisActorSystemQuarantinedEvent));
        Timers.StartPeriodicTimer(Greet, Greet, TimeSpan.Zero, settings.HelloInterval);
    }

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            case Welcome welcome when coordinator is null:
                (coordinator, unanswered) = (welcome.Coordinator, 0);
                if (!(sharesData = DataMark.IsIn(life.DataFolder, coordinator)))
                    Log.Warning("This worker's --data is not the coordinator's folder, so its part of a job has no checkpoints");
                life.Member.Cluster.Join(life.Member.AddressOf(coordinator.Host, coordinator.Port));
                break;
            case Welcome welcome when welcome.Coordinator != coordinator:
                life.Ended.TrySetResult("The coordinator has restarted");
                break;
            case Welcome:
                // Until it is up, welcomes do not count: a join that was lost must end this life too.
                unanswered = isUp ? 0 : unanswered;
                break;
            case Refusal refusal:
                life.Ended.TrySetException(new RefusedException(refusal.Reason));
                break;
            case ClusterEvent.MemberUp up when up.Member.UniqueAddress == life.Member.Cluster.SelfUniqueAddress:
                (isUp, unanswered) = (true, 0);
                Log.Information("Worker {Worker:l} has joined the coordinator at {Coordinator:l}", life.Member.Self.Name,
                    life.Coordinator.ToString());
                break;
            case ClusterEvent.MemberDowned down when down.Member.UniqueAddress == life.Member.Cluster.SelfUniqueAddress:
            case ThisActorSystemQuarantinedEvent:
                life.Ended.TrySetResult("The cluster has dropped this worker");
                break;
            case var _ when message == Greet:
                SayHello();
                break;
        }
    }

    private void SayHello()
    {
        if (++unanswered * settings.HelloInterval > settings.RejoinAfter)
        {
            life.Ended.TrySetResult(coordinator is null
                ? $"No answer from {life.Coordinator}: is a coordinator there, known by this very address, "
                    + "with the same credentials"
                : $"Lost touch with the coordinator at {life.Coordinator}");
            return;
        }

        Vitals vitals = life.Vitals() with { SharesData = sharesData };
        roster.Tell(new Hello(SignalSerializer.WireVersion, SignalSerializer.Release, life.Member.Self, vitals));
        life.Joined?.Invoke(isUp);
    }
}
