namespace Ttn.Engine.Storage;

/// <summary>The block that opens a saved state. The nodes' records follow it in preorder, and end the file.</summary>
/// <param name="Index">The tree and its nodes.</param>
/// <param name="Readout">How shots become counts.</param>
/// <param name="MeasuredEarly">The qubits whose final measurement was followed by gates on others.</param>
/// <param name="Fidelity">As it was measured; null if it was not.</param>
internal sealed record StateHeader(StateIndex Index, Readout Readout, int[] MeasuredEarly, double? Fidelity = null)
{
    private const int Version = 2;

    private static ReadOnlySpan<byte> Magic => "TTN SAVE"u8;

    public static StateHeader Read(Stream stream) => SealedBlock.Read(stream, Magic, Version, (reader, version) =>
    {
        var index = StateIndex.Read(reader);
        var readout = Readout.Read(reader, index.WireOf.Length);
        return version == 1
            ? new StateHeader(index, readout, [])
            : new StateHeader(index, readout, reader.ReadArray<int>(), reader.ReadDouble() is >= 0 and var known ? known : null);
    });

    /// <summary>
    /// Its length depends neither on the nodes' entries nor on the fidelity, so it can be written again in place.
    /// </summary>
    public void Write(Stream stream) => SealedBlock.Write(
        stream,
        Magic,
        writer =>
        {
            Index.Write(writer);
            Readout.Write(writer);
            writer.WriteArray(MeasuredEarly);
            writer.Write(Fidelity ?? -1);
        },
        Version);
}
