using System.IO.Hashing;
using System.Runtime.InteropServices;
using Ttn.Circuits.Model;
using Ttn.Circuits.Observables;
using Ttn.Engine.Runs;
using Ttn.Engine.Storage;

namespace Ttn.Jobs.Answering;

/// <summary>
/// What the finished branches add up to. Branches end in the order of their shots, so this is also all that a checkpoint of the
/// walk needs: a new attempt goes on after the last of them.
/// </summary>
/// <param name="key">Names the seed, the shots and the outputs, so that only the same job takes it up.</param>
/// <param name="tally">The counts.</param>
/// <param name="observables">Those that are measured.</param>
internal sealed class BranchTotals(string key, Tally tally, PauliSum[] observables)
{
    private const int Version = 2;

    /// <summary>Each observable's value, summed over the shots.</summary>
    private double[] sums = new double[observables.Length];

    /// <summary>Each observable's squared deviations from its mean, summed over the shots; empty if they are not known.</summary>
    private double[] deviations = new double[observables.Length];

    private double fidelitySum;

    /// <summary>A digest of the way to the last branch, or 0 if that is not known.</summary>
    private ulong lastPath;

    public Tally Tally => tally;

    public long Shots { get; private set; }

    /// <summary>The mean over the shots of the product of the kept weights.</summary>
    public double Kept => Math.Min(1, fidelitySum / Shots);

    public double[] Means => Array.ConvertAll(sums, sum => sum / Math.Max(1, Shots));

    /// <summary>A shot of the branch that has lost most, and that loss.</summary>
    public (long Shot, double Loss) Lossiest { get; private set; }

    private static ReadOnlySpan<byte> Magic => "TTN SHOT"u8;

    public void Add(Branch branch, IReadOnlyList<Outcome> path, double loss, double[] values)
    {
        // Welford's update, which leaves exactly 0 where all branches agree.
        double[] gaps = [.. values.Zip(Means, (value, mean) => value - mean)];
        for (int i = 0; i < deviations.Length; i++)
            deviations[i] += gaps[i] * gaps[i] * branch.Count * Shots / (Shots + branch.Count);
        for (int i = 0; i < values.Length; i++)
            sums[i] += branch.Count * values[i];
        Shots += branch.Count;
        fidelitySum += branch.Count * Math.Exp(-loss);
        lastPath = Digest(path);
        if (loss > Lossiest.Loss)
            Lossiest = (branch.First, loss);
    }

    /// <summary>Of each observable's mean. Where the spread is not known, it is taken as the widest that can be.</summary>
    public double[] StandardErrors() => Shots > 1 && deviations.Length > 0
        ? Array.ConvertAll(deviations, sum => Math.Sqrt(sum / (Shots - 1) / Shots))
        : Array.ConvertAll(observables, sum => sum.Size / Math.Sqrt(Shots));

    /// <summary>
    /// Whether a new walk has come to the branch that was added last, with the same splits on the way. Other rounding can split
    /// the shots differently, and those still to come would then not be the rest of these.
    /// </summary>
    public bool EndWith(Branch branch, IReadOnlyList<Outcome> path) =>
        branch.First + branch.Count == Shots && (lastPath == 0 || lastPath == Digest(path));

    public void Write(Stream stream) => SealedBlock.Write(
        stream,
        Magic,
        writer =>
        {
            writer.Write(key);
            writer.Write(Shots);
            writer.Write(fidelitySum);
            writer.WriteArray(sums);
            writer.WriteList(tally.Counts(), WriteCount);
            writer.WriteArray(deviations);
            writer.Write(lastPath);
            writer.Write(Lossiest.Shot);
            writer.Write(Lossiest.Loss);
        },
        Version);

    /// <summary>Takes up what was written, unless it belongs to another seed or other outputs.</summary>
    public bool TryRead(Stream stream)
    {
        Stored stored = SealedBlock.Read(stream, Magic, Version, (r, version) =>
            new Stored(version, r.ReadString(), r.ReadInt64(), r.ReadDouble(), r.ReadArray<double>(), r.ReadList(ReadCount),
                version > 1 ? (r.ReadArray<double>(), r.ReadUInt64(), (r.ReadInt64(), r.ReadDouble())) : ([], 0, default)));
        PauliStrings? strings = stored.Version == 1 ? new(observables) : null;
        if (stored.Key != key || stored.Sums.Length != (strings?.Distinct.Count ?? sums.Length))
            return false;
        (Shots, fidelitySum, sums) = (
            stored.Shots, stored.FidelitySum, strings?.Combine(stored.Sums, stored.Shots) ?? stored.Sums);
        (deviations, lastPath, Lossiest) = stored.SinceVersion2;
        foreach ((string outcome, int count) in stored.Counts)
            tally.Add(outcome, count);
        return true;
    }

    private static ulong Digest(IReadOnlyList<Outcome> path) =>
        XxHash3.HashToUInt64(MemoryMarshal.AsBytes<int>([.. path.Select(step => step.Value ? step.Shots : -step.Shots)]));

    private static void WriteCount(BinaryWriter writer, KeyValuePair<string, int> count)
    {
        writer.Write(count.Key);
        writer.Write(count.Value);
    }

    private static (string, int) ReadCount(BinaryReader reader) => (reader.ReadString(), reader.ReadInt32());

    private sealed record Stored(
        int Version, string Key, long Shots, double FidelitySum, double[] Sums, (string, int)[] Counts,
        (double[], ulong, (long, double)) SinceVersion2);
}
