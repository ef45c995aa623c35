using System.Buffers;
using System.Runtime.InteropServices;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using Ttn.Circuits.Text;
using Ttn.Jobs.Fields;

namespace Ttn.Jobs.Requests;

/// <summary>
/// A request as it is submitted and stored: one object with its own fields and those of its options. An unknown field is refused,
/// since it might have changed the result.
/// </summary>
internal static partial class RequestJson
{
    private const int Version = 1;

    /// <summary>A chain of nested lists is as deep as it is long.</summary>
    private const int Deepest = 1000;

    private static readonly RequestFormat Json =
        new(new JsonSerializerOptions(RequestFormat.Default.Options) { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping });

    private static readonly JsonTypeInfo<RunOptions> Options = (JsonTypeInfo<RunOptions>)new JsonSerializerOptions(Json.Options)
    {
        TypeInfoResolver = Json.WithAddedModifier(AsFields),
    }.GetTypeInfo(typeof(RunOptions));

    private static readonly JsonElement Defaults = JsonSerializer.SerializeToElement(new RunOptions(), Options);

    private static readonly string[] OptionNames = [.. Options.Properties
        .Where(field => field.Get is not null)
        .OrderBy(field => field.DeclaringType == typeof(RunOptions))
        .Select(field => field.Name)];

    private static readonly string[] Names =
        ["version", "source", "includes", .. OptionNames, "clusters", "save", "report", "details", "inputs"];

    /// <summary>The public options that do not have their default, as JSON.</summary>
    public static IEnumerable<JsonProperty> Given(RunOptions options) =>
        JsonSerializer.SerializeToElement(options, Options).EnumerateObject().Where(
            field => !Defaults.TryGetProperty(field.Name, out JsonElement usual) || !JsonElement.DeepEquals(usual, field.Value));

    public static void Write(Request request, Stream stream)
    {
        using var json = new Utf8JsonWriter(stream);
        json.WriteStartObject();
        RunOptions options = request.Options;
        bool? details = options is { Details: true, Report: false } ? true : null;
        var rest = new Rest(Version, options.Clusters, options.Save, options.Report, details);
        JsonElement[] parts =
            [JsonSerializer.SerializeToElement(rest, Json.Rest), JsonSerializer.SerializeToElement(request, Json.Request)];
        Copy(parts.SelectMany(part => part.EnumerateObject()).Concat(Given(options)), json);
    }

    /// <summary>Only the source is required, and null counts as absent.</summary>
    /// <exception cref="InputException">The text is not a request.</exception>
    public static Request Read(Stream stream) => Explaining(() =>
    {
        using var document = JsonDocument.Parse(stream, new() { AllowDuplicateProperties = false, MaxDepth = Deepest });
        return ReadFields(document.RootElement);
    });

    /// <inheritdoc cref="Read(Stream)"/>
    public static Request Read(JsonElement json) => Explaining(() => ReadFields(json));

    private static Request Explaining(Func<Request> read)
    {
        try
        {
            return read();
        }
        catch (FieldException error)
        {
            throw error.Explained;
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            throw new InputException(
                $"the job is not valid JSON: {(error.InnerException as InvalidOperationException ?? error).Message}");
        }
    }

    private static Request ReadFields(JsonElement json)
    {
        if (json.ValueKind != JsonValueKind.Object)
            throw new InputException("a job is a JSON object", hint: """the least is {"source": "OPENQASM 2.0; ..."}""");
        Rest rest = json.Deserialize(Json.Rest)!;
        if (rest.Version is int version and not Version)
            throw new InputException($"the job has \"version\" {version}, and this ttn reads version {Version}");
        if (json.EnumerateObject().Select(field => field.Name).Except(Names).FirstOrDefault() is { } unknown)
        {
            throw new InputException(
                $"unknown field {PastedText.Quote(unknown)}",
                hint: Spelling.Suggestion(unknown, Names) ?? $"the fields are {string.Join(", ", Names)}");
        }

        Request request = json.Deserialize(Json.Request) is { Source: not null } read
            ? read with { Options = ReadOptions(json) }
            : throw new InputException("the job needs \"source\", the text of an OpenQASM program");
        return rest.Clusters is null || request.Options.Tree.Kind == TreeKind.Paper
            ? request.With(read => read with
            {
                Clusters = rest.Clusters,
                Save = rest.Save == true,
                Report = rest.Report == true,
                Details = rest.Details == true,
            })
            : throw new InputException("\"clusters\" applies to the paper's tree only", hint: "add \"tree\": \"paper\"");
    }

    /// <summary>The generated reader passes zero or null for an absent field, so the defaults are filled in first.</summary>
    private static RunOptions ReadOptions(JsonElement request)
    {
        IEnumerable<JsonProperty> given = request.EnumerateObject()
            .Where(field => field.Value.ValueKind != JsonValueKind.Null && OptionNames.Contains(field.Name));
        var filled = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(filled))
        {
            json.WriteStartObject();
            Copy(given.UnionBy(Defaults.EnumerateObject(), field => field.Name), json);
        }

        return JsonSerializer.Deserialize(filled.WrittenSpan, Options)!;
    }

    /// <summary>Ends an object with these fields, as they were written.</summary>
    private static void Copy(IEnumerable<JsonProperty> fields, Utf8JsonWriter json)
    {
        foreach (JsonProperty field in fields)
        {
            json.WritePropertyName(field.Name);
            json.WriteRawValue(JsonMarshal.GetRawUtf8Value(field.Value), skipInputValidation: true);
        }

        json.WriteEndObject();
    }

    private static void AsFields(JsonTypeInfo type)
    {
        foreach (JsonPropertyInfo field in type.Properties)
        {
            if (field.AttributeProvider!.GetCustomAttributes(typeof(JobFieldAttribute), false) is [JobFieldAttribute kind])
                field.CustomConverter = kind.Converter;
            field.Name = field.Name == "state_vector" ? "statevector" : field.Name;
            // A path belongs to the machine that made the request, and rows are the request's own field.
            field.Get = field.Name is "save_to" or "inputs" ? null : field.Get;
        }
    }

    /// <summary>The fields that are no public option.</summary>
    private sealed record Rest(
        [property: JsonConverter(typeof(CountField))] int? Version,
        [property: JsonConverter(typeof(CountField))] int? Clusters,
        bool? Save,
        bool? Report,
        bool? Details);

    [JsonSourceGenerationOptions(
        PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        MaxDepth = Deepest,
        GenerationMode = JsonSourceGenerationMode.Metadata,
        Converters = [typeof(FlagField), typeof(TextField), typeof(TextsField)])]
    [JsonSerializable(typeof(Rest))]
    [JsonSerializable(typeof(Request))]
    [JsonSerializable(typeof(RunOptions))]
    private sealed partial class RequestFormat : JsonSerializerContext;
}
