namespace Ttn.Circuits.Observables;

/// <summary>I, X, Y or Z on a qubit, and the offset at which it was written.</summary>
internal readonly record struct WrittenFactor(char Letter, int Qubit, int At);

/// <summary>A term as it was read, before anything about it has been checked.</summary>
/// <param name="Coefficient">Possibly not real.</param>
/// <param name="Factors">Possibly with a qubit twice, or one that the circuit does not have.</param>
/// <param name="At">Where its coefficient is, or else where it starts.</param>
/// <param name="DenseLength">The length of its label, if it was written with one letter for each qubit.</param>
internal sealed record WrittenTerm(Complex Coefficient, WrittenFactor[] Factors, int At, int? DenseLength = null)
{
    /// <summary>Qubit 0 is rightmost. A lone I is the identity on any number of qubits.</summary>
    public static WrittenTerm OfLabel(string label, int at) => label is "I" or "i"
        ? new(1, [], at)
        : new(1, [.. label.Select((letter, i) => new WrittenFactor(letter, label.Length - 1 - i, at))], at, label.Length);
}
