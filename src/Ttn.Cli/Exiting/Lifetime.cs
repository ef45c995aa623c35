using System.Runtime.InteropServices;
using Ttn.Cli.Printing;

namespace Ttn.Cli.Exiting;

/// <summary>Runs a command as the whole life of the process, and ends it promptly on Ctrl-C or SIGTERM.</summary>
internal static class Lifetime
{
    private static readonly TimeSpan LeavingCluster = TimeSpan.FromSeconds(20);
    private static bool signalExpected;

    /// <summary>How long a cancelled command may take to tidy up. A kernel or a blocked read cannot be cancelled.</summary>
    public static TimeSpan Grace { get; set; } = TimeSpan.FromMilliseconds(300);

    /// <summary>From now on a signal is the usual way to end: the command has time to leave, and succeeds if it does.</summary>
    public static void ExpectSignal() => (signalExpected, Grace) = (true, LeavingCluster);

    /// <summary>Whether a command that succeeds may have left a kernel running.</summary>
    public static bool MayLeaveWork { get; set; }

    public static void Run(Func<CancellationToken, Task<ExitCode>> command)
    {
        using var interruption = new CancellationTokenSource();
        using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Interrupt);
        using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Interrupt);
        ExitCode code = command(interruption.Token).GetAwaiter().GetResult();
        Exit(interruption.IsCancellationRequested && !signalExpected ? ExitCode.Interrupted : code);

        void Interrupt(PosixSignalContext signal)
        {
            signal.Cancel = true;
            // A service that is signalled twice ends at once.
            if (!interruption.IsCancellationRequested || !signalExpected)
            {
                interruption.Cancel();
                Thread.Sleep(Grace);
            }

            Exit(ExitCode.Interrupted);
        }
    }

    private static void Exit(ExitCode code)
    {
        StandardError.Close(code == ExitCode.Interrupted ? "ttn: interrupted" : null);
        // Work that was cut short may leave a kernel running, and C's exit() would have OpenBLAS unmap the buffers under it.
        if ((code != ExitCode.Done || signalExpected || MayLeaveWork) && !OperatingSystem.IsWindows())
            ExitAtOnce((int)code);
        Environment.Exit((int)code);
    }

    [DllImport("libc", EntryPoint = "_exit")]
    private static extern void ExitAtOnce(int code);
}
