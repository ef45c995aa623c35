using System.Text.Json;
using System.Text.Json.Serialization;
using Ttn.Jobs.Results;

namespace Ttn.Cluster.Queue;

/// <summary>The workers, and the jobs that are unfinished or ended lately, oldest first.</summary>
internal sealed record ClusterStatus(IReadOnlyList<WorkerStatus> Workers, IReadOnlyList<JobStatus> Jobs);

/// <summary>The answer that lists jobs.</summary>
internal sealed record JobList(IReadOnlyList<JobStatus> Jobs);

/// <summary>The body of every refusal.</summary>
internal sealed record ErrorAnswer(JobError Error);

/// <summary>The answer of a coordinator that is up.</summary>
internal sealed record HealthAnswer(string Status);

/// <summary>Readers and writers generated at compile time. Renaming a property of these types breaks users.</summary>
[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true,
    Converters = [typeof(LowerCaseNames<JobState>), typeof(LowerCaseNames<JobPhase>)])]
[JsonSerializable(typeof(StoredStatus))]
[JsonSerializable(typeof(ClusterStatus))]
[JsonSerializable(typeof(JobList))]
[JsonSerializable(typeof(RunDetails))]
[JsonSerializable(typeof(ErrorAnswer))]
[JsonSerializable(typeof(HealthAnswer))]
internal sealed partial class StatusJson : JsonSerializerContext;

/// <summary>Writes an enum's members by name, in lower case.</summary>
internal sealed class LowerCaseNames<T>() : JsonStringEnumConverter<T>(JsonNamingPolicy.SnakeCaseLower, allowIntegerValues: false)
    where T : struct, Enum;
