using System.Text.Encodings.Web;
using System.Text.Json;
using Ttn.Circuits.Text;

namespace Ttn.Engine.Jobs;

/// <summary>A job as it is submitted and stored. An unknown field is refused: it might have changed the result.</summary>
internal static class JobJson
{
    private const int Version = 1;
    private const int LongestName = 4096;

    private static readonly string[] Fields =
    [
        "version", "source", "includes", "shots", "seed", "observables", "amplitudes", "statevector", "entropy", "save", "report",
        "initial", "max_bond", "cutoff", "min_fidelity", "tree", "clusters", "inputs",
    ];

    public static void Write(Job job, Stream stream)
    {
        using var json = new Utf8JsonWriter(stream, new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping });
        json.WriteStartObject();
        json.WriteNumber("version", Version);
        WriteFile(json, "source", job.Source);
        json.WriteStartObject("includes");
        foreach ((string name, string text) in job.Includes)
            json.WriteString(name, text);
        json.WriteEndObject();
        if (job.Inputs.Count > 0)
        {
            json.WriteStartObject("inputs");
            foreach ((string name, string value) in job.Inputs)
                json.WriteString(name, value);
            json.WriteEndObject();
        }

        WriteCount(json, "shots", job.Shots);
        json.WriteNumber("seed", job.Seed);
        WriteTexts(json, "observables", job.Observables);
        WriteTexts(json, "amplitudes", job.Amplitudes);
        json.WriteBoolean("statevector", job.StateVector);
        json.WriteBoolean("entropy", job.Entropy);
        json.WriteBoolean("save", job.Save);
        json.WriteBoolean("report", job.Report);
        json.WriteString("initial", job.Initial);
        WriteCount(json, "max_bond", job.MaxBond);
        json.WriteNumber("cutoff", job.Cutoff);
        if (job.MinFidelity is { } fidelity)
            json.WriteNumber("min_fidelity", fidelity);
        if (job.TreeFile is { } tree)
            WriteFile(json, "tree", tree);
        else
            json.WriteString("tree", job.Tree.ToString().ToLowerInvariant());
        WriteCount(json, "clusters", job.Clusters);
        json.WriteEndObject();
    }

    /// <summary>Only the source is required, and null counts as absent. A job without a seed is given a random one.</summary>
    /// <exception cref="InputException">The text is not a job.</exception>
    public static Job Read(Stream stream)
    {
        try
        {
            using var document = JsonDocument.Parse(stream, new() { AllowDuplicateProperties = false });
            return Read(document.RootElement);
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            throw new InputException($"the job is not valid JSON: {error.Message}");
        }
    }

    private static Job Read(JsonElement json)
    {
        if (json.ValueKind != JsonValueKind.Object)
            throw new InputException("a job is a JSON object", hint: """the least is {"source": "OPENQASM 2.0; ..."}""");
        Dictionary<string, JsonElement> given = json.EnumerateObject().ToDictionary(field => field.Name, field => field.Value);
        T? Get<T>(string name, Func<string, JsonElement, T> read) =>
            given.TryGetValue(name, out JsonElement value) && value.ValueKind != JsonValueKind.Null ? read(name, value) : default;

        if (Get("version", Count) is int version and not Version)
            throw new InputException($"the job has \"version\" {version}, and this ttn reads version {Version}");
        if (given.Keys.Except(Fields).FirstOrDefault() is { } unknown)
        {
            throw new InputException(
                $"unknown field {PastedText.Quote(unknown)}",
                hint: Spelling.Suggestion(unknown, Fields) ?? $"the fields are {string.Join(", ", Fields)}");
        }

        (TreeKind kind, NamedText? treeFile) = Get("tree", Tree);
        var job = new Job
        {
            Source = Get("source", (name, value) => File(name, value, "circuit.qasm"))
                ?? throw new InputException("the job needs \"source\", the text of an OpenQASM program"),
            Includes = Get("includes", Includes) ?? [],
            Inputs = Get("inputs", Inputs) ?? [],
            Shots = Get("shots", Count),
            Seed = Get("seed", (name, value) => Whole(name, value, 0, long.MaxValue)) ?? Random.Shared.Next(),
            Observables = Get("observables", Texts) ?? [],
            Amplitudes = Get("amplitudes", Texts) ?? [],
            StateVector = Get("statevector", Flag),
            Entropy = Get("entropy", Flag),
            Save = Get("save", Flag),
            Report = Get("report", Flag),
            Initial = Get("initial", Text),
            MaxBond = Get("max_bond", Count),
            Cutoff = Get("cutoff", Share) ?? Job.DefaultCutoff,
            MinFidelity = Get("min_fidelity", Fidelity),
            Tree = kind,
            TreeFile = treeFile,
            Clusters = Get("clusters", Count),
        };
        return job.Clusters is null || kind == TreeKind.Paper
            ? job
            : throw new InputException("\"clusters\" applies to the paper's tree only", hint: "add \"tree\": \"paper\"");
    }

    private static InputException Needs(string name, string what) => new($"\"{name}\" needs {what}");

    private static long? Whole(string name, JsonElement json, long least, long most) =>
        json.ValueKind == JsonValueKind.Number && json.TryGetDecimal(out decimal value) && decimal.IsInteger(value)
            && value >= least && value <= most
            ? (long)value
            : throw Needs(name, $"a whole number from {least} to {most}");

    private static int? Count(string name, JsonElement json) => (int?)Whole(name, json, 1, int.MaxValue);

    private static double? Share(string name, JsonElement json) =>
        json.ValueKind == JsonValueKind.Number && json.TryGetDouble(out double value) && value is >= 0 and < 1
            ? value
            : throw Needs(name, "a number of at least 0 and under 1");

    private static double? Fidelity(string name, JsonElement json) =>
        json.ValueKind == JsonValueKind.Number && json.TryGetDouble(out double value) && value is > 0 and <= 1
            ? value
            : throw Needs(name, "a number over 0 and at most 1");

    private static bool Flag(string name, JsonElement json) =>
        json.ValueKind is JsonValueKind.True or JsonValueKind.False ? json.GetBoolean() : throw Needs(name, "true or false");

    private static string Text(string name, JsonElement json) =>
        json.ValueKind == JsonValueKind.String ? json.GetString()! : throw Needs(name, "a string");

    private static string[] Texts(string name, JsonElement json) => json.ValueKind == JsonValueKind.Array
        ? [.. json.EnumerateArray().Select((item, index) => Text($"{name}[{index}]", item))]
        : throw Needs(name, "a list of strings");

    private static Dictionary<string, string> Includes(string name, JsonElement json) => json.ValueKind == JsonValueKind.Object
        ? json.EnumerateObject().ToDictionary(file => file.Name, file => Text($"{name}.{file.Name}", file.Value))
        : throw Needs(name, "an object with the text of each file by its name");

    private static Dictionary<string, string> Inputs(string name, JsonElement json) => json.ValueKind == JsonValueKind.Object
        ? json.EnumerateObject().ToDictionary(input => input.Name, input => input.Value.ValueKind switch
        {
            JsonValueKind.String => input.Value.GetString()!,
            JsonValueKind.Number or JsonValueKind.True or JsonValueKind.False => input.Value.GetRawText(),
            _ => throw Needs($"{name}.{input.Name}", "a number, true, false or a string"),
        })
        : throw Needs(name, "an object with the value of each input by its name");

    private static NamedText File(string name, JsonElement json, string defaultName)
    {
        if (json.ValueKind == JsonValueKind.String)
            return new NamedText(defaultName, json.GetString()!);
        if (json.ValueKind != JsonValueKind.Object || json.GetPropertyCount() != 2
            || !json.TryGetProperty("name", out JsonElement title) || !json.TryGetProperty("text", out JsonElement text))
        {
            throw Needs(name, "a string, or an object with just \"name\" and \"text\"");
        }

        var file = new NamedText(Text($"{name}.name", title), Text($"{name}.text", text));
        return file.Name.Length <= LongestName ? file : throw Needs($"{name}.name", $"at most {LongestName} characters");
    }

    private static (TreeKind, NamedText?) Tree(string name, JsonElement json) => json.ValueKind switch
    {
        JsonValueKind.Array => (TreeKind.File, new NamedText(name, json.GetRawText())),
        JsonValueKind.Object => (TreeKind.File, File(name, json, name)),
        JsonValueKind.String when json.ValueEquals("auto") => (TreeKind.Auto, null),
        JsonValueKind.String when json.ValueEquals("paper") => (TreeKind.Paper, null),
        JsonValueKind.String when json.ValueEquals("chain") => (TreeKind.Chain, null),
        _ => throw Needs(name, "\"auto\", \"paper\", \"chain\" or nested lists of qubits"),
    };

    private static void WriteCount(Utf8JsonWriter json, string name, int? count)
    {
        if (count is { } value)
            json.WriteNumber(name, value);
    }

    private static void WriteFile(Utf8JsonWriter json, string name, NamedText file)
    {
        json.WriteStartObject(name);
        json.WriteString("name", file.Name);
        json.WriteString("text", file.Text);
        json.WriteEndObject();
    }

    private static void WriteTexts(Utf8JsonWriter json, string name, IEnumerable<string> texts)
    {
        json.WriteStartArray(name);
        foreach (string text in texts)
            json.WriteStringValue(text);
        json.WriteEndArray();
    }
}
