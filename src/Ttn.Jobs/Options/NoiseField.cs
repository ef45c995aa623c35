using System.Text.Json;
using Ttn.Jobs.Fields;

namespace Ttn;

/// <summary>A noise model in a job's JSON: the model itself, or a file of it.</summary>
internal sealed class NoiseField : Field<NoiseModel>
{
    private static readonly FileField File = new("noise");

    public override void Write(Utf8JsonWriter writer, NoiseModel value, JsonSerializerOptions options) =>
        File.Write(writer, value.File, options);

    public override NoiseModel Read(JsonElement json) =>
        json.ValueKind != JsonValueKind.Object ? throw new FieldException("an object: Aer's noise model, or the short form")
        : json.TryGetProperty("text", out _) ? NoiseModel.Of(File.Read(json))
        : NoiseModel.FromJson(json.GetRawText());
}
