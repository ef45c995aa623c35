using Ttn.Circuits.Model;

namespace Ttn.Circuits.Passes;

/// <summary>
/// A gate on two or more wires, and the one-qubit gates that lead up to it, kept apart so that they hide no structure.
/// </summary>
/// <param name="Operation">No fan. On two wires it is a gate without controls.</param>
/// <param name="Before">One matrix for each of the operation's qubits.</param>
internal readonly record struct Block(Operation Operation, Complex[][] Before)
{
    public Gate Gate => (Gate)Operation;

    public bool IsPair => Before.Length == 2;
}
