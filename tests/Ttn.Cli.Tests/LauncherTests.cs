using System.Runtime.Versioning;
using Ttn.Cli.Tests.Processes;

namespace Ttn.Cli.Tests;

/// <summary>The real script in a small checkout, with stand-ins for the SDK and for apt that record their calls.</summary>
[UnsupportedOSPlatform("windows")]
public sealed class LauncherTests : IDisposable
{
    private readonly Folder folder = new();

    public LauncherTests()
    {
        Script("checkout/ttn", File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "launcher.sh")));
        folder.Write("checkout/src/Program.cs", "one\n");
        folder.Write("checkout/hocon/local.conf", "");
        folder.Write("checkout/Directory.Build.props", "");
        folder.Write("calls", "");
        Tool("dotnet", """
            case $1 in
              --list-sdks) echo "${SDK:-10.0.100} [/sdk]" ;;
              --list-runtimes) echo "${RUNTIME:-Microsoft.AspNetCore.App} 10.0.0 [/shared]" ;;
              publish)
                echo publish >>"$CALLS"; echo noise; cat >/dev/null
                if grep -q broken src/Program.cs; then echo 'error CS1002'; exit 1; fi
                while [ "$1" != --output ]; do shift; done
                mkdir -p "$2"; cp src/Program.cs "$2/Ttn.Cli.dll" ;;
              test) echo "$@" ;;
              *) cat "$1" -; shift; printf '[%s]' "$@"; exit "${CODE:-0}" ;;
            esac
            """);
        Tool("id", "echo 0");
        Tool("ldconfig", $"echo 'libopenblas.so.0 (libc6,x86-64) => {folder.Write("lib/libopenblas.so.0", "")}'");
        Tool("apt-get", """echo apt >>"$CALLS"; echo noise; exit 100""");
    }

    private int Builds => Calls("publish");

    [UnixFact]
    public async Task Input_output_arguments_and_exit_code_are_the_programs_even_on_first_use()
    {
        using Child child = Start("checkout/ttn", ["run", "a b", ""], ("CODE", "3"));
        Outcome outcome = await child.FinishAsync("circuit\n");
        Assert.Equal((3, "one\ncircuit\n[run][a b][]"), (outcome.Code, outcome.Output));
    }

    [UnixFact]
    public async Task It_builds_again_only_after_a_source_is_changed_added_or_deleted()
    {
        await RunAsync();
        Assert.Equal("", (await RunAsync()).Error);
        Assert.Equal(1, Builds);

        File.SetLastWriteTimeUtc(folder.Write("checkout/src/Program.cs", "two\n"), DateTime.UnixEpoch);
        Assert.StartsWith("two", (await RunAsync()).Output);
        Assert.True(File.GetLastWriteTimeUtc(folder["checkout/src/Program.cs"]) > DateTime.UnixEpoch, "MSBuild would miss it");
        folder.Write("checkout/src/New.cs", "");
        await RunAsync();
        File.Delete(folder["checkout/hocon/local.conf"]);
        await RunAsync();
        Assert.Equal(4, Builds);
    }

    [UnixFact]
    public async Task Launchers_that_start_together_share_one_build()
    {
        Outcome[] outcomes = await Task.WhenAll(Enumerable.Range(0, 6).Select(_ => RunAsync()));
        Assert.All(outcomes, outcome => Assert.Equal((0, "one\n[run]"), (outcome.Code, outcome.Output)));
        Assert.Equal(1, Builds);
    }

    [UnixFact]
    public async Task It_works_through_a_chain_of_links()
    {
        File.CreateSymbolicLink(folder["bin/relative"], "../checkout/ttn");
        File.CreateSymbolicLink(folder["absolute"], folder["bin/relative"]);
        using Child child = Start("absolute", ["run"]);
        Assert.Equal("one\n[run]", (await child.FinishAsync()).Output);
    }

    [UnixFact]
    public async Task A_failed_build_shows_its_errors_and_never_runs_the_old_program()
    {
        await RunAsync();
        folder.Write("checkout/src/Program.cs", "broken");
        Outcome outcome = await RunAsync();
        Assert.Equal((1, ""), (outcome.Code, outcome.Output));
        Assert.Contains("error CS1002", outcome.Error);
    }

    [UnixFact]
    public async Task An_old_sdk_is_named_as_the_cause()
    {
        Outcome outcome = await RunAsync(("SDK", "8.0.404"));
        Assert.Equal(1, outcome.Code);
        Assert.Contains(".NET SDK 10", outcome.Error);
    }

    [UnixFact]
    public async Task OpenBlas_is_installed_only_when_missing_and_allowed_and_a_failure_is_not_retried()
    {
        await RunAsync();
        File.Delete(folder["checkout/artifacts/launcher/openblas.log"]);
        Tool("ldconfig", "true");
        await RunAsync(("TTN_NO_INSTALL", "1"));
        Assert.Equal(0, Calls("apt"));

        Outcome outcome = await RunAsync();
        Assert.Equal((0, "one\n[run]"), (outcome.Code, outcome.Output));
        Assert.Contains("installing OpenBLAS", outcome.Error);
        int attempts = Calls("apt");
        Assert.NotEqual(0, attempts);
        await RunAsync();
        Assert.Equal(attempts, Calls("apt"));
    }

    [UnixFact]
    public async Task A_serial_OpenBlas_counts_as_missing()
    {
        File.Delete(folder["lib/libopenblas.so.0"]);
        File.CreateSymbolicLink(folder["lib/libopenblas.so.0"], folder.Write("lib/openblas-serial/libopenblas.so.0", ""));
        Assert.Contains("installing OpenBLAS", (await RunAsync()).Error);
    }

    [UnixFact]
    public async Task A_missing_ASP_NET_runtime_is_named_as_the_cause()
    {
        Outcome outcome = await RunAsync(("RUNTIME", "Microsoft.NETCore.App"));
        Assert.Equal(1, outcome.Code);
        Assert.Contains("ASP.NET Core runtime", outcome.Error);
    }

    [UnixFact]
    public async Task The_test_command_passes_its_arguments_on()
    {
        using Child child = Start("checkout/ttn", ["test", "--filter", "Cli"]);
        Assert.Matches("^test Distributed.sln --configuration Release .*--filter Cli\n", (await child.FinishAsync()).Output);
    }

    public void Dispose() => folder.Dispose();

    private int Calls(string name) => File.ReadLines(folder["calls"]).Count(line => line == name);

    private void Tool(string name, string body) => Script($"bin/{name}", $"#!/bin/sh\n{body}\n");

    private void Script(string name, string text) =>
        File.SetUnixFileMode(folder.Write(name, text), UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute);

    private Child Start(string launcher, string[] args, params (string, string?)[] environment) => new(
        folder.Root,
        ["sh", folder[launcher], .. args],
        [
            ("PATH", $"{folder["bin"]}:{Environment.GetEnvironmentVariable("PATH")}"),
            ("CALLS", folder["calls"]),
            ("TTN_NO_INSTALL", null),
            .. environment,
        ]);

    private async Task<Outcome> RunAsync(params (string, string?)[] environment)
    {
        using Child child = Start("checkout/ttn", ["run"], environment);
        return await child.FinishAsync();
    }
}
