namespace Ttn.Circuits.Model;

/// <summary>
/// A rotation about a Pauli string P: the phase <paramref name="Plus"/> where P is +1, and <paramref name="Minus"/> where it is
/// -1. That is <see cref="Still"/> + <see cref="Turned"/> · P, so its gate bond is 2 however long the string is.
/// </summary>
internal sealed record PauliRotation((int Qubit, Pauli Pauli)[] Factors, Complex Plus, Complex Minus) : Operation
{
    public Complex Still => (Plus + Minus) / 2;

    public Complex Turned => (Plus - Minus) / 2;

    public override int[] Qubits => Array.ConvertAll(Factors, factor => factor.Qubit);

    /// <summary>The same about -P.</summary>
    public PauliRotation Negated() => this with { Plus = Minus, Minus = Plus };

    public override PauliRotation On(Converter<int, int> rename) =>
        this with { Factors = Array.ConvertAll(Factors, factor => (rename(factor.Qubit), factor.Pauli)) };
}

/// <summary>A rotation that some shots take about P, and the others about -P.</summary>
internal sealed record SignedRotation(PauliRotation Rotation) : Instruction;
