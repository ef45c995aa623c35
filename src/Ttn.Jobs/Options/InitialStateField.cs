using System.Text.Json;
using Ttn.Circuits.Text;
using Ttn.Engine.Origins;
using Ttn.Jobs.Fields;

namespace Ttn;

/// <summary>The bytes of the file, in base64.</summary>
internal sealed class InitialStateField : Field<InitialState>
{
    /// <summary>What fits a request to a coordinator, beside a circuit.</summary>
    private static readonly Limit Sent = new(45_000_000, "bytes that can be sent to a cluster");

    public override InitialState Read(JsonElement json) =>
        json.ValueKind == JsonValueKind.String && json.TryGetBytesFromBase64(out byte[]? file)
            ? InitialState.Of("initial_state", file)
            : throw new FieldException("a .npy vector or a saved state, in base64");

    public override void Write(Utf8JsonWriter writer, InitialState value, JsonSerializerOptions options) =>
        writer.WriteBase64StringValue(Origin.Reading(value.Name, value.Open, stream =>
        {
            byte[] file = stream.Length <= Sent.Most ? new byte[stream.Length] : throw Sent.Exceeded(value.Name);
            stream.ReadExactly(file);
            return file;
        }));
}
