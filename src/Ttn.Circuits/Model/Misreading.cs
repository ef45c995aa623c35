namespace Ttn.Circuits.Model;

/// <summary>The chances that a measured 0 is recorded as 1, and a 1 as 0.</summary>
internal readonly record struct Misreading(double OfZero, double OfOne)
{
    public double Of(bool value) => value ? OfOne : OfZero;

    public Misreading Then(Misreading next) => new(
        OfZero * (1 - next.OfOne) + (1 - OfZero) * next.OfZero, OfOne * (1 - next.OfZero) + (1 - OfOne) * next.OfOne);
}

/// <summary>May flip a bit that has just been measured.</summary>
internal sealed record Misread(int Bit, Misreading Chances) : Instruction;

/// <summary>
/// What goes wrong when a qubit is measured. At the very end only the record counts, and any errors then come to a turn of the
/// axis and a misreading, which need no branch and leave the observables as they are.
/// </summary>
/// <param name="Before">The channels that the qubit goes through first.</param>
/// <param name="After">How its value is then misread.</param>
/// <param name="FinalTurn">A one-qubit unitary; null if none is needed.</param>
/// <param name="Final">The misreading that goes with that.</param>
internal sealed record MeasureError(QuantumChannel[] Before, Misreading After, Complex[]? FinalTurn, Misreading Final);
