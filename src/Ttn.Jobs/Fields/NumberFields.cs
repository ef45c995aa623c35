using System.Numerics;
using System.Text.Json;
using System.Text.Json.Serialization;
using static System.Text.Json.Serialization.Metadata.JsonMetadataServices;

namespace Ttn.Jobs.Fields;

internal abstract class WholeField<T>(long least, long most, JsonConverter<T> plain) : Field<T>(plain)
    where T : IBinaryInteger<T>
{
    public override T Read(JsonElement json) =>
        json.ValueKind == JsonValueKind.Number && json.TryGetDecimal(out decimal value) && decimal.IsInteger(value)
            && value >= least && value <= most
            ? T.CreateChecked(value)
            : throw new FieldException($"a whole number from {least} to {most}");
}

internal sealed class CountField() : WholeField<int>(1, int.MaxValue, Int32Converter);

internal sealed class SeedField() : WholeField<long>(0, long.MaxValue, Int64Converter);

internal abstract class RealField(Predicate<double> valid, string need) : Field<double>(DoubleConverter)
{
    public override double Read(JsonElement json) =>
        json.ValueKind == JsonValueKind.Number && json.TryGetDouble(out double value) && valid(value)
            ? value
            : throw new FieldException(need);
}

internal sealed class ShareField() : RealField(value => value is >= 0 and < 1, "a number of at least 0 and under 1");

internal sealed class FidelityField() : RealField(value => value is > 0 and <= 1, "a number over 0 and at most 1");

internal sealed class FlagField() : Field<bool>(BooleanConverter)
{
    public override bool Read(JsonElement json) => json.ValueKind is JsonValueKind.True or JsonValueKind.False
        ? json.GetBoolean()
        : throw new FieldException("true or false");
}
