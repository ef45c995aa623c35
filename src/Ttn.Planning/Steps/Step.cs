using Ttn.Numerics.Kernels;

namespace Ttn.Planning.Steps;

/// <summary>One entry of the plan: the part that each node it touches has to play, the topmost node first.</summary>
internal sealed record Step((int Node, NodeTask Task)[] Parts)
{
    /// <summary>A step that one node does alone.</summary>
    public static Step At(int node, NodeTask task) => new([(node, task)]);
}

/// <summary>One node's part in a step.</summary>
internal abstract record NodeTask;

/// <summary>Gates inside the node, in order: no message and no decomposition.</summary>
internal sealed record LocalGates(BitOperator[] Operators) : NodeTask;

/// <summary>Still + Turned · X^Flip Z^Sign on the node's own qubits: a Pauli rotation in one pass.</summary>
internal sealed record LocalRotation(long Flip, long Sign, Complex Still, Complex Turned) : NodeTask;

/// <summary>
/// The node's part in applying a sum of products. For each value u of the bond that it sends up, the node forms the sum,
/// over its terms with <c>Up == u</c>, of its tensor under the term's operators and the children's matrices.
/// </summary>
/// <param name="Slots">The children that take part, by rising position among the node's children.</param>
/// <param name="UpRank">
/// The gate bond on the edge above; 0 at the top of the step, where all terms have <c>Up == 0</c>.
/// </param>
/// <param name="Terms">At least one for each value of the bond.</param>
internal record NonlocalGate(int[] Slots, int UpRank, Term[] Terms) : NodeTask;

/// <summary>
/// The parent's part in a gate between neighbours in a chain. It contracts the child's tensor with its own, and then applies the
/// gate. That takes half the work of two terms, and a quarter of that of four.
/// </summary>
/// <param name="Gate">Bit 0 is the qubit of the first child, and the node's own qubits follow.</param>
internal sealed record GateWithChild(BitOperator Gate) : NonlocalGate([0], 0, []);

/// <summary>The child's part in a <see cref="GateWithChild"/>: its message is its tensor as it is.</summary>
internal sealed record SendTensor() : NonlocalGate([], 1, []);

/// <summary>One product within a <see cref="NonlocalGate"/>.</summary>
/// <param name="Up">The value of the bond on the edge above.</param>
/// <param name="Below">The value of the bond on the edge to each child that takes part.</param>
/// <param name="Operators">Applied in order to the node's own qubits; none is the identity.</param>
internal sealed record Term(int Up, int[] Below, BitOperator[] Operators);
