using System.Diagnostics;
using Akka.Actor;
using Akka.Cluster;
using Serilog;
using Ttn.Cluster.Wire;

namespace Ttn.Cluster.Members;

/// <summary>
/// The coordinator's knowledge of its workers. It admits those that speak its wire format, and it alone decides who is given
/// up, so that of a split cluster its side always survives, however small.
/// </summary>
internal sealed class Roster(MemberSystem self, Action<WorkerList> publish, Action lost) : UntypedActor, IWithTimers
{
    public const string Name = "roster";

    private static readonly object Tick = new();

    private readonly MembershipSettings settings = MembershipSettings.Of(Context.System.Settings.Config);
    private readonly Dictionary<long, (Worker Worker, long At)> heard = [];
    private readonly Dictionary<long, Member> members = [];

    /// <summary>Members that some member cannot reach, and since when.</summary>
    private readonly Dictionary<long, (Member Member, long Since)> doubted = [];

    /// <summary>Of workers that were given up because another could not reach them, the hosts: their ports may change.</summary>
    private readonly List<string?> parted = [];

    /// <summary>When each of those came back. It gets no work until the same fault would have shown again.</summary>
    private readonly Dictionary<long, long> onTrial = [];

    public ITimerScheduler Timers { get; set; } = null!;

    public static Props Props(MemberSystem self, Action<WorkerList> publish, Action lost) =>
        Akka.Actor.Props.Create<Roster>(self, publish, lost);

    protected override void PreStart()
    {
        self.Cluster.Subscribe(
            Self, ClusterEvent.InitialStateAsEvents, typeof(ClusterEvent.IMemberEvent), typeof(ClusterEvent.IReachabilityEvent));
        Timers.StartPeriodicTimer(Tick, Tick, settings.HelloInterval);
    }

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            case Hello { Vitals: { } vitals } hello:
                heard[hello.From.Uid] = (new Worker(hello.From, vitals), Stopwatch.GetTimestamp());
                Sender.Tell(new Welcome(self.Self));
                if (vitals.IsLeaving && members.TryGetValue(hello.From.Uid, out Member? leaving))
                    self.Cluster.Down(leaving.Address);
                break;
            case Hello hello:
                Refuse(hello);
                break;
            case ClusterEvent.IMemberEvent change when change.Member.HasRole("worker"):
                Record(change.Member);
                break;
            case ClusterEvent.UnreachableMember { Member: { Status: not (MemberStatus.Down or MemberStatus.Removed) } member }:
                doubted[member.UniqueAddress.Uid] = (member, Stopwatch.GetTimestamp());
                break;
            case ClusterEvent.ReachableMember reachable:
                doubted.Remove(reachable.Member.UniqueAddress.Uid);
                break;
            case var _ when message == Tick:
                GiveUpUnreachable();
                foreach (long uid in heard.Keys.Where(uid => !members.ContainsKey(uid) && IsSilent(uid)).ToList())
                    heard.Remove(uid);
                foreach (long uid in onTrial.Keys.Where(HasPassedTrial).ToList())
                    onTrial.Remove(uid);
                break;
        }

        Worker[] ready = [.. members.Values.Order(Member.AgeOrdering)
            .Select(member => heard.GetValueOrDefault(member.UniqueAddress.Uid).Worker)
            .Where(IsOffered)];
        int offered = heard.Values.Count(known => IsOffered(known.Worker));
        publish(new WorkerList(ready, doubted.Count == 0 && offered == ready.Length));
    }

    private void Refuse(Hello hello)
    {
        string reason =
            $"worker {hello.From.Name} runs ttn {hello.Release} with wire format {hello.WireVersion}, and the coordinator runs "
            + $"ttn {SignalSerializer.Release} with wire format {SignalSerializer.WireVersion}; use one release for both";
        Log.Warning("Refused: {Reason:l}", reason);
        Sender.Tell(new Refusal(reason));
    }

    private void Record(Member member)
    {
        long uid = member.UniqueAddress.Uid;
        if (member.Status == MemberStatus.Up && members.TryAdd(uid, member))
        {
            Log.Information("Worker {Worker:l} has joined", member.Address.HostPort().Split('@')[^1]);
            if (parted.Remove(member.Address.Host))
                onTrial[uid] = Stopwatch.GetTimestamp();
        }

        if (member.Status is MemberStatus.Joining or MemberStatus.WeaklyUp or MemberStatus.Up)
            return;
        if (member.Status is MemberStatus.Down or MemberStatus.Removed)
            doubted.Remove(uid);
        if (!members.Remove(uid) || !heard.Remove(uid, out (Worker Worker, long At) known))
            return;
        Log.Information(
            "Worker {Worker:l} {Fate:l}", known.Worker.Peer.Name, known.Worker.Vitals.IsLeaving ? "has left" : "is lost");
        if (!known.Worker.Vitals.IsLeaving)
            lost();
    }

    private bool IsOffered(Worker? worker) => worker is { Vitals.IsLeaving: false } && !onTrial.ContainsKey(worker.Peer.Uid);

    private bool HasPassedTrial(long uid) =>
        !members.ContainsKey(uid) || (doubted.Count == 0 && Stopwatch.GetElapsedTime(onTrial[uid]) > settings.RejoinAfter);

    private bool IsSilent(long uid) => !heard.TryGetValue(uid, out (Worker Worker, long At) last)
        || Stopwatch.GetElapsedTime(last.At) > 3 * settings.HelloInterval;

    /// <summary>
    /// Gives up those that the coordinator cannot hear either. If it hears them all, two workers cannot reach each other, and
    /// giving up the younger settles it.
    /// </summary>
    private void GiveUpUnreachable()
    {
        Member[] overdue = [.. doubted.Values
            .Where(doubt => doubt.Member.HasRole("worker") && Stopwatch.GetElapsedTime(doubt.Since) > settings.DownAfter)
            .Select(doubt => doubt.Member).OrderDescending(Member.AgeOrdering)];
        if (overdue.Length == 0)
            return;
        Member[] silent = Array.FindAll(overdue, member => IsSilent(member.UniqueAddress.Uid));
        Member younger = members.Values.FirstOrDefault(member => onTrial.ContainsKey(member.UniqueAddress.Uid)) ?? overdue[0];
        if (silent.Length == 0)
            parted.Add(younger.Address.Host);
        foreach (Member member in silent.DefaultIfEmpty(younger))
            self.Cluster.Down(member.Address);
        foreach (Member member in overdue)
            doubted[member.UniqueAddress.Uid] = (member, Stopwatch.GetTimestamp());
    }
}
