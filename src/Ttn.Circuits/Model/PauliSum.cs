namespace Ttn.Circuits.Model;

/// <summary>A real multiple of a product of Pauli matrices on distinct qubits, in rising order; none is the identity.</summary>
internal sealed record PauliTerm(double Coefficient, (int Qubit, Pauli Pauli)[] Factors);

/// <summary>An observable.</summary>
/// <param name="Terms">Its terms.</param>
/// <param name="NamesIdleQubits">Whether, as written, it also acted on qubits in |0⟩ beyond the circuit's.</param>
internal sealed record PauliSum(IReadOnlyList<PauliTerm> Terms, bool NamesIdleQubits = false)
{
    /// <summary>
    /// The magnitudes of its coefficients added up, the constant left out: the most by which a state can move it.
    /// </summary>
    public double Size => Terms.Sum(term => term.Factors.Length > 0 ? Math.Abs(term.Coefficient) : 0);
}
