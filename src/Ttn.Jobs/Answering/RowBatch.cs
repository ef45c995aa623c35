using System.IO.Hashing;
using System.Text.Json;
using Ttn.Engine.Storage;
using Ttn.Jobs.Batching;
using Ttn.Jobs.Requests;
using Ttn.Jobs.Results;
using Ttn.Jobs.Running;

namespace Ttn.Jobs.Answering;

/// <summary>The results of consecutive rows of a sweep, each as its JSON.</summary>
internal record RowBatch(IReadOnlyList<Result> Rows) : IBatch
{
    public static RowBatch Read(BinaryReader reader)
    {
        try
        {
            return new(reader.ReadList(r => ResultJson.Read(new MemoryStream(r.ReadArray<byte>()))));
        }
        catch (JsonException error)
        {
            throw new InvalidDataException("it holds a row that is no result", error);
        }
    }

    public void Write(BinaryWriter writer) => writer.WriteList(Rows, (w, row) =>
    {
        using var json = new MemoryStream();
        ResultJson.Write(row, json);
        w.WriteArray(json.ToArray());
    });
}

/// <summary>The checkpoint of a sweep: its rows from the first on, and the trees that they share.</summary>
internal sealed record StoredRows(SharedPlans Plans, IReadOnlyList<Result> Rows) : RowBatch(Rows)
{
    private static ReadOnlySpan<byte> Magic => "TTN ROWS"u8;

    /// <summary>Null if it is of another request.</summary>
    public static StoredRows? Load(Stream stream, Request request)
    {
        (ulong digest, StoredRows rows) = SealedBlock.Read(
            stream, Magic, reader => (reader.ReadUInt64(), new StoredRows(SharedPlans.Read(reader), Read(reader).Rows)));
        return digest == Digest(request) ? rows : null;
    }

    public void Store(Stream stream, Request request) => SealedBlock.Write(stream, Magic, writer =>
    {
        writer.Write(Digest(request));
        Plans.Write(writer);
        Write(writer);
    });

    /// <summary>The initial state may be large, and counts in the name of the file.</summary>
    private static ulong Digest(Request request)
    {
        using var json = new MemoryStream();
        RequestJson.Write(request.With(options => options with { InitialState = null }), json);
        return XxHash3.HashToUInt64(json.ToArray());
    }
}
