using Ttn.Circuits.Model;

namespace Ttn.Circuits.Observables;

/// <summary>A real multiple of a product of Pauli matrices on distinct qubits, in rising order; none is the identity.</summary>
internal sealed record PauliTerm(double Coefficient, (int Qubit, Pauli Pauli)[] Factors);

/// <summary>An observable.</summary>
internal sealed record PauliSum(IReadOnlyList<PauliTerm> Terms);
