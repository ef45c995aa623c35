using System.Numerics;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;

namespace Ttn.Jobs.Fields;

internal abstract class WholeField<T>(long least, long most) : Field<T?>
    where T : struct, IBinaryInteger<T>
{
    public override T? Read(JsonElement json) =>
        json.ValueKind == JsonValueKind.Number && json.TryGetDecimal(out decimal value) && decimal.IsInteger(value)
            && value >= least && value <= most
            ? T.CreateChecked(value)
            : throw new FieldException($"a whole number from {least} to {most}");

    public override void Write(Utf8JsonWriter writer, T? value, JsonSerializerOptions options) =>
        writer.WriteNumberValue(long.CreateChecked(value!.Value));
}

internal sealed class CountField() : WholeField<int>(1, int.MaxValue);

internal sealed class SeedField() : WholeField<long>(0, long.MaxValue);

internal sealed class ShareField() : Field<double>(JsonMetadataServices.DoubleConverter)
{
    public override double Read(JsonElement json) =>
        Real(json) is >= 0 and < 1 and var share ? share : throw new FieldException("a number of at least 0 and under 1");
}

internal sealed class FidelityField : Field<double?>
{
    public override double? Read(JsonElement json) =>
        Real(json) is > 0 and <= 1 and var fidelity ? fidelity : throw new FieldException("a number over 0 and at most 1");

    public override void Write(Utf8JsonWriter writer, double? value, JsonSerializerOptions options) =>
        writer.WriteNumberValue(value!.Value);
}

internal sealed class TimeField : Field<TimeSpan?>
{
    public const string Range = "from a millisecond to 30 days";

    public static bool Allows(double seconds) => seconds is >= 1e-3 and <= 30 * 86400;

    public override TimeSpan? Read(JsonElement json) => Real(json) is double seconds && Allows(seconds)
        ? TimeSpan.FromSeconds(seconds)
        : throw new FieldException($"a number of seconds, {Range}");

    public override void Write(Utf8JsonWriter writer, TimeSpan? value, JsonSerializerOptions options) =>
        writer.WriteNumberValue(value!.Value.TotalSeconds);
}

internal sealed class QubitsField : Field<IReadOnlyList<int>>
{
    public override IReadOnlyList<int> Read(JsonElement json) => json.ValueKind == JsonValueKind.Array
        ? [.. json.EnumerateArray().Select(ReadQubit)]
        : throw new FieldException("a list of qubits");

    public override void Write(Utf8JsonWriter writer, IReadOnlyList<int> value, JsonSerializerOptions options)
    {
        writer.WriteStartArray();
        foreach (int qubit in value)
            writer.WriteNumberValue(qubit);
        writer.WriteEndArray();
    }

    private static int ReadQubit(JsonElement json, int index) =>
        json.ValueKind == JsonValueKind.Number && json.TryGetInt32(out int qubit)
            ? qubit
            : throw new FieldException("a qubit's number", $"[{index}]");
}

internal sealed class FlagField() : Field<bool>(JsonMetadataServices.BooleanConverter)
{
    public override bool Read(JsonElement json) => json.ValueKind is JsonValueKind.True or JsonValueKind.False
        ? json.GetBoolean()
        : throw new FieldException("true or false");
}
