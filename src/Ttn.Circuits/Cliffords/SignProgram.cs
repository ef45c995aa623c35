namespace Ttn.Circuits.Cliffords;

/// <summary>
/// All that tells a frame's shots apart: steps on slots of one bit, of which the first are the classical memory. Nearly all steps
/// are sums modulo 2. So each slot has a print, the sum of those of its unknowns, and a step that adds a print of 0 is left out.
/// </summary>
internal sealed class SignProgram
{
    /// <summary>The first unknowns have one bit of a print each, so that it lists them. Later ones get random bits.</summary>
    private const int ListedUnknowns = 32;

    private readonly List<SignStep> steps = [];
    private readonly List<UInt128> prints;
    private readonly Stack<int> free = new();
    private readonly Random random = new(0);
    private int unknowns;

    public SignProgram(int bitCount)
    {
        (One, Active, prints) = (bitCount, bitCount + 1, [.. new UInt128[bitCount + 2]]);
        Forget(One);
        prints[Active] = prints[One];
    }

    /// <summary>Set in all shots.</summary>
    public int One { get; }

    /// <summary>Set in the shots that are not skipping this part of the circuit, which at first are all.</summary>
    public int Active { get; }

    public IReadOnlyList<SignStep> Steps => steps;

    public int SlotCount => prints.Count;

    /// <summary>Whether any shot can have this slot set.</summary>
    public bool Varies(int slot) => prints[slot] != 0;

    /// <summary>A slot that is clear.</summary>
    public int Rent()
    {
        if (!free.TryPop(out int slot))
        {
            slot = prints.Count;
            prints.Add(0);
        }

        Clear(slot);
        return slot;
    }

    public void Return(int slot) => free.Push(slot);

    public void Clear(int slot)
    {
        if (Varies(slot))
            steps.Add(new Clear(slot));
        prints[slot] = 0;
    }

    public void Xor(int slot, int by)
    {
        if (Varies(by))
            steps.Add(new Xor(slot, by));
        prints[slot] ^= prints[by];
    }

    /// <summary>Adds a step that leaves unknown values in some slots.</summary>
    public void Add(SignStep step, params ReadOnlySpan<int> changed)
    {
        steps.Add(step);
        foreach (int slot in changed)
            Forget(slot);
    }

    /// <summary>
    /// The probabilities of the first few bits' values, if there are only a few coins and outcomes of the tree.
    /// </summary>
    /// <param name="bits">How many.</param>
    /// <param name="ofTree">The probabilities of those outcomes, of which the first is the lowest bit of an index.</param>
    public double[] Distribution(int bits, double[] ofTree)
    {
        int FlippedBy(int unknown) => Enumerable.Range(0, bits).Sum(bit => (int)(prints[bit] >> unknown & 1) << bit);
        ILookup<bool, int> flips = steps.Where(step => step is Toss or TreeOutcome).Index()
            .ToLookup(step => step.Item is Toss, step => FlippedBy(step.Index + 1));
        List<int> places = [FlippedBy(0)];
        foreach (int flip in flips[false])
            places.AddRange(places.ConvertAll(place => place ^ flip));
        double[] odds = new double[1 << bits];
        for (int outcome = 0; outcome < ofTree.Length; outcome++)
            odds[places[outcome]] += ofTree[outcome];
        return flips[true].Aggregate(
            odds, (before, flip) => [.. before.Select((own, place) => (own + before[place ^ flip]) / 2)]);
    }

    private void Forget(int slot) => prints[slot] = unknowns < ListedUnknowns
        ? UInt128.One << unknowns++
        : new UInt128((ulong)random.NextInt64(), (ulong)random.NextInt64());
}
