using Ttn.Engine.Storage;

namespace Ttn.Jobs.Answering;

/// <summary>
/// What the finished branches add up to. Branches end in the order of their shots, so this is also all that a checkpoint of the
/// walk needs: a new attempt skips that many shots.
/// </summary>
/// <param name="key">Names the seed, the shots and the outputs, so that only the same job takes it up.</param>
/// <param name="tally">The counts.</param>
/// <param name="strings">How many distinct Pauli strings are measured.</param>
internal sealed class BranchTotals(string key, Tally tally, int strings)
{
    private static ReadOnlySpan<byte> Magic => "TTN SHOT"u8;

    public long Shots { get; private set; }

    /// <summary>Each string's value, summed over the shots.</summary>
    public double[] Values { get; private set; } = new double[strings];

    /// <summary>The fidelity estimate, summed over the shots.</summary>
    public double Fidelity { get; private set; }

    public void Add(int shots, double fidelity, double[] values)
    {
        Shots += shots;
        Fidelity += shots * fidelity;
        for (int i = 0; i < values.Length; i++)
            Values[i] += shots * values[i];
    }

    public void Write(Stream stream) => SealedBlock.Write(stream, Magic, writer =>
    {
        writer.Write(key);
        writer.Write(Shots);
        writer.Write(Fidelity);
        writer.WriteArray(Values);
        writer.WriteList(tally.Counts(), (w, count) =>
        {
            w.Write(count.Key);
            w.Write(count.Value);
        });
    });

    /// <summary>Takes up what was written, unless it belongs to another seed or other outputs.</summary>
    public bool TryRead(Stream stream)
    {
        (string theirs, long shots, double fidelity, double[] values, (string Key, int Count)[] counts) = SealedBlock.Read(
            stream, Magic, r => (r.ReadString(), r.ReadInt64(), r.ReadDouble(), r.ReadArray<double>(), r.ReadList(ReadCount)));
        if (theirs != key)
            return false;
        (Shots, Fidelity, Values) = (shots, fidelity, values);
        foreach ((string outcome, int count) in counts)
            tally.Add(outcome, count);
        return true;
    }

    private static (string, int) ReadCount(BinaryReader reader) => (reader.ReadString(), reader.ReadInt32());
}
