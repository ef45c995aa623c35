using Ttn.Engine.Runs;
using Ttn.Engine.Storage;

namespace Ttn.Jobs.Answering;

/// <summary>What the ledgers of several walks on one tree come to.</summary>
/// <param name="Entries">Of the last branch.</param>
/// <param name="Loss">Of the last branch.</param>
/// <param name="PeakBond">The largest of any.</param>
/// <param name="Capped">Whether the cap has cut any.</param>
/// <param name="PeakEntries">The most that each node has held.</param>
internal sealed record StateSizes(long Entries, double Loss, int PeakBond, bool Capped, long[] PeakEntries)
{
    public static readonly StateSizes None = new(0, 0, 1, false, []);

    public static StateSizes Of(Ledger ledger) =>
        new(ledger.Entries, ledger.Loss, ledger.PeakBond, ledger.Capped, ledger.PeakEntriesByNode());

    public static StateSizes Read(BinaryReader reader) =>
        new(reader.ReadInt64(), reader.ReadDouble(), reader.ReadInt32(), reader.ReadBoolean(), reader.ReadArray<long>());

    public StateSizes Then(StateSizes later) => later with
    {
        PeakBond = Math.Max(PeakBond, later.PeakBond),
        Capped = Capped || later.Capped,
        PeakEntries = [.. later.PeakEntries.Select((entries, node) => Math.Max(entries, PeakEntries.ElementAtOrDefault(node)))],
    };

    public void Write(BinaryWriter writer)
    {
        writer.Write(Entries);
        writer.Write(Loss);
        writer.Write(PeakBond);
        writer.Write(Capped);
        writer.WriteArray(PeakEntries);
    }
}
