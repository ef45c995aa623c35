using Ttn.Engine.Hosting;
using Ttn.Engine.Storage;
using Ttn.Jobs.Batching;
using Ttn.Jobs.Requests;
using Ttn.Jobs.Running;

namespace Ttn.Jobs.Answering;

/// <summary>An errand as it goes to a worker: its kind, its request, which is compiled there, and its own fields.</summary>
internal static class Errands
{
    public static void WriteHead(BinaryWriter writer, Request request, bool isOfRows)
    {
        using var json = new MemoryStream();
        RequestJson.Write(request, json);
        writer.Write(isOfRows);
        writer.WriteArray(json.ToArray());
    }

    public static IErrand Read(BinaryReader reader, INodeHost host, CancellationToken cancellation)
    {
        (bool isOfRows, Request request) = (reader.ReadBoolean(), RequestJson.Read(new MemoryStream(reader.ReadArray<byte>())));
        return isOfRows
            ? RowErrand.Read(reader, request, host)
            : ShotErrand.Read(reader, new Job(request, host, new JobContext(), cancellation));
    }
}
