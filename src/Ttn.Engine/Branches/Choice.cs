using Ttn.Circuits.Model;

namespace Ttn.Engine.Branches;

/// <summary>A place where shots may part. Its values count from 0.</summary>
internal abstract class Choice
{
    /// <summary>An outcome with less than this share of the weight is rounding.</summary>
    public const double Nothing = 1e-26;

    /// <summary>Odds are read from a state whose form has drifted by less than this.</summary>
    public const double Drift = 1e-13;

    /// <summary>
    /// A bound on the chance of any value but 0. Shots that draw more than it take 0 without a look at the odds.
    /// </summary>
    public virtual double MostUnusual => 1;

    /// <summary>The chance of each value.</summary>
    public abstract ValueTask<double[]> OddsAsync();

    /// <summary>Goes on with a value. The nodes are as they were at the choice, but their ledger may not be.</summary>
    public abstract void Take(Branch branch, int value);
}

/// <summary>Which of its cases a channel takes.</summary>
internal sealed class CaseChoice(QuantumChannel channel) : Choice
{
    public override double MostUnusual => channel.Unusual;

    public override ValueTask<double[]> OddsAsync() => new(channel.Odds);

    public override void Take(Branch branch, int value) => branch.Effects = channel.Cases[value].Effects;
}

/// <summary>Whether a bit is misread, which has this chance.</summary>
internal sealed class MisreadChoice(int bit, double chance) : Choice
{
    public override double MostUnusual => chance;

    public override ValueTask<double[]> OddsAsync() => new([1 - chance, chance]);

    public override void Take(Branch branch, int value) => branch.Bits[bit] ^= value == 1;
}
