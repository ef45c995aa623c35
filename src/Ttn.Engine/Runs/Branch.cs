using Ttn.Circuits.Model;

namespace Ttn.Engine.Runs;

/// <summary>A measurement or reset on the way of a branch.</summary>
/// <param name="Value">What it gave.</param>
/// <param name="Chance">The probability that it had of giving 1.</param>
/// <param name="Shots">How many shots went on with that value.</param>
internal readonly record struct Outcome(bool Value, double Chance, int Shots);

/// <summary>Consecutive shots that have had the same outcomes so far.</summary>
/// <param name="First">The number of the first.</param>
/// <param name="Count">How many there are.</param>
/// <param name="Bits">Their classical memory.</param>
internal sealed record Branch(long First, int Count, ClassicalBits Bits)
{
    /// <summary>The instruction that comes next.</summary>
    public int Next { get; set; }

    /// <summary>Measurements and resets so far, which key the random draws.</summary>
    public int Collapses { get; set; }

    public long Turns { get; set; }
}
