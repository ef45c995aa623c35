namespace Ttn.Circuits.Model;

/// <summary>The classical memory of one shot. Every register and variable is a range of its bits, all 0 at first.</summary>
internal sealed class ClassicalBits
{
    private readonly ulong[] words;

    public ClassicalBits(int count) => words = new ulong[(count + 63) / 64];

    private ClassicalBits(ulong[] words) => this.words = words;

    public bool this[int bit]
    {
        get => (words[bit >> 6] >> bit & 1) != 0;
        set => words[bit >> 6] = value ? words[bit >> 6] | 1UL << bit : words[bit >> 6] & ~(1UL << bit);
    }

    public ClassicalBits Clone() => new([.. words]);
}
