using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Ttn.Circuits.Model;
using Ttn.Circuits.Text;
using Ttn.Engine.Frames;
using Ttn.Engine.Nodes;
using Ttn.Engine.Outputs;
using Ttn.Engine.Protocol;
using Ttn.Engine.Runs;
using Ttn.Engine.Storage;
using Ttn.Planning.Steps;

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

    /// <summary>How each character is misread.</summary>
    private readonly Misreading[] misreadingAt;

    private readonly long seed;

    /// <param name="readout">The registers and the final measurements.</param>
    /// <param name="wireOf">The wire that holds each qubit.</param>
    /// <param name="seed">Of the shots.</param>
    public Tally(Readout readout, int[] wireOf, long seed)
    {
        bitAt = [.. readout.Registers.SelectMany(register => Enumerable.Range(register.Start, register.Size).Prepend(-1))
            .Skip(1).Reverse()];
        int[] qubitAt = Array.ConvertAll(bitAt, bit => readout.QubitOfBit.GetValueOrDefault(bit, -1));
        wireAt = Array.ConvertAll(qubitAt, qubit => qubit < 0 ? -1 : wireOf[qubit]);
        misreadingAt = Array.ConvertAll(qubitAt, qubit => readout.Errors.GetValueOrDefault(qubit)?.Final ?? default);
        Turns = [.. qubitAt.Where(qubit => readout.Errors.GetValueOrDefault(qubit)?.FinalTurn is not null)
            .Select(qubit => new Gate([wireOf[qubit]], readout.Errors[qubit].FinalTurn!))];
        this.seed = seed;
    }

    /// <summary>The gates that the errors of the final measurements come to.</summary>
    public Gate[] Turns { get; }

    public long Shots { get; private set; }

    /// <summary>Draws and counts shots from a state, which is left as it was. Their other classical bits are these.</summary>
    public async Task DrawAsync(TreeState state, long first, int count, ClassicalBits bits, Action? progress = null)
    {
        if (!wireAt.AsSpan().ContainsAnyExcept(-1))
        {
            Add(new string(KeyOf(bits)), count);
            return;
        }

        int[] turned = [.. Turns.Select(turn => state.Tree.NodeOf(turn.Targets[0])).Distinct()];
        Array.ForEach(turned, node => state.Add(Step.At(node, new Keep())));
        foreach (Step step in Turns.SelectMany(turn => Scheduler.Steps(state.Tree, turn)))
            state.Add(step);
        await Engine.Outputs.Shots.DrawAsync(state, seed, first, count, outcomes =>
        {
            Add(outcomes, bits);
            progress?.Invoke();
        });
        Array.ForEach(turned, node => state.Add(Step.At(node, new Revert())));
        await state.FlushAsync();
    }

    /// <summary>Counts a batch whose other classical bits are these.</summary>
    public void Add(Outcomes outcomes, ClassicalBits bits)
    {
        char[] key = KeyOf(bits);
        Dictionary<string, int>.AlternateLookup<ReadOnlySpan<char>> lookup = counts.GetAlternateLookup<ReadOnlySpan<char>>();
        for (int shot = 0; shot < outcomes.Count; shot++)
        {
            for (int i = 0; i < key.Length; i++)
            {
                if (wireAt[i] >= 0)
                    key[i] = Read(outcomes[shot, wireAt[i]], i, outcomes.First + shot) ? '1' : '0';
            }

            CollectionsMarshal.GetValueRefOrAddDefault(lookup, key, out _)++;
            CheckSize();
        }

        Shots += outcomes.Count;
    }

    /// <summary>Counts the shots of a frame, whose first slots are the classical bits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(SignTable signs)
    {
        (char[] key, ulong[] words) = (new char[bitAt.Length], new ulong[bitAt.Length]);
        char[] blank = Array.ConvertAll(bitAt, bit => bit < 0 ? ' ' : '0');
        Dictionary<string, int>.AlternateLookup<ReadOnlySpan<char>> lookup = counts.GetAlternateLookup<ReadOnlySpan<char>>();
        int word = -1;
        foreach (int place in signs.Shots.Places())
        {
            for (int i = 0; i < key.Length && place >> 6 != word; i++)
                words[i] = bitAt[i] < 0 ? 0 : signs[bitAt[i]][place >> 6];
            word = place >> 6;
            for (int i = 0; i < key.Length; i++)
                key[i] = (char)(blank[i] | (int)(words[i] >> place) & 1);
            CollectionsMarshal.GetValueRefOrAddDefault(lookup, key, out _)++;
            Shots++;
            CheckSize();
        }
    }

    public void Add(string key, int shots)
    {
        counts[key] = counts.GetValueOrDefault(key) + shots;
        Shots += shots;
        CheckSize();
    }

    /// <summary>The counts in the order of their keys.</summary>
    public Dictionary<string, int> Counts()
    {
        // A million keys do not fit the cache, so they are sorted by their first 64 bits, and only ties by their text.
        KeyValuePair<string, int>[] all = [.. counts];
        ulong[] starts = Array.ConvertAll(all, count => StartOf(count.Key));
        Array.Sort(starts, all);
        for (int first = 0, ties; first < all.Length; first += ties)
        {
            ties = starts.AsSpan(first).IndexOfAnyExcept(starts[first]) is > 0 and int other ? other : all.Length - first;
            all.AsSpan(first, ties).Sort((a, b) => string.CompareOrdinal(a.Key, b.Key));
        }

        return new Dictionary<string, int>(all);
    }

    private static ulong StartOf(string key)
    {
        ulong start = 0;
        foreach (char digit in key.AsSpan(0, Math.Min(64, key.Length)))
            start = start << 1 | digit & 1u;
        return start;
    }

    /// <summary>Checked while counting, since only the distribution decides how many outcomes are distinct.</summary>
    private void CheckSize()
    {
        if ((long)counts.Count * bitAt.Length > KeyText.Most)
            throw KeyText.Exceeded("this table of counts");
    }

    private bool Read(bool value, int at, long shot) =>
        value ^ (misreadingAt[at].Of(value) is > 0 and var chance && KeyedRandom.Uniform(seed, -3, shot, bitAt[at]) < chance);

    private char[] KeyOf(ClassicalBits bits) => Array.ConvertAll(bitAt, bit => bit < 0 ? ' ' : bits[bit] ? '1' : '0');
}
