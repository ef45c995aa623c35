namespace Ttn.Cli.Exiting;

/// <summary>How a command ended. Scripts rely on these numbers.</summary>
internal enum ExitCode
{
    Done = 0,
    BadInput = 2,
    OutOfMemory = 3,
    Failed = 4,
    Interrupted = 130,
}
