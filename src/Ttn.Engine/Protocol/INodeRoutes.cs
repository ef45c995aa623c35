namespace Ttn.Engine.Protocol;

/// <summary>How a node reaches the others of its run. Messages from one sender to one receiver arrive in order.</summary>
internal interface INodeRoutes
{
    /// <summary>The run is over, so work still queued is of no use.</summary>
    bool IsClosed { get; }

    void Send(int node, NodeMessage message);

    void Reply(NodeReply reply);
}
