using System.CommandLine;
using Ttn.Circuits.Text;
using Ttn.Cli.Printing;
using Ttn.Cli.Reporting;
using Ttn.Jobs.Files;
using Ttn.Jobs.Results;
using Ttn.Jobs.Running;

namespace Ttn.Cli.Files;

/// <summary>The files that a command writes. They are opened first, so that a bad path costs no simulation.</summary>
internal sealed class ResultFiles : IDisposable
{
    private readonly HashSet<string> taken;
    private readonly OutputFile? stateVector, savedState, report;

    /// <summary>The files that a command line names.</summary>
    public ResultFiles(ParseResult parsed, IEnumerable<string> inputs, CancellationToken cancellation)
        : this(
            option =>
                parsed.CommandResult.Command.Options.Any(known => known.Name == option) ? parsed.GetValue<string>(option) : null,
            inputs,
            cancellation)
    {
    }

    /// <summary>None of the paths may be that of another, or of one of the <paramref name="inputs"/>.</summary>
    /// <exception cref="InputException">A path cannot be written.</exception>
    public ResultFiles(Func<string, string?> pathOf, IEnumerable<string> inputs, CancellationToken cancellation)
    {
        taken = [.. inputs.Where(path => path.Length > 0).Select(Path.GetFullPath)];
        try
        {
            stateVector = Create(pathOf, "--statevector", "state.npy", cancellation);
            savedState = Create(pathOf, "--save", "state.ttn", cancellation);

            // Only a later state may take the place of the one that the run starts from.
            if (pathOf("--initial-state") is { Length: > 0 } start)
                taken.Add(Path.GetFullPath(start));
            report = Create(pathOf, "--report", "report.html", cancellation);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public bool HasReport => report is not null;

    /// <summary>A run in this process writes a state's header last.</summary>
    public void RefuseToSaveToPipe()
    {
        if (savedState is { Stream.CanSeek: false })
            throw new InputException("--save cannot write to a pipe or a terminal", hint: "give it a name such as state.ttn");
    }

    /// <summary>Does a local or a remote run under a progress bar, and prints the result.</summary>
    public async Task DeliverAsync(Func<JobContext, Task<Result>> run, string circuitName, bool json)
    {
        Result result;
        using (ProgressBar? bar = ProgressBar.Start())
        {
            Task<Result> running = FillAsync(
                run, new JobContext { Progress = bar, Notify = StandardError.WriteNote }, circuitName);
            if (json)
                ResultJson.Prepare();
            result = await running;
        }

        ResultPrinter.Print(result, json);
    }

    /// <summary>Does the run, and puts the files in place.</summary>
    public async Task<Result> FillAsync(Func<JobContext, Task<Result>> run, JobContext listeners, string circuitName)
    {
        Result result = await run(listeners with { StateVector = stateVector?.Stream, SavedState = savedState?.Stream });

        // The states go first, so they are kept even if the report fails.
        stateVector?.Commit();
        savedState?.Commit();
        if (report is not null)
        {
            ReportPage.Write(result, circuitName, report.Stream);
            report.Commit();
        }

        return result;
    }

    public void Dispose()
    {
        stateVector?.Dispose();
        savedState?.Dispose();
        report?.Dispose();
    }

    private OutputFile? Create(Func<string, string?> pathOf, string option, string example, CancellationToken cancellation)
    {
        if (pathOf(option) is not { } path)
            return null;
        if (path is "-" or "" || path.EndsWith(".qasm", StringComparison.OrdinalIgnoreCase))
            throw new InputException($"{option} will not write to '{path}'", hint: $"give it a name such as {example}");
        return taken.Add(Path.GetFullPath(path))
            ? OutputFile.Create(path, cancellation)
            : throw new InputException($"{option} will not write to '{path}', which this command uses for something else");
    }
}
