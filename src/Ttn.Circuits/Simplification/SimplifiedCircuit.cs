using Ttn.Circuits.Model;

namespace Ttn.Circuits.Simplification;

/// <summary>A unitary circuit ready for planning. Swaps are renamings, so its operations, and the tree, speak of wires.</summary>
/// <param name="QubitCount">Wire w starts as qubit w.</param>
/// <param name="Operations">Gates and fans, in order.</param>
/// <param name="WireOf">The wire on which each qubit ends.</param>
internal sealed record SimplifiedCircuit(int QubitCount, IReadOnlyList<Operation> Operations, int[] WireOf);
