using Akka.Actor;
using Ttn.Cluster.Wire;
using Ttn.Numerics.Memory;

namespace Ttn.Cluster.Links;

/// <summary>
/// Carries parcels both ways between this member and one peer. They cross as numbered chunks, of which only a window is
/// unacknowledged at a time: a large matrix never stands between two heartbeats, and a chunk that is lost is sent again.
/// </summary>
internal sealed class LinkActor : UntypedActor, IWithTimers, IDisposable
{
    private static readonly object Pump = new(), Tick = new();

    private readonly LinkEnds ends;
    private readonly LinkSettings settings;
    private readonly Workspace workspace;
    private readonly IRecipient recipient;
    private readonly ParcelWriter outgoing = new();
    private readonly ParcelReader incoming;
    private readonly Queue<byte[]> unacknowledged = new();
    private readonly byte[] buffer;

    /// <summary>Chunks that the peer has acknowledged; that we have received; and that we have told it of.</summary>
    private long acknowledged, received, confirmed;
    private int ticksWithoutProgress;
    private bool pumping, owesAnswer;

    public LinkActor(LinkEnds ends, LinkSettings settings, Workspace workspace, IRecipient recipient)
    {
        (this.ends, this.settings, this.workspace, this.recipient) = (ends, settings, workspace, recipient);
        incoming = new ParcelReader(parcel => recipient.Receive(ends.Remote, parcel), recipient.Overflow, recipient.WorkspaceOf);
        buffer = new byte[settings.ChunkBytes];
    }

    public ITimerScheduler Timers { get; set; } = null!;

    public static Props Props(LinkEnds ends, LinkSettings settings, Workspace workspace, IRecipient recipient) =>
        Akka.Actor.Props.Create<LinkActor>(ends, settings, workspace, recipient);

    public void Dispose()
    {
        outgoing.Dispose();
        incoming.Dispose();
    }

    protected override void OnReceive(object message)
    {
        try
        {
            Handle(message);
        }
        catch (Exception error)
        {
            recipient.Broken(ends.Remote, error.Message);
            Context.Stop(Self);
        }
    }

    protected override void PostStop() => Dispose();

    private void Handle(object message)
    {
        if (message is Parcel parcel)
        {
            // Parcels that are already in the mailbox get there before the pump, and share its chunk.
            outgoing.Add(parcel);
            ends.Meter.Parcels++;
            if (!pumping)
                Self.Tell(Pump);
            pumping = true;
            return;
        }

        if (message is Chunk chunk)
            Receive(chunk);
        else if (message == Tick)
            OnTick();
        else
            pumping = false;

        while (unacknowledged.Count < settings.Window && !outgoing.IsEmpty)
        {
            byte[] bytes = buffer[..outgoing.Fill(buffer)];
            Transmit(acknowledged + unacknowledged.Count, bytes);
            unacknowledged.Enqueue(bytes);
            ends.Meter.Bytes += bytes.Length;
        }

        if (received - confirmed >= Math.Max(1, settings.Window / 4) || (message == Tick && owesAnswer))
            Transmit(0, []);
        if ((owesAnswer || unacknowledged.Count > 0) && (message == Tick || !Timers.IsTimerActive(Tick)))
            Timers.StartSingleTimer(Tick, Tick, settings.ResendAfter / 4);
    }

    private void Receive(Chunk chunk)
    {
        for (; acknowledged < chunk.Received; acknowledged++, ticksWithoutProgress = 0)
            unacknowledged.Dequeue();
        owesAnswer |= chunk.Bytes.Length > 0;
        if (chunk.Bytes.Length == 0 || chunk.Number != received)
            return;
        received++;
        using Workspace.Scope scope = workspace.Enter();
        incoming.Read(chunk.Bytes);
    }

    /// <summary>Sends the window again after four ticks without progress, and less and less often while none comes.</summary>
    private void OnTick()
    {
        if (unacknowledged.Count == 0 || ++ticksWithoutProgress is not (4 or 8) && ticksWithoutProgress % 16 != 0)
            return;
        long number = acknowledged;
        foreach (byte[] bytes in unacknowledged)
            Transmit(number++, bytes);
    }

    private void Transmit(long number, byte[] bytes)
    {
        ends.RemotePost.Tell(new Chunk(ends.Local, ends.Remote.Uid, number, received, bytes), ActorRefs.NoSender);
        (confirmed, owesAnswer) = (received, false);
    }
}

/// <summary>The two ends of a link, and the actor that takes chunks at the far one.</summary>
internal sealed record LinkEnds(Peer Local, Peer Remote, IActorRef RemotePost)
{
    public LinkMeter Meter { get; } = new();
}

/// <summary>What a link has sent. Only its actor writes here.</summary>
internal sealed class LinkMeter
{
    public long Parcels { get; set; }

    public long Bytes { get; set; }
}
