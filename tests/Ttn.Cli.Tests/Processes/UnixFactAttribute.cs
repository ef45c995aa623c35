namespace Ttn.Cli.Tests.Processes;

/// <summary>A test that needs a POSIX shell, signals or links.</summary>
public sealed class UnixFactAttribute : FactAttribute
{
    public UnixFactAttribute() => Skip = OperatingSystem.IsWindows() ? "needs Unix" : null;
}
