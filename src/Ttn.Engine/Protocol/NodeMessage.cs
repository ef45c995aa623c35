using Ttn.Numerics.Decompositions;
using Ttn.Numerics.Tensors;
using Ttn.Planning.Steps;
using Ttn.Planning.Trees;

namespace Ttn.Engine.Protocol;

/// <summary>
/// A message to a node. Messages hold only numbers, arrays and tensors, so they can cross a network, and nobody writes to
/// one once it is sent. A tensor in a message belongs to the receiver, who disposes it.
/// </summary>
internal abstract record NodeMessage;

/// <summary>A message that starts long work. It waits for those of a lower rank, and for all that have none.</summary>
internal interface IRanked
{
    long Rank { get; }
}

/// <summary>A node's place in the tree.</summary>
/// <param name="Node">Its number.</param>
/// <param name="Parent">The node above, or -1.</param>
/// <param name="Slot">Its position among its parent's children.</param>
/// <param name="Children">The nodes below.</param>
/// <param name="Qubits">How many qubits it holds.</param>
internal sealed record NodePlace(int Node, int Parent, int Slot, int[] Children, int Qubits)
{
    public static NodePlace In(Tree tree, int node) =>
        new(node, tree.Parent(node), tree.Slot(node), [.. tree.Children(node)], tree.Qubits(node).Count);
}

/// <summary>
/// Where a node's record is: a file as seen from the data folder, the record's start in it, and the checksum of its entries.
/// </summary>
internal sealed record StoredNode(string Path, long Offset, ulong Checksum);

/// <summary>A node's share of a state that a run starts from, with the squared Schmidt values of the edge above.</summary>
internal sealed record GivenNode(Tensor Tensor, double[] Weights);

/// <summary>
/// Gives a node a state: a stored one, a given one, or else the basis state <paramref name="Initial"/>. It answers as window 0.
/// A node that has a state already sets that one aside.
/// </summary>
internal sealed record Start(
    NodePlace Place, Truncation Truncation, long Initial, StoredNode? Stored = null, GivenNode? Given = null) : NodeMessage;

/// <summary>A task, and the number of the step it is part of.</summary>
internal readonly record struct NumberedTask(long Step, NodeTask Task);

/// <summary>The node's tasks within one window of the plan, in order. It answers with <see cref="WindowDone"/>.</summary>
internal sealed record Assign(long Window, NumberedTask[] Tasks) : NodeMessage;

/// <summary>From a child: the matrices that stand for its subtree in a step, [bond, new dimension, old dimension].</summary>
/// <param name="Step">The step it belongs to.</param>
/// <param name="Slot">The sender's position among the children.</param>
/// <param name="Matrices">To be absorbed on the child's axis.</param>
/// <param name="Exponent">A power of two that was divided out, so that amplitudes of many qubits stay in range.</param>
internal sealed record Upward(long Step, int Slot, Tensor Matrices, int Exponent = 0) : NodeMessage;

/// <summary>What was found when an edge was cut.</summary>
/// <param name="Weights">The squared Schmidt values that were kept, falling, scaled to add up to 1.</param>
/// <param name="Lost">The share of the weight that was dropped.</param>
/// <param name="Capped">Whether the cap on the bond, not the cutoff, did the cutting.</param>
internal sealed record EdgeCut(double[] Weights, double Lost, bool Capped);

/// <summary>From the parent: the Schmidt basis of the edge between them, as U† [kept, dimension sent up].</summary>
internal sealed record Downward(long Step, Tensor Basis, EdgeCut Cut) : NodeMessage;

/// <summary>Consecutive shots. Every random draw is keyed by the seed, the node and the shot's number.</summary>
internal readonly record struct ShotBatch(long Seed, long First, int Count);

/// <summary>
/// Asks a node to draw its subtree's outcomes. Earlier batches go first: in lockstep, all would be on one machine at a time.
/// </summary>
/// <param name="Batch">The shots.</param>
/// <param name="Vectors">Each shot's state on the edge above, [shots, bond]; null where that bond is 1.</param>
/// <param name="WantsAmplitudes">Whether the parent waits for <see cref="ShotsUp"/>.</param>
internal sealed record ShotsDown(ShotBatch Batch, Tensor? Vectors, bool WantsAmplitudes) : NodeMessage, IRanked
{
    public long Rank => Batch.First;
}

/// <summary>
/// From a child: for each shot, the amplitude of its subtree's outcome in each state of the bond, up to a factor.
/// </summary>
internal sealed record ShotsUp(long First, Tensor Amplitudes) : NodeMessage, IRanked
{
    public long Rank => First;
}
