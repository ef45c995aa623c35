using System.Globalization;
using Ttn.Jobs.Results;

namespace Ttn;

/// <summary>
/// Every call into the layers passes through here. They run as in the command, with the invariant culture and none of the
/// caller's synchronization context, and what they throw comes out as a <see cref="TtnException"/>.
/// </summary>
internal static class Boundary
{
    /// <summary>As on the compute threads: the reader's limits on nesting count on it.</summary>
    private const int StackBytes = 16 << 20;

    public static T Run<T>(Func<T> work)
    {
        Task<T>? outcome = null;
        var thread = new Thread(() => outcome = GuardAsync(() => Task.FromResult(work())), StackBytes) { IsBackground = true };
        thread.Start();
        thread.Join();
        return outcome!.GetAwaiter().GetResult();
    }

    public static Task<T> RunAsync<T>(Func<Task<T>> work) => Task.Run(() => GuardAsync(work));

    private static async Task<T> GuardAsync<T>(Func<Task<T>> work)
    {
        // This lasts only as long as this method, and flows into the threads that it starts.
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        try
        {
            // Without the option, the caller's code could go on on a compute thread.
            return await work().ConfigureAwait(false);
        }
        catch (Exception error) when (error is not (OperationCanceledException or ObjectDisposedException or TtnException))
        {
            throw Translate(JobError.Of(error), error);
        }
    }

    private static TtnException Translate(JobError error, Exception cause) => error.ExitCode switch
    {
        JobError.BadInput => new BadInputException(
            error.Message, error.Place is { } at ? new InputPlace(at.File, at.Line, at.Column) : null, error.Hint, cause),
        JobError.OutOfMemory => new MemoryLimitException(error.Message, error.Hint, cause),
        _ => new RunFailedException(error.Message, error.Hint, cause),
    };
}
