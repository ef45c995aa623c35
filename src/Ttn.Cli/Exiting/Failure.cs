using Ttn.Circuits.Text;
using Ttn.Cli.Printing;
using Ttn.Engine.Jobs;
using Ttn.Numerics.Memory;

namespace Ttn.Cli.Exiting;

/// <summary>What an exception means to the user: an exit code and a message.</summary>
internal sealed record Failure(ExitCode Code, string Message)
{
    /// <summary>Only <paramref name="verbose"/> adds the stack trace.</summary>
    public static Failure Of(Exception error, bool verbose)
    {
        Failure failure = error switch
        {
            InputException input => new(ExitCode.BadInput, ErrorReport.Format(input)),
            MemoryBudgetException => new(ExitCode.OutOfMemory, ErrorReport.Format(error.Message)),
            OutOfMemoryException => new(
                ExitCode.OutOfMemory, ErrorReport.Format("out of memory", "lower --max-bond, or ask for fewer --shots")),
            JobFailedException or IOException => new(ExitCode.Failed, ErrorReport.Format(error.Message)),
            _ => new(
                ExitCode.Failed,
                ErrorReport.Format($"internal error: {error.Message}", "this is a bug in ttn; --verbose shows where")),
        };
        return verbose ? failure with { Message = $"{failure.Message}\n{SafeText.Lines(error.ToString())}" } : failure;
    }
}
