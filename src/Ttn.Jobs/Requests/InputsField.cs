using System.Text.Json;
using Ttn.Jobs.Fields;

using Values = System.Collections.Generic.IReadOnlyDictionary<string, string>;

namespace Ttn.Jobs.Requests;

/// <summary>One row of a sweep.</summary>
/// <param name="Values">The value of each <c>input</c> of the program, as typed.</param>
/// <param name="Place">Where in a file it stands, if it comes from one.</param>
internal sealed record InputRow(Values Values, string? Place = null);

/// <summary>The inputs of one run, or the rows of a sweep.</summary>
internal sealed record GivenInputs(Values Values, IReadOnlyList<InputRow>? Rows);

/// <summary>An object with the value of each input, or a list of such objects.</summary>
internal sealed class InputsField : Field<GivenInputs>
{
    private const string Need = "an object with the value of each input by its name";

    public override GivenInputs Read(JsonElement json) => json.ValueKind == JsonValueKind.Array
        ? new(new Dictionary<string, string>(),
            [.. json.EnumerateArray().Select((row, k) => new InputRow(ReadValues(row, $"[{k}]")))])
        : new(ReadValues(json, ""), null);

    public override void Write(Utf8JsonWriter writer, GivenInputs value, JsonSerializerOptions options)
    {
        if (value.Rows is null)
        {
            WriteTexts(writer, value.Values);
            return;
        }

        writer.WriteStartArray();
        foreach (InputRow row in value.Rows)
            WriteTexts(writer, row.Values);
        writer.WriteEndArray();
    }

    private static Dictionary<string, string> ReadValues(JsonElement json, string within)
    {
        if (json.ValueKind != JsonValueKind.Object)
            throw new FieldException(within == "" ? $"{Need}, or a list of such objects" : Need, within);
        Dictionary<string, string> values = new(json.GetPropertyCount());
        foreach (JsonProperty input in json.EnumerateObject())
        {
            values[input.Name] = input.Value.ValueKind switch
            {
                JsonValueKind.String => input.Value.GetString()!,
                JsonValueKind.Number or JsonValueKind.True or JsonValueKind.False => input.Value.GetRawText(),
                _ => throw new FieldException("a number, true, false or a string", $"{within}.{input.Name}"),
            };
        }

        return values;
    }
}
