using Ttn.Circuits.Model;

namespace Ttn.Engine.Branches;

/// <summary>A <see cref="Choice"/> on the way of a branch.</summary>
/// <param name="Value">What it gave.</param>
/// <param name="Odds">The chance of each value, if they had to be known.</param>
/// <param name="First">The first of the shots that went on with that value.</param>
/// <param name="Shots">How many did.</param>
/// <param name="Split">A digest of how many shots took each value.</param>
internal readonly record struct Outcome(int Value, double[]? Odds, long First, int Shots, long Split);

/// <summary>Consecutive shots that have had the same outcomes so far.</summary>
/// <param name="First">The number of the first.</param>
/// <param name="Count">How many there are.</param>
/// <param name="Bits">Their classical memory.</param>
internal sealed record Branch(long First, int Count, ClassicalBits Bits)
{
    public long End => First + Count;

    /// <summary>The instruction that comes next.</summary>
    public int Next { get; set; }

    /// <summary>What is left to do of the noise before that instruction.</summary>
    public ArraySegment<Effect> Effects { get; set; }

    public long Operations { get; set; }

    public long Turns { get; set; }
}
