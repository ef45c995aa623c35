namespace Ttn.Engine.Protocol;

/// <summary>How a node reaches the others of its run. Messages from one sender to one receiver arrive in order.</summary>
internal interface INodeRoutes
{
    /// <summary>The run is over, so work still queued is of no use.</summary>
    bool IsClosed { get; }

    /// <summary>The full name, in this process, of a file that a message names.</summary>
    /// <exception cref="IOException">The nodes may not use that file.</exception>
    string Locate(string path);

    void Send(int node, NodeMessage message);

    void Reply(NodeReply reply);
}
