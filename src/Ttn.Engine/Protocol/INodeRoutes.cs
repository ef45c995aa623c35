namespace Ttn.Engine.Protocol;

/// <summary>How a node reaches the others of its run. Messages from one sender to one receiver arrive in order.</summary>
internal interface INodeRoutes
{
    /// <summary>The run is over, so work still queued is of no use.</summary>
    bool IsClosed { get; }

    /// <summary>This process's view of the folder in which nodes are stored, if it has one.</summary>
    string? DataFolder { get; }

    void Send(int node, NodeMessage message);

    void Reply(NodeReply reply);
}
