using Ttn.Circuits.Model;

namespace Ttn.Circuits.Passes;

/// <summary>
/// A gate on two or more wires, and the one-qubit gates that lead up to it, kept apart so that they hide no structure.
/// </summary>
/// <param name="Gate">On two wires it has no controls.</param>
/// <param name="Before">One matrix for each of the gate's <see cref="Gate.Qubits"/>.</param>
internal readonly record struct Block(Gate Gate, Complex[][] Before)
{
    public bool IsPair => Before.Length == 2;
}
