using System.CommandLine;
using Ttn.Circuits.Text;
using Ttn.Cli.Printing;
using Ttn.Cli.Reporting;
using Ttn.Engine.Storage;
using Ttn.Jobs.Files;
using Ttn.Jobs.Results;
using Ttn.Jobs.Running;

namespace Ttn.Cli.Files;

/// <summary>The files that a command writes. They are opened first, so that a bad path costs no simulation.</summary>
internal sealed class ResultFiles : IDisposable
{
    private readonly HashSet<string> taken;
    private readonly OutputFile? stateVector, savedState, report;

    /// <summary>None of the paths may be that of another, or of one of the <paramref name="inputs"/>.</summary>
    /// <exception cref="InputException">A path cannot be written.</exception>
    public ResultFiles(ParseResult parsed, IEnumerable<string> inputs, CancellationToken cancellation)
    {
        taken = [.. inputs.Where(path => path.Length > 0).Select(Path.GetFullPath)];
        try
        {
            stateVector = Create(parsed, "--statevector", "state.npy", cancellation);
            savedState = Create(parsed, "--save", "state.ttn", cancellation);
            report = Create(parsed, "--report", "report.html", cancellation);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public bool SavesToPipe => savedState is { Stream.CanSeek: false };

    public bool HasReport => report is not null;

    /// <summary>Does a local or a remote run under a progress bar, puts the files in place, and prints the result.</summary>
    public async Task DeliverAsync(Func<JobContext, Task<Result>> run, string circuitName, bool json)
    {
        Result result;
        using (ProgressBar? bar = ProgressBar.Start())
        {
            Task<Result> running = run(new JobContext
            {
                Progress = bar,
                Notify = StandardError.WriteNote,
                StateVector = stateVector?.Stream,
                SavedState = savedState?.Stream,
            });
            if (json)
                ResultJson.Prepare();
            result = await running;
        }

        // The states go first, so they are kept even if the report fails.
        stateVector?.Commit();
        savedState?.Commit();
        if (report is not null)
        {
            ReportPage.Write(result, circuitName, report.Stream);
            report.Commit();
        }

        ResultPrinter.Print(result, json);
    }

    public void Dispose()
    {
        stateVector?.Dispose();
        savedState?.Dispose();
        report?.Dispose();
    }

    private OutputFile? Create(ParseResult parsed, string option, string example, CancellationToken cancellation)
    {
        if (parsed.CommandResult.Command.Options.All(known => known.Name != option)
            || parsed.GetValue<string>(option) is not { } path)
            return null;
        if (path is "-" or "" || path.EndsWith(".qasm", StringComparison.OrdinalIgnoreCase))
            throw new InputException($"{option} will not write to '{path}'", hint: $"give it a name such as {example}");
        return taken.Add(Path.GetFullPath(path))
            ? OutputFile.Create(path, cancellation)
            : throw new InputException($"{option} will not write to '{path}', which this command uses for something else");
    }
}
