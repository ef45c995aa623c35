using System.Threading.Channels;
using Ttn.Engine.Protocol;

namespace Ttn.Engine.Hosting;

/// <summary>The line to nodes in this process. Once it is disposed, the same actors may serve another run.</summary>
internal sealed class LocalRun : IRunLink
{
    private readonly NodeCrew crew;
    private readonly IdleCrews? idle;
    private Task? ending;

    private LocalRun(NodeCrew crew, INodeHost host) =>
        (this.crew, idle, Backend, LeastBudget) =
            (crew, (host as LocalHost)?.Idle, host.Threads.Backend.Name, host.Threads.Pool.Budget);

    public BondGate Gate => Crew.Gate;

    public string Backend { get; }

    public long LeastBudget { get; }

    public ChannelReader<NodeReply> Replies => Crew.Replies;

    private NodeCrew Crew => ending is null ? crew : throw new ChannelClosedException();

    /// <summary>Opens a run in the host's own process.</summary>
    public static async Task<LocalRun> OpenAsync(INodeHost host, int nodeCount, CancellationToken cancellation) =>
        new((host as LocalHost)?.Idle.Take(nodeCount) ?? await NodeCrew.HireAsync(host, nodeCount, cancellation), host);

    public void Send(int node, NodeMessage message) => Crew.Send(node, message);

    public string? WorkerOf(int node) => null;

    public ValueTask DisposeAsync() => new(ending ??= idle?.TakeBackAsync(crew) ?? crew.DismissAsync());
}
