using System.IO.Hashing;
using System.Runtime.InteropServices;
using Ttn.Circuits.Observables;
using Ttn.Engine.Branches;
using Ttn.Engine.Runs;
using Ttn.Engine.Storage;
using Ttn.Jobs.Accuracy;
using Ttn.Jobs.Batching;

namespace Ttn.Jobs.Answering;

/// <summary>
/// What consecutive shots of a dynamic circuit add up to. That is a batch, and from shot 0 on it is also all that a checkpoint of
/// the walk needs.
/// </summary>
internal sealed class BranchTotals(Part part, long first) : IBatch
{
    private const int Version = 3;

    private ExactMean[] sums = new ExactMean[part.Sums.Length];
    private ExactMean kept;
    private bool isSpreadKnown = true;

    /// <summary>A digest of the way to the last branch, or 0 if that is not known.</summary>
    private ulong lastPath;

    /// <summary>The walk's seams before the first shot and after the last.</summary>
    private (long Before, long After) seams;

    public Tally Tally { get; } = new(Readout.Of(part.Circuit), part.Circuit.WireOf, part.Seed);

    public long End => first + kept.Count;

    /// <summary>The mean over the shots of the product of the kept weights.</summary>
    public double Kept => Math.Min(1, kept.Value);

    public double[] Means => Array.ConvertAll(sums, sum => sum.Value);

    /// <summary>A shot of the branch that has lost most, and that loss.</summary>
    public (long Shot, double Loss) Lossiest { get; private set; }

    public StateSizes Sizes { get; private set; } = StateSizes.None;

    private static ReadOnlySpan<byte> Magic => "TTN SHOT"u8;

    /// <summary>Adds the next so many shots, which are of the walk's current branch. Their counts go to the tally.</summary>
    public void Add(BranchWalk walk, Ledger ledger, double[] values, int shots)
    {
        seams = (End == first ? walk.SeamBefore(End) : seams.Before, walk.SeamBefore(End + shots));
        lastPath = Digest(walk.Path);
        Add(End, shots, Array.ConvertAll(values, value => ExactMean.Of(value, shots)), StateSizes.Of(ledger));
    }

    /// <summary>Adds so many shots whose states have these sizes, the earliest being <paramref name="shot"/>.</summary>
    public void Add(long shot, int shots, ExactMean[] values, StateSizes sizes)
    {
        if (sizes.Loss > Lossiest.Loss || (sizes.Loss == Lossiest.Loss && shot < Lossiest.Shot))
            Lossiest = (shot, sizes.Loss);
        for (int i = 0; i < values.Length; i++)
            sums[i] += values[i];
        (kept, Sizes) = (kept + ExactMean.Of(Math.Exp(-sizes.Loss), shots), Sizes.Then(sizes));
    }

    /// <summary>Adds the shots that follow these, unless their walk has split the shots differently.</summary>
    public bool TryAppend(BranchTotals next)
    {
        if (next.seams.Before != seams.After)
            return false;
        foreach ((string outcome, int count) in next.Tally.Counts())
            Tally.Add(outcome, count);
        (sums, kept) = ([.. sums.Zip(next.sums, (a, b) => a + b)], kept + next.kept);
        (seams.After, lastPath, Sizes) = (next.seams.After, next.lastPath, Sizes.Then(next.Sizes));
        Lossiest = next.Lossiest.Loss > Lossiest.Loss ? next.Lossiest : Lossiest;
        return true;
    }

    /// <summary>
    /// Whether a walk that is at the last of these shots has come the same way, and so can go on with the rest.
    /// </summary>
    public bool TryJoin(BranchWalk walk, Ledger ledger)
    {
        (seams.After, Sizes) = (walk.SeamBefore(End), Sizes.Then(StateSizes.Of(ledger)));
        return lastPath == 0 ? walk.Current!.End == End : lastPath == Digest(walk.Path);
    }

    /// <summary>
    /// Of an observable's mean. Where the spread is not known, it is taken as the widest that can be. Errors that are too rare to
    /// have been drawn show in no spread, so under noise one shot's worth is added.
    /// </summary>
    public double VarianceOf(int sum) => isSpreadKnown && kept.Count > 1
        ? sums[sum].Variance + (part.Circuit.IsNoisy ? Math.Pow(part.SizeOf(sum) / kept.Count, 2) : 0)
        : Math.Pow(part.SizeOf(sum), 2) / kept.Count;

    public void Write(BinaryWriter writer)
    {
        ExactMean.Write(writer, kept);
        writer.WriteList(sums, ExactMean.Write);
        writer.WriteList(Tally.Counts(), (w, count) =>
        {
            w.Write(count.Key);
            w.Write(count.Value);
        });
        writer.Write(isSpreadKnown);
        writer.Write(lastPath);
        writer.Write(Lossiest.Shot);
        writer.Write(Lossiest.Loss);
        writer.Write(seams.Before);
        writer.Write(seams.After);
        Sizes.Write(writer);
    }

    /// <summary>A batch knows no first shot of its own, and is only fit to be appended.</summary>
    public static BranchTotals Read(Part part, BinaryReader reader)
    {
        var read = new BranchTotals(part, 0) { kept = ExactMean.Read(reader), sums = reader.ReadList(ExactMean.Read) };
        read.ReadCounts(reader);
        (read.isSpreadKnown, read.lastPath) = (reader.ReadBoolean(), reader.ReadUInt64());
        (read.Lossiest, read.seams) = ((reader.ReadInt64(), reader.ReadDouble()), (reader.ReadInt64(), reader.ReadInt64()));
        read.Sizes = StateSizes.Read(reader);
        return read;
    }

    /// <summary>The key names the seed, the shots and the outputs, so that only the same job takes it up.</summary>
    public void Store(Stream stream, string key) => SealedBlock.Write(
        stream,
        Magic,
        writer =>
        {
            writer.Write(key);
            Write(writer);
        },
        Version);

    /// <summary>Null if it was stored under another key.</summary>
    public static BranchTotals? Load(Part part, Stream stream, string key)
    {
        (string own, BranchTotals totals) = SealedBlock.Read(stream, Magic, Version, (reader, version) =>
            (reader.ReadString(), version < 3 ? ReadRounded(part, reader, version) : Read(part, reader)));
        return own == key && totals.sums.Length == part.Sums.Length ? totals : null;
    }

    /// <summary>Versions 1 and 2 have sums of doubles: the first for each Pauli string, and without their spread.</summary>
    private static BranchTotals ReadRounded(Part part, BinaryReader reader, int version)
    {
        (long shots, double fidelities, double[] sums) = (reader.ReadInt64(), reader.ReadDouble(), reader.ReadArray<double>());
        var read = new BranchTotals(part, 0) { kept = ExactMean.OfSums(shots, fidelities, 0) };
        read.ReadCounts(reader);
        double[] deviations = version == 1 ? [] : reader.ReadArray<double>();
        if (version == 2)
            (read.lastPath, read.Lossiest) = (reader.ReadUInt64(), (reader.ReadInt64(), reader.ReadDouble()));
        else if (new PauliStrings(part.Sums) is var strings)
            sums = sums.Length == strings.Distinct.Count ? strings.Combine(sums, shots) : [];
        read.sums = [.. sums.Select((sum, i) => ExactMean.OfSums(shots, sum, deviations.ElementAtOrDefault(i)))];
        read.isSpreadKnown = deviations.Length > 0;
        return read;
    }

    private static ulong Digest(IReadOnlyList<Outcome> path) => XxHash3.HashToUInt64(MemoryMarshal.AsBytes<int>(
        [.. path.Select(step => step.Value == 0 ? -step.Shots : step.Shots + 1_000_003 * (step.Value - 1))]));

    private void ReadCounts(BinaryReader reader)
    {
        foreach ((string outcome, int count) in reader.ReadList(r => (r.ReadString(), r.ReadInt32())))
            Tally.Add(outcome, count);
    }
}
