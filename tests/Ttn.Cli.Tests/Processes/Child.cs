using System.Diagnostics;

namespace Ttn.Cli.Tests.Processes;

internal sealed record Outcome(int Code, string Output, string Error);

/// <summary>A process that a test started, with all three standard streams piped.</summary>
internal sealed class Child : IDisposable
{
    /// <summary>Only there so that a hang fails the test.</summary>
    public static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);

    private readonly Process process;
    private readonly Task<string> output;
    private readonly Task<string> error;

    public Child(string folder, string[] command, params (string Name, string? Value)[] environment)
    {
        var start = new ProcessStartInfo(command[0], command[1..])
        {
            WorkingDirectory = folder,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        foreach ((string name, string? value) in environment)
            start.Environment[name] = value;
        process = Process.Start(start)!;
        output = process.StandardOutput.ReadToEndAsync();
        error = process.StandardError.ReadToEndAsync();
    }

    public int Id => process.Id;

    public async Task<Outcome> FinishAsync(string input = "")
    {
        if (input.Length > 0)
            await process.StandardInput.WriteAsync(input);
        process.StandardInput.Close();
        await Task.WhenAll(process.WaitForExitAsync(), output, error).WaitAsync(Patience);
        return new Outcome(process.ExitCode, await output, await error);
    }

    public void Dispose()
    {
        process.Kill(entireProcessTree: true);
        process.Dispose();
    }
}
