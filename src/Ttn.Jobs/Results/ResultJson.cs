using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace Ttn.Jobs.Results;

/// <summary>A result as the one JSON object of <c>--json</c>.</summary>
internal static partial class ResultJson
{
    /// <summary>The default encoder would escape the + of an observable. This one still escapes control characters.</summary>
    private static readonly ResultFormat Json =
        new(new JsonSerializerOptions(ResultFormat.Default.Options) { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping });

    /// <summary>Builds the serializer's tables, which takes as long as a small run, and so is best done beside one.</summary>
    public static void Prepare() => _ = Json.Result;

    /// <summary>Writes UTF-8 on one line, with no line end.</summary>
    public static void Write(Result result, Stream stream) => JsonSerializer.Serialize(stream, result, Json.Result);

    /// <summary>Passes over fields that a later version added.</summary>
    /// <exception cref="JsonException">The text is not a result.</exception>
    public static Result Read(Stream stream) =>
        JsonSerializer.Deserialize(stream, Json.Result) ?? throw new JsonException("This is not a result.");

    /// <summary>A complex number as its real and its imaginary part.</summary>
    private sealed class Pair : JsonConverter<Complex>
    {
        public override Complex Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            JsonSerializer.Deserialize(ref reader, Json.DoubleArray) is [double real, double imaginary]
                ? new Complex(real, imaginary)
                : throw new JsonException("A complex number is not a pair of numbers.");

        public override void Write(Utf8JsonWriter writer, Complex value, JsonSerializerOptions options)
        {
            writer.WriteStartArray();
            writer.WriteNumberValue(value.Real);
            writer.WriteNumberValue(value.Imaginary);
            writer.WriteEndArray();
        }
    }

    [JsonSourceGenerationOptions(
        PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        GenerationMode = JsonSourceGenerationMode.Metadata,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
        AllowDuplicateProperties = false,
        Converters = [typeof(Pair)])]
    [JsonSerializable(typeof(Result))]
    private sealed partial class ResultFormat : JsonSerializerContext;
}
