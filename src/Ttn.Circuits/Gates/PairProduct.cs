using Ttn.Circuits.Model;
using static Ttn.Circuits.Gates.SmallMatrix;

namespace Ttn.Circuits.Gates;

/// <summary>The product of gates that act within two qubits.</summary>
internal sealed class PairProduct
{
    private int[] qubits = [];
    private Complex[] matrix = [1];

    /// <summary>On the qubits so far, in the order of first mention.</summary>
    public Gate Gate => new(qubits, matrix);

    /// <summary>Multiplies by a later gate, unless that brings a third qubit.</summary>
    public bool TryAdd(Gate gate)
    {
        int[] own = gate.Qubits;
        foreach (int qubit in own)
        {
            if (qubits.Contains(qubit))
                continue;
            if (qubits.Length == 2)
                return false;
            (qubits, matrix) = ([.. qubits, qubit], Kronecker(matrix, Identity2));
        }

        Complex[] dense = Dense(gate);
        matrix = own switch
        {
            [] => Scaled(matrix, dense[0]),
            [int only] when qubits.Length == 2 =>
                Product(only == qubits[0] ? Pair(dense, Identity2) : Pair(Identity2, dense), matrix),
            _ => Product(own[0] == qubits[0] ? dense : Reversed(dense), matrix),
        };
        return true;
    }
}
