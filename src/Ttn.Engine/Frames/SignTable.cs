using System.Numerics;
using System.Runtime.CompilerServices;
using Ttn.Circuits.Cliffords;
using Ttn.Circuits.Model;
using Ttn.Engine.Nodes;

namespace Ttn.Engine.Frames;

/// <summary>Runs a frame's program of signs for many shots at once. What a shot draws does not depend on the others.</summary>
internal sealed class SignTable
{
    /// <summary>The gaps between rare events are drawn within stretches of so many shots.</summary>
    private const int Stretch = 1024;

    private readonly SignProgram program;
    private readonly ClassicalBits bits;
    private readonly ulong[] slots;
    private readonly long seed;
    private int next;

    public SignTable(SignProgram program, long seed, ShotSet shots)
    {
        (this.program, this.seed, Shots, bits) = (program, seed, shots, new ClassicalBits(program.One));
        slots = new ulong[(long)program.SlotCount * shots.Words.Length];
        this[program.One].Fill(~0UL);
        this[program.Active].Fill(~0UL);
    }

    /// <summary>The bits of any that are taken out mean nothing from then on.</summary>
    public ShotSet Shots { get; }

    /// <summary>Sets the draws of this step apart from those of all others, and of all nodes.</summary>
    private long Key => -16L - next;

    public Span<ulong> this[int slot] => slots.AsSpan(slot * Shots.Words.Length, Shots.Words.Length);

    /// <summary>Goes on until the tree has a say; null at the end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public TreeChoice? NextChoice()
    {
        for (IReadOnlyList<SignStep> steps = program.Steps; next < steps.Count;)
        {
            switch (steps[next++])
            {
                case Xor(int slot, int by):
                    Add(this[slot], this[by]);
                    break;
                case Clear(int slot):
                    this[slot].Clear();
                    break;
                case TreeChoice choice:
                    return choice;
                case var other:
                    Do(other);
                    break;
            }
        }

        return null;
    }

    /// <summary>Draws the outcome of the current choice, given each place's chance of a 1.</summary>
    public void Draw(TreeOutcome outcome, Func<int, double> chanceAt)
    {
        this[outcome.Slot].Clear();
        foreach (int place in Shots.Places())
        {
            if (KeyedRandom.Uniform(seed, Key, Shots.Start + place, 0) < chanceAt(place))
                Flip(outcome.Slot, place);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Add(Span<ulong> sum, ReadOnlySpan<ulong> term)
    {
        for (int word = 0; word < sum.Length; word++)
            sum[word] ^= term[word];
    }

    private void Flip(int slot, int place) => this[slot][place >> 6] ^= 1UL << place;

    private void Do(SignStep step)
    {
        switch (step)
        {
            case Toss(int slot):
                for (int word = 0; word < Shots.Words.Length; word++)
                    this[slot][word] = KeyedRandom.Coins(seed, Key, Shots.Start / 64 + word, 0);
                break;
            case DrawErrors(PauliErrors errors, int[] slotOfRow):
                Draw(errors, slotOfRow);
                break;
            case DrawMisreading(Misread(int bit, Misreading chances)):
                foreach ((int place, double draw) in Rare(Math.Max(chances.OfZero, chances.OfOne)))
                {
                    if (draw < chances.Of(ShotSet.Has(this[bit], place)))
                        Flip(bit, place);
                }

                break;
            case Skip(Jump jump, int waiting):
                foreach ((int word, ulong alike) in Alike(jump.Reads))
                {
                    ulong leaving = jump.Condition(bits) ? alike : 0;
                    this[program.Active][word] ^= leaving;
                    this[waiting][word] ^= leaving;
                }

                break;
            case Calculate(Compute compute):
                foreach ((int word, ulong alike) in Alike([.. compute.Reads, .. compute.Writes]))
                {
                    compute.Apply(bits);
                    foreach (int bit in compute.Writes)
                        this[bit][word] = bits[bit] ? this[bit][word] | alike : this[bit][word] & ~alike;
                }

                break;
        }
    }

    private void Draw(PauliErrors errors, int[] slotOfRow)
    {
        foreach ((int place, double draw) in Rare(errors.Chance))
        {
            int error = 0;
            for (double left = draw; error + 1 < errors.Chances.Length && (left -= errors.Chances[error]) >= 0;)
                error++;
            foreach (int row in ShotSet.Has(this[program.Active], place) ? errors.Rows[error] : [])
                Flip(slotOfRow[row], place);
        }
    }

    /// <summary>The places at which something of this chance happens, each with a uniform number under the chance.</summary>
    private IEnumerable<(int Place, double Draw)> Rare(double chance)
    {
        long end = Shots.Start + 64L * Shots.Words.Length;
        for (long start = Shots.Start / Stretch * Stretch; start < end; start += Stretch)
        {
            for (long shot = start, draw = 0; ; shot++, draw += 2)
            {
                shot += KeyedRandom.Gap(KeyedRandom.Uniform(seed, Key, start, draw), chance);
                if (shot >= Math.Min(end, start + Stretch))
                    break;
                if (shot >= Shots.Start)
                    yield return ((int)(shot - Shots.Start), chance * KeyedRandom.Uniform(seed, Key, start, draw + 1));
            }
        }
    }

    /// <summary>The active shots of each word, in groups that agree on these bits, whose values are then in memory.</summary>
    private IEnumerable<(int Word, ulong Shots)> Alike(int[] on)
    {
        for (int word = 0; word < Shots.Words.Length; word++)
        {
            for (ulong left = Shots.Words[word] & this[program.Active][word], alike; left != 0; left &= ~alike)
            {
                (int first, alike) = (BitOperations.TrailingZeroCount(left), left);
                foreach (int bit in on)
                {
                    bits[bit] = (this[bit][word] >> first & 1) != 0;
                    alike &= bits[bit] ? this[bit][word] : ~this[bit][word];
                }

                yield return (word, alike);
            }
        }
    }
}
