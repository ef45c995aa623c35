using System.Runtime.InteropServices;
using Ttn.Circuits.Model;
using Ttn.Circuits.Text;
using Ttn.Engine.Outputs;

namespace Ttn.Jobs.Answering;

/// <summary>
/// Counts shots by Qiskit's keys: registers apart by a space, the last declared leftmost, each with its bit 0 rightmost.
/// </summary>
internal sealed class Tally
{
    private static readonly Limit KeyText = new(250_000_000, "characters in its distinct outcomes; ask for fewer --shots");

    private readonly Dictionary<string, int> counts = [];

    /// <summary>The classical bit that each character of a key shows, or -1 for a space.</summary>
    private readonly int[] bitAt;

    /// <summary>The wire whose final measurement each character shows, or -1.</summary>
    private readonly int[] wireAt;

    /// <summary>A tally for these registers, in which the bits of <paramref name="wireOfBit"/> are measured at the end.</summary>
    public Tally(IReadOnlyList<Register> registers, IReadOnlyDictionary<int, int> wireOfBit)
    {
        bitAt = [.. registers.SelectMany(register => Enumerable.Range(register.Start, register.Size).Prepend(-1)).Skip(1)
            .Reverse()];
        wireAt = Array.ConvertAll(bitAt, bit => wireOfBit.GetValueOrDefault(bit, -1));
    }

    public long Shots { get; private set; }

    /// <summary>Counts a batch whose other classical bits are <paramref name="bits"/>, or all 0.</summary>
    public void Add(Outcomes outcomes, ClassicalBits? bits = null)
    {
        char[] key = KeyOf(bits);
        Dictionary<string, int>.AlternateLookup<ReadOnlySpan<char>> lookup = counts.GetAlternateLookup<ReadOnlySpan<char>>();
        for (int shot = 0; shot < outcomes.Count; shot++)
        {
            for (int i = 0; i < key.Length; i++)
            {
                if (wireAt[i] >= 0)
                    key[i] = outcomes[shot, wireAt[i]] ? '1' : '0';
            }

            CollectionsMarshal.GetValueRefOrAddDefault(lookup, key, out _)++;
            CheckSize();
        }

        Shots += outcomes.Count;
    }

    /// <summary>Counts shots that measure nothing at the end.</summary>
    public void Add(ClassicalBits bits, int shots) => Add(new string(KeyOf(bits)), shots);

    public void Add(string key, int shots)
    {
        counts[key] = counts.GetValueOrDefault(key) + shots;
        Shots += shots;
        CheckSize();
    }

    /// <summary>The counts in the order of their keys.</summary>
    public Dictionary<string, int> Counts()
    {
        string[] keys = [.. counts.Keys];
        Array.Sort(keys, StringComparer.Ordinal);
        return keys.ToDictionary(key => key, key => counts[key]);
    }

    /// <summary>Checked while counting, since only the distribution decides how many outcomes are distinct.</summary>
    private void CheckSize()
    {
        if ((long)counts.Count * bitAt.Length > KeyText.Most)
            throw KeyText.Exceeded("this table of counts");
    }

    private char[] KeyOf(ClassicalBits? bits) => Array.ConvertAll(bitAt, bit => bit < 0 ? ' ' : bits?[bit] == true ? '1' : '0');
}
