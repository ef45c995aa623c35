using System.Text.Json;
using System.Text.Json.Serialization;
using Ttn.Circuits.Text;

namespace Ttn.Jobs.Fields;

/// <summary>A field of a job has a wrong value. The serializer adds the field's name, as the exception's path.</summary>
/// <param name="need">What the value should be.</param>
/// <param name="within">The way from the field to that value, such as [3] or .name.</param>
internal sealed class FieldException(string need, string within = "") : JsonException(need)
{
    public InputException Explained => new($"\"{Path?[2..]}{within}\" needs {Message}");
}

/// <summary>A kind of value in a job's JSON, which can say what it needs.</summary>
/// <param name="plain">The serializer's own converter, if that can write it.</param>
internal abstract class Field<T>(JsonConverter<T>? plain = null) : JsonConverter<T>
{
    public sealed override T Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        Read(JsonElement.ParseValue(ref reader));

    public abstract T Read(JsonElement json);

    public override void Write(Utf8JsonWriter writer, T value, JsonSerializerOptions options) =>
        plain!.Write(writer, value, options);

    protected static double Real(JsonElement json) =>
        json.ValueKind == JsonValueKind.Number && json.TryGetDouble(out double value) ? value : double.NaN;

    protected static void WriteTexts(Utf8JsonWriter writer, IReadOnlyDictionary<string, string> texts)
    {
        writer.WriteStartObject();
        foreach ((string name, string text) in texts)
            writer.WriteString(name, text);
        writer.WriteEndObject();
    }

    protected static string Text(JsonElement json, string within = "") =>
        json.ValueKind == JsonValueKind.String ? json.GetString()! : throw new FieldException("a string", within);
}

/// <summary>
/// Says what kind of value an option is in a job's JSON. The options are public, so the serializer's own attributes would also
/// change how users' programs serialize them.
/// </summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class JobFieldAttribute(Type field) : Attribute
{
    public JsonConverter Converter { get; } = (JsonConverter)Activator.CreateInstance(field)!;
}
