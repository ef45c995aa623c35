using Akka.Actor;
using Ttn.Cluster.Links;
using Ttn.Cluster.Wire;
using Ttn.Engine.Protocol;

namespace Ttn.Cluster.Sharding;

/// <summary>A worker's part of one run. Its nodes reach each other by direct reference, and all others over the links.</summary>
internal sealed class HostedRun(OpenRun layout, Seat seat, Peer self, Peer coordinator, PostOffice post, string? dataFolder)
    : INodeRoutes
{
    private readonly int place = Array.IndexOf(layout.Workers, self);
    private volatile bool closed;

    public OpenRun Layout => layout;

    public Seat Seat => seat;

    public Peer Worker => self;

    /// <summary>The entity of each node that lives here. All are known before any is sent a message.</summary>
    public IActorRef?[] Entities { get; } = new IActorRef?[layout.WorkerOf.Length];

    public IEnumerable<int> OwnNodes => Enumerable.Range(0, Entities.Length).Where(node => layout.WorkerOf[node] == place);

    public bool IsClosed => closed;

    /// <summary>Only files within the data folder may be used.</summary>
    public string Locate(string path)
    {
        string root = Path.GetFullPath(dataFolder ?? throw new IOException("this process was given no data folder (--data)"));
        string full = Path.GetFullPath(path, root);
        return Path.GetRelativePath(root, full) is var inside && !Path.IsPathRooted(inside)
            && inside.Split(Path.DirectorySeparatorChar)[0] != ".."
            ? full
            : throw new IOException($"{path} lies outside the data folder");
    }

    public void Close() => closed = true;

    public void Send(int node, NodeMessage message)
    {
        var parcel = new ToNode(layout.Run, node, message);
        if (closed)
            ParcelCodec.TensorOf(parcel)?.Dispose();
        else if (layout.WorkerOf[node] == place)
            Entities[node]!.Tell(message, ActorRefs.NoSender);
        else
            post.Send(layout.Workers[layout.WorkerOf[node]], parcel);
    }

    public void Reply(NodeReply reply) => Answer(new ToRun(layout.Run, reply));

    public void Answer(Parcel parcel) => post.Send(coordinator, parcel);
}
