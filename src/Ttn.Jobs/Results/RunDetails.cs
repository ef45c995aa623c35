using System.Text.Json.Serialization;

namespace Ttn.Jobs.Results;

/// <summary>A node at the end of a run, with the edge above it.</summary>
/// <param name="Parent">The node above, or -1. Nodes are in preorder.</param>
/// <param name="Qubits">Its own qubits.</param>
/// <param name="Bond">The edge's dimension.</param>
/// <param name="Entropy">The edge's entanglement, in bits.</param>
/// <param name="Lost">The share of the weight that all cuts of the edge dropped.</param>
/// <param name="Entries">The size of its tensor.</param>
/// <param name="Worker">The worker that held it; null in a local run.</param>
internal sealed record NodeDetail(
    int Parent, int[] Qubits, int Bond, double Entropy, double Lost, long Entries,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.Never)] string? Worker);

/// <summary>The kept product and the size of the state after so many fused gates.</summary>
internal sealed record TimelinePoint(int Gates, double Fidelity, long Entries);

/// <summary>What a report shows beyond the outputs: the tree, and the state along the circuit.</summary>
internal sealed record RunDetails(NodeDetail[] Nodes, TimelinePoint[] Timeline);
