using Ttn.Jobs.Results;

namespace Ttn.Cluster.Api;

/// <summary>Ends a request with an HTTP status and an error.</summary>
internal sealed class RefusalException(int status, JobError error) : Exception(error.Message)
{
    public RefusalException(int status, int exitCode, string message, string? hint = null)
        : this(status, new JobError(exitCode, message, hint))
    {
    }

    public int Status { get; } = status;

    public JobError Error { get; } = error;
}
