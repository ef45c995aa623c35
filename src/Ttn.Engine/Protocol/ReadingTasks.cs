using Ttn.Planning.Steps;

namespace Ttn.Engine.Protocol;

/// <summary>
/// A node's part in reading the amplitudes in which some qubits are fixed and the rest are free. It sends up [free values,
/// bond]; its own free qubits are the most significant, then each child's in order. The root reads them as <see cref="Entries"/>.
/// </summary>
/// <param name="Free">The node's free qubits.</param>
/// <param name="Value">The values of its other qubits.</param>
internal sealed record Contract(long Free, long Value) : NodeTask;

/// <summary>
/// A node's part in the probabilities of some qubits' outcomes. For each outcome in its subtree it sends up the projector on it,
/// as [outcomes, bond, bond]; its own qubits are the most significant, then each child's in order. The top node reads the
/// probabilities as <see cref="Weights"/>.
/// </summary>
/// <param name="Slots">The children that take part, rising.</param>
/// <param name="IsTop">Whether nothing above takes part.</param>
/// <param name="Free">The node's qubits whose outcomes are listed.</param>
/// <param name="Fixed">Those of which only one outcome counts in this step.</param>
/// <param name="Value">That outcome.</param>
internal sealed record Marginal(int[] Slots, bool IsTop, long Free, long Fixed, long Value) : NodeTask;

/// <summary>Reads the squared Schmidt values of the edge above the node.</summary>
internal sealed record ReadWeights : NodeTask;

/// <summary>Reads a stretch of the tensor's <see cref="Entries"/>.</summary>
internal sealed record ReadEntries(long Start, int Count) : NodeTask;

/// <summary>
/// A node's part in the overlap with another state on the same tree. It sends up ⟨i|j⟩ between the two states' bases of its bond;
/// the root reads the overlap, as one of <see cref="Entries"/>.
/// </summary>
/// <param name="Other">The other state's node.</param>
/// <param name="Order">For each of this node's qubits, its bit in that node.</param>
internal sealed record Overlap(StoredNode Other, int[] Order) : NodeTask;

/// <summary>Like <see cref="Overlap"/>, with the state that the node has set aside.</summary>
internal sealed record OverlapAside : NodeTask;

/// <summary>The node frees one of its two states, and goes on with the other.</summary>
/// <param name="Current">Whether it frees the one that it is working on, or else the one that it has set aside.</param>
internal sealed record Discard(bool Current) : NodeTask;

/// <summary>Reads the reduced density matrix of some of the node's qubits, row by row, as <see cref="Entries"/>.</summary>
internal sealed record ReadDensity(int[] Bits) : NodeTask;

/// <summary>The node writes itself to a new file in the data folder, and reads <see cref="Saved"/> or its failure.</summary>
internal sealed record Save(string Path) : NodeTask;

/// <summary>Reads the weights of the outcomes 0 and 1 of one of the node's qubits.</summary>
internal sealed record Probe(int Bit) : NodeTask;

/// <summary>The node puts a copy of itself aside, for a branch that is walked later.</summary>
internal sealed record Keep : NodeTask;

/// <summary>The node becomes the copy that it put aside last.</summary>
internal sealed record Revert : NodeTask;
