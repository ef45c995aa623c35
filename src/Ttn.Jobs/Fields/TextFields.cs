using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using Ttn.Circuits.Text;

namespace Ttn.Jobs.Fields;

internal sealed class TextField() : Field<string>(JsonMetadataServices.StringConverter!)
{
    public override string Read(JsonElement json) => Text(json);
}

internal sealed class TextsField : Field<IReadOnlyList<string>>
{
    public override IReadOnlyList<string> Read(JsonElement json) => json.ValueKind == JsonValueKind.Array
        ? [.. json.EnumerateArray().Select((item, index) => Text(item, $"[{index}]"))]
        : throw new FieldException("a list of strings");

    public override void Write(Utf8JsonWriter writer, IReadOnlyList<string> value, JsonSerializerOptions options)
    {
        writer.WriteStartArray();
        foreach (string text in value)
            writer.WriteStringValue(text);
        writer.WriteEndArray();
    }
}

internal sealed class IncludesField : Field<IReadOnlyDictionary<string, string>>
{
    public override IReadOnlyDictionary<string, string> Read(JsonElement json) => json.ValueKind == JsonValueKind.Object
        ? json.EnumerateObject().ToDictionary(item => item.Name, item => Text(item.Value, $".{item.Name}"))
        : throw new FieldException("an object with the text of each file by its name");

    public override void Write(Utf8JsonWriter writer, IReadOnlyDictionary<string, string> value, JsonSerializerOptions options) =>
        WriteTexts(writer, value);
}

/// <summary>A file's text alone, or its name and its text.</summary>
internal class FileField(string usualName) : Field<NamedText>
{
    private const int LongestName = 4096;

    public override NamedText Read(JsonElement json)
    {
        if (json.ValueKind == JsonValueKind.String)
            return new NamedText(usualName, json.GetString()!);
        if (json.ValueKind != JsonValueKind.Object || json.GetPropertyCount() != 2
            || !json.TryGetProperty("name", out JsonElement name) || !json.TryGetProperty("text", out JsonElement text))
        {
            throw new FieldException("a string, or an object with just \"name\" and \"text\"");
        }

        var file = new NamedText(Text(name, ".name"), Text(text, ".text"));
        return file.Name.Length <= LongestName ? file : throw new FieldException($"at most {LongestName} characters", ".name");
    }

    public override void Write(Utf8JsonWriter writer, NamedText value, JsonSerializerOptions options)
    {
        writer.WriteStartObject();
        writer.WriteString("name", value.Name);
        writer.WriteString("text", value.Text);
        writer.WriteEndObject();
    }
}

internal sealed class SourceField() : FileField("circuit.qasm");
