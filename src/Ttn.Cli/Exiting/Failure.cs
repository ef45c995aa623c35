using Ttn.Circuits.Text;
using Ttn.Cli.Printing;
using Ttn.Cluster.Queue;

namespace Ttn.Cli.Exiting;

/// <summary>What an error means to the user: an exit code and a message.</summary>
internal sealed record Failure(ExitCode Code, string Message)
{
    /// <summary>Only <paramref name="verbose"/> adds the stack trace.</summary>
    public static Failure Of(Exception error, bool verbose)
    {
        Failure failure = Of(JobError.Of(error));
        return verbose ? failure with { Message = $"{failure.Message}\n{SafeText.Lines(error.ToString())}" } : failure;
    }

    public static Failure Of(JobError error) => new(
        error.ExitCode is JobError.BadInput or JobError.OutOfMemory ? (ExitCode)error.ExitCode : ExitCode.Failed,
        ErrorReport.Format(new InputException(error.Message, error.Place?.ToSourcePlace(), error.Hint)));
}
