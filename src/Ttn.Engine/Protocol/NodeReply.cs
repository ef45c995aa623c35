namespace Ttn.Engine.Protocol;

/// <summary>A message from a node to whoever runs the plan.</summary>
internal abstract record NodeReply(int Node);

/// <summary>A node and the edge above it, since the run began.</summary>
/// <param name="Bond">The edge's dimension now.</param>
/// <param name="PeakBond">The largest it has been.</param>
/// <param name="Entries">The size of the tensor now.</param>
/// <param name="PeakEntries">The largest it has been between steps.</param>
/// <param name="Loss">-ln of the product of the weights kept on the edge.</param>
/// <param name="Capped">Whether the cap has ever cut the edge.</param>
internal readonly record struct NodeStatus(int Bond, int PeakBond, long Entries, long PeakEntries, double Loss, bool Capped);

/// <summary>The node has done all its tasks of a window, with kernels that counted so many seconds.</summary>
internal sealed record WindowDone(
    int Node, long Window, NodeStatus Status, (long Step, Reading Reading)[] Readings, double Work = 0)
    : NodeReply(Node);

/// <summary>For each shot of a batch, the outcome of the node's own qubits.</summary>
internal sealed record ShotsDrawn(int Node, long First, long[] Outcomes) : NodeReply(Node);

/// <summary>The node has stopped, and its tensor is gone.</summary>
internal sealed record NodeFailed(int Node, string Reason) : NodeReply(Node);

/// <summary>The node has stopped because an allocation would have passed the budget of its process.</summary>
internal sealed record NodeOutOfMemory(int Node, double Needed, long Budget) : NodeReply(Node);

/// <summary>The node has stopped because it could not read a stored record.</summary>
internal sealed record NodeUnreadable(int Node, string Reason) : NodeReply(Node);
