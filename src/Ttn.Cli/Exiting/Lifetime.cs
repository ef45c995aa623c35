using System.Runtime.InteropServices;
using Ttn.Cli.Printing;

namespace Ttn.Cli.Exiting;

/// <summary>Runs a command as the whole life of the process, and ends it promptly on Ctrl-C or SIGTERM.</summary>
internal static class Lifetime
{
    /// <summary>How long a cancelled command may take to tidy up. A kernel or a blocked read cannot be cancelled.</summary>
    private static readonly TimeSpan Grace = TimeSpan.FromMilliseconds(300);

    public static void Run(Func<CancellationToken, Task<ExitCode>> command)
    {
        using var interruption = new CancellationTokenSource();
        using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Interrupt);
        using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Interrupt);
        ExitCode code = command(interruption.Token).GetAwaiter().GetResult();
        Exit(interruption.IsCancellationRequested ? ExitCode.Interrupted : code);

        void Interrupt(PosixSignalContext signal)
        {
            signal.Cancel = true;
            interruption.Cancel();
            Thread.Sleep(Grace);
            Exit(ExitCode.Interrupted);
        }
    }

    private static void Exit(ExitCode code)
    {
        StandardError.Close(code == ExitCode.Interrupted ? "ttn: interrupted" : null);
        // After a failure a kernel may still be running, and C's exit() would have OpenBLAS unmap the buffers under it.
        if (code != ExitCode.Done && !OperatingSystem.IsWindows())
            ExitAtOnce((int)code);
        Environment.Exit((int)code);
    }

    [DllImport("libc", EntryPoint = "_exit")]
    private static extern void ExitAtOnce(int code);
}
