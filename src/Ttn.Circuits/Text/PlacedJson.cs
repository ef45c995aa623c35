using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;

namespace Ttn.Circuits.Text;

/// <summary>A user's JSON file, in which any value can be blamed by its line, its column and the way to it.</summary>
internal sealed class PlacedJson : IDisposable
{
    private readonly SourceText source;
    private readonly byte[] bytes;
    private readonly JsonDocument document;

    /// <exception cref="InputException">The text is not JSON.</exception>
    public PlacedJson(NamedText file, string hint)
    {
        source = new SourceText(file.Name, PastedText.Tidy(file.Text));
        bytes = Encoding.UTF8.GetBytes(source.Text);
        try
        {
            document = JsonDocument.Parse(bytes, new() { AllowDuplicateProperties = false });
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            int start = 0;
            for (long line = 0; line < (error as JsonException)?.LineNumber; line++)
                start = Array.IndexOf(bytes, (byte)'\n', start) + 1;
            Position at = PositionAt(start + (int)((error as JsonException)?.BytePositionInLine ?? 0));
            throw at.Error($"this is not valid JSON: {error.Message.Split(" LineNumber:")[0].TrimEnd('.')}", hint);
        }
    }

    public JsonElement Root => document.RootElement;

    public Position PositionOf(JsonElement value) => PositionAt(OffsetOf(value));

    public InputException Error(JsonElement value, string problem, string? hint = null) =>
        PositionOf(value).Error(
            WayTo(Root, OffsetOf(value)).TrimStart('.') is { Length: > 0 } way ? $"{way}: {problem}" : problem, hint);

    /// <summary>Null if it is absent, or null.</summary>
    public JsonElement? Optional(JsonElement owner, string name) =>
        owner.ValueKind != JsonValueKind.Object ? throw Error(owner, "this must be an object")
        : owner.TryGetProperty(name, out JsonElement value) && value.ValueKind != JsonValueKind.Null ? value
        : null;

    public JsonElement Field(JsonElement owner, string name) =>
        Optional(owner, name) ?? throw Error(owner, $"\"{name}\" is missing");

    /// <summary>An unknown field might have changed the result.</summary>
    public void RefuseOthers(JsonElement owner, string[] known)
    {
        if (owner.ValueKind != JsonValueKind.Object)
            throw Error(owner, "this must be an object");
        foreach (JsonProperty field in owner.EnumerateObject())
        {
            if (!Array.Exists(known, field.NameEquals))
            {
                throw Error(
                    field.Value, "unknown field",
                    Spelling.Suggestion(NameOf(field), known) ?? $"the fields here are {string.Join(", ", known)}");
            }
        }
    }

    public T[] List<T>(JsonElement list, Func<JsonElement, T> read) =>
        list.ValueKind == JsonValueKind.Array
            ? [.. list.EnumerateArray().Select(read)]
            : throw Error(list, "this must be a list");

    public double Number(JsonElement value) =>
        value.ValueKind == JsonValueKind.Number && value.TryGetDouble(out double number) && double.IsFinite(number)
            ? number
            : throw Error(value, "this must be a number");

    public string Text(JsonElement value)
    {
        try
        {
            return value.GetString() ?? throw new InvalidOperationException();
        }
        catch (InvalidOperationException)
        {
            throw Error(value, "this must be a string");
        }
    }

    public void Dispose() => document.Dispose();

    /// <summary>As written, since an escape may spell half a character.</summary>
    private static string NameOf(JsonProperty field) => PastedText.Quote(
        Encoding.UTF8.GetString(JsonMarshal.GetRawUtf8PropertyName(field)))[1..^1];

    private Position PositionAt(int offset) =>
        new(source, bytes.Length == source.Text.Length ? offset : Encoding.UTF8.GetCharCount(bytes, 0, offset));

    private int OffsetOf(JsonElement value) => bytes.AsSpan().Overlaps(JsonMarshal.GetRawUtf8Value(value), out int at) ? at : 0;

    private string WayTo(JsonElement from, int offset)
    {
        if (OffsetOf(from) == offset)
            return "";
        (string step, JsonElement next) = (from.ValueKind == JsonValueKind.Array
            ? from.EnumerateArray().Select((item, index) => ($"[{index}]", item))
            : from.EnumerateObject().Select(field => ($".{NameOf(field)}", field.Value)))
            .Last(inner => OffsetOf(inner.Item2) <= offset);
        return step + WayTo(next, offset);
    }
}
