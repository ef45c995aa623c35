namespace Ttn.Circuits.Model;

/// <summary>A Pauli matrix other than the identity.</summary>
internal enum Pauli : byte
{
    X,
    Y,
    Z,
}

/// <summary>A real multiple of a product of Pauli matrices on distinct qubits, in rising order; none is the identity.</summary>
internal sealed record PauliTerm(double Coefficient, (int Qubit, Pauli Pauli)[] Factors);

/// <summary>An observable.</summary>
internal sealed record PauliSum(IReadOnlyList<PauliTerm> Terms);
