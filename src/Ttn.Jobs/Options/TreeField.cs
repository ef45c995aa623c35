using System.Text.Json;
using Ttn.Jobs.Fields;

namespace Ttn;

/// <summary>A tree in a job's JSON: a kind's name, nested lists, or a file.</summary>
internal sealed class TreeField : Field<TreeShape>
{
    private static readonly FileField File = new("tree");

    public override void Write(Utf8JsonWriter writer, TreeShape value, JsonSerializerOptions options)
    {
        if (value.File is { } file)
            File.Write(writer, file, options);
        else
            writer.WriteStringValue(value.Kind.ToString().ToLowerInvariant());
    }

    public override TreeShape Read(JsonElement json) => json.ValueKind switch
    {
        JsonValueKind.Array => TreeShape.FromJson(json.GetRawText()),
        JsonValueKind.Object => new TreeShape(TreeKind.File, file: File.Read(json)),
        JsonValueKind.String when json.ValueEquals("auto") => TreeShape.Auto,
        JsonValueKind.String when json.ValueEquals("paper") => TreeShape.Paper(),
        JsonValueKind.String when json.ValueEquals("chain") => TreeShape.Chain,
        _ => throw new FieldException("\"auto\", \"paper\", \"chain\" or nested lists of qubits"),
    };
}
