using Ttn.Jobs.Results;
using Ttn.Numerics.Memory;

namespace Ttn.Cluster.Api;

/// <summary>The largest job that the API takes, which both ends know so that a client need not send it to find out.</summary>
internal static class RequestLimit
{
    public const int Bytes = 64_000_000;

    /// <summary>Above this a client asks before it sends, and the server takes one such body at a time.</summary>
    public const int LargeBytes = 1_000_000;

    public static JobError Exceeded => new(
        JobError.BadInput, $"the job goes over the limit of {ByteSize.Format(Bytes)} for a request", "`ttn run` takes more");
}
