namespace Ttn.Engine.Storage;

/// <summary>The block that opens a saved state. The nodes' records follow it in preorder, and end the file.</summary>
internal sealed record StateHeader(StateIndex Index, Readout Readout)
{
    private static ReadOnlySpan<byte> Magic => "TTN SAVE"u8;

    public static StateHeader Read(Stream stream) => SealedBlock.Read(stream, Magic, reader =>
    {
        var index = StateIndex.Read(reader);
        return new StateHeader(index, Readout.Read(reader, index.WireOf.Length));
    });

    /// <summary>Its length does not depend on the values of the nodes' entries, so it can be written again in place.</summary>
    public void Write(Stream stream) => SealedBlock.Write(stream, Magic, writer =>
    {
        Index.Write(writer);
        Readout.Write(writer);
    });
}
