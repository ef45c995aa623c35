using System.Text.Encodings.Web;
using System.Text.Json;

namespace Ttn.Engine.Jobs;

/// <summary>A result as the one JSON object of <c>--json</c>. Fields may be added, never renamed or dropped.</summary>
internal static class ResultJson
{
    private const int FlushBytes = 1 << 16;

    /// <summary>Writes UTF-8 on one line, with no line end. Counts are in the order of their keys.</summary>
    public static void Write(JobResult result, Stream stream)
    {
        // The default encoder would turn the + of an observable into \u002B. This one still escapes control characters.
        using var json = new Utf8JsonWriter(stream, new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping });
        json.WriteStartObject();
        json.WriteNumber("qubits", result.Qubits);
        json.WriteNumber("fidelity", result.Fidelity);
        json.WriteNumber("max_bond", result.MaxBond);
        json.WriteNumber("entries", result.Entries);
        json.WriteNumber("peak_entries", result.PeakEntries);
        json.WriteNumber("nodes", result.Nodes);
        json.WriteNumber("seed", result.Seed);
        json.WriteString("backend", result.Backend);
        if (result.Counts is { } counts)
        {
            string[] keys = [.. counts.Keys];
            Array.Sort(keys, StringComparer.Ordinal);
            WriteObject(json, "counts", keys, key => json.WriteNumberValue(counts[key]));
        }

        if (result.Observables is { } observables)
            WriteObject(json, "observables", observables.Keys, key => json.WriteNumberValue(observables[key]));
        if (result.Amplitudes is { } amplitudes)
            WriteObject(json, "amplitudes", amplitudes.Keys, key => WriteComplex(json, amplitudes[key]));
        if (result.Entropies is { } entropies)
            WriteEntropies(json, entropies);
        if (result.Density is { } density)
            WriteDensity(json, density);
        if (result.Overlap is { } overlap)
        {
            json.WritePropertyName("overlap");
            WriteComplex(json, overlap);
        }

        if (result.Convergence is { } trials)
            WriteConvergence(json, trials);
        if (result.Details is { } details)
        {
            json.WritePropertyName("details");
            details.Write(json);
        }

        json.WriteStartArray("notes");
        foreach (string note in result.Notes)
            json.WriteStringValue(note);
        json.WriteEndArray();

        json.WriteStartObject("seconds");
        json.WriteNumber("read", result.Seconds.Read);
        json.WriteNumber("plan", result.Seconds.Plan);
        json.WriteNumber("simulate", result.Seconds.Simulate);
        json.WriteNumber("outputs", result.Seconds.Outputs);
        json.WriteEndObject();
        json.WriteEndObject();
    }

    /// <summary>Reads what <see cref="Write"/> wrote, passing over fields that a later version added.</summary>
    /// <exception cref="JsonException">The text is not a result.</exception>
    public static JobResult Read(Stream stream)
    {
        using var document = JsonDocument.Parse(stream);
        return Read(document.RootElement);
    }

    /// <inheritdoc cref="Read(Stream)"/>
    public static JobResult Read(JsonElement json)
    {
        try
        {
            JsonElement seconds = Field(json, "seconds");
            return new JobResult
            {
                Qubits = Field(json, "qubits").GetInt32(),
                Fidelity = Field(json, "fidelity").GetDouble(),
                MaxBond = Field(json, "max_bond").GetInt32(),
                Entries = Field(json, "entries").GetInt64(),
                PeakEntries = Field(json, "peak_entries").GetInt64(),
                Nodes = Field(json, "nodes").GetInt32(),
                Seed = Field(json, "seed").GetInt64(),
                Backend = ReadString(Field(json, "backend")),
                Counts = ReadObject(json, "counts", value => value.GetInt32()),
                Observables = ReadObject(json, "observables", value => value.GetDouble()),
                Amplitudes = ReadObject(json, "amplitudes", ReadComplex),
                Entropies = json.TryGetProperty("entropies", out JsonElement edges) ? ReadArray(edges, ReadEntropy) : null,
                Density = json.TryGetProperty("density", out JsonElement rows)
                    ? ReadArray(rows, row => ReadArray(row, ReadComplex))
                    : null,
                Overlap = json.TryGetProperty("overlap", out JsonElement overlap) ? ReadComplex(overlap) : null,
                Convergence = json.TryGetProperty("convergence", out JsonElement trials) ? ReadArray(trials, ReadTrial) : null,
                Details = json.TryGetProperty("details", out JsonElement details) ? RunDetails.Read(details) : null,
                Notes = ReadArray(Field(json, "notes"), ReadString),
                Seconds = new PhaseSeconds(
                    Field(seconds, "read").GetDouble(),
                    Field(seconds, "plan").GetDouble(),
                    Field(seconds, "simulate").GetDouble(),
                    Field(seconds, "outputs").GetDouble()),
            };
        }
        catch (Exception error) when (error is InvalidOperationException or FormatException or ArgumentException or KeyNotFoundException)
        {
            throw new JsonException($"This is not a result: {error.Message}", error);
        }
    }

    private static void WriteObject(Utf8JsonWriter json, string name, IEnumerable<string> keys, Action<string> writeValue)
    {
        json.WriteStartObject(name);
        foreach (string key in keys)
        {
            json.WritePropertyName(key);
            writeValue(key);
            FlushWhenFull(json);
        }

        json.WriteEndObject();
    }

    private static void WriteArray(Utf8JsonWriter json, params ReadOnlySpan<double> values)
    {
        json.WriteStartArray();
        foreach (double value in values)
            json.WriteNumberValue(value);
        json.WriteEndArray();
    }

    private static void WriteComplex(Utf8JsonWriter json, Complex value) => WriteArray(json, value.Real, value.Imaginary);

    private static void WriteEntropies(Utf8JsonWriter json, IReadOnlyList<EdgeEntropy> edges)
    {
        json.WriteStartArray("entropies");
        foreach (EdgeEntropy edge in edges)
        {
            json.WriteStartObject();
            json.WriteStartArray("qubits");
            foreach (int qubit in edge.Qubits)
                json.WriteNumberValue(qubit);
            json.WriteEndArray();
            json.WriteNumber("entropy", edge.Entropy);
            json.WritePropertyName("schmidt_values");
            WriteArray(json, edge.SchmidtValues);
            json.WriteEndObject();
            FlushWhenFull(json);
        }

        json.WriteEndArray();
    }

    private static void WriteDensity(Utf8JsonWriter json, IReadOnlyList<Complex[]> rows)
    {
        json.WriteStartArray("density");
        foreach (Complex[] row in rows)
        {
            json.WriteStartArray();
            Array.ForEach(row, entry => WriteComplex(json, entry));
            json.WriteEndArray();
        }

        json.WriteEndArray();
    }

    private static void WriteConvergence(Utf8JsonWriter json, IReadOnlyList<CapTrial> trials)
    {
        json.WriteStartArray("convergence");
        foreach (CapTrial trial in trials)
        {
            json.WriteStartObject();
            json.WriteNumber("max_bond", trial.MaxBond);
            json.WriteNumber("fidelity", trial.Fidelity);
            if (trial.Observables is { } observables)
                WriteObject(json, "observables", observables.Keys, key => json.WriteNumberValue(observables[key]));
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    private static CapTrial ReadTrial(JsonElement json) => new(
        Field(json, "max_bond").GetInt32(), Field(json, "fidelity")
            .GetDouble(), ReadObject(json, "observables", value => value.GetDouble()));

    private static void FlushWhenFull(Utf8JsonWriter json)
    {
        if (json.BytesPending > FlushBytes)
            json.Flush();
    }

    private static JsonElement Field(JsonElement json, string name) =>
        json.TryGetProperty(name, out JsonElement value) ? value : throw new FormatException($"\"{name}\" is missing.");

    private static Dictionary<string, T>? ReadObject<T>(JsonElement json, string name, Func<JsonElement, T> read) =>
        json.TryGetProperty(name, out JsonElement map)
            ? map.EnumerateObject().ToDictionary(pair => pair.Name, pair => read(pair.Value))
            : null;

    private static T[] ReadArray<T>(JsonElement json, Func<JsonElement, T> read) => [.. json.EnumerateArray().Select(read)];

    private static string ReadString(JsonElement json) => json.GetString() ?? throw new FormatException("A text is null.");

    private static Complex ReadComplex(JsonElement json) => json.GetArrayLength() == 2
        ? new Complex(json[0].GetDouble(), json[1].GetDouble())
        : throw new FormatException("An amplitude is not a pair of numbers.");

    private static EdgeEntropy ReadEntropy(JsonElement json) => new(
        ReadArray(Field(json, "qubits"), qubit => qubit.GetInt32()),
        Field(json, "entropy").GetDouble(),
        ReadArray(Field(json, "schmidt_values"), value => value.GetDouble()));
}
