using Ttn.Jobs.Results;

namespace Ttn.Cluster.Queue;

/// <summary>Where a job is in its life. The last three are final.</summary>
internal enum JobState
{
    Queued,
    Running,
    Done,
    Failed,
    Cancelled,
}

/// <summary>All that is known of a job but its input and its result. The names are those of the API's fields.</summary>
/// <param name="Id">What users call it.</param>
/// <param name="Name">The name of its circuit.</param>
/// <param name="State">Where it is in its life.</param>
/// <param name="Submitted">When it was accepted, in UTC.</param>
/// <param name="Events">What the user should know, a sentence each, oldest first.</param>
/// <param name="Started">When it first ran.</param>
/// <param name="Ended">When its state became final.</param>
/// <param name="Progress">How far it has come, while it runs.</param>
/// <param name="Error">Why it has no result, once it has failed or is cancelled.</param>
internal sealed record JobStatus(
    string Id,
    string Name,
    JobState State,
    DateTime Submitted,
    IReadOnlyList<string> Events,
    DateTime? Started = null,
    DateTime? Ended = null,
    JobProgress? Progress = null,
    JobError? Error = null)
{
    public bool HasEnded() => State >= JobState.Done;
}

/// <summary>The file <c>status.json</c>.</summary>
/// <param name="Version">Of the format.</param>
/// <param name="Status">The job's status, without progress.</param>
/// <param name="Crashes">How often the coordinator died while it ran this job.</param>
internal sealed record StoredStatus(int Version, JobStatus Status, int Crashes);
