using Ttn.Circuits.Text;
using Ttn.Cli.Reporting;
using Ttn.Engine.Jobs;
using Ttn.Engine.Storage;

namespace Ttn.Cli.Files;

/// <summary>Where the outputs that are files go; null for one that is not wanted.</summary>
internal sealed record ResultPaths(string? StateVector, string? SavedState = null, string? Report = null);

/// <summary>The files that a command writes. They are opened first, so that a bad path costs no simulation.</summary>
internal sealed class ResultFiles : IDisposable
{
    private readonly HashSet<string> taken;
    private readonly OutputFile? report;

    /// <summary>None of the paths may be that of another, or of one of the <paramref name="inputs"/>.</summary>
    /// <exception cref="InputException">A path cannot be written.</exception>
    public ResultFiles(ResultPaths paths, IEnumerable<string> inputs, CancellationToken cancellation)
    {
        taken = [.. inputs.Select(Path.GetFullPath)];
        try
        {
            StateVector = Create("--statevector", paths.StateVector, "state.npy", cancellation);
            SavedState = Create("--save", paths.SavedState, "state.ttn", cancellation);
            report = Create("--report", paths.Report, "report.html", cancellation);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public OutputFile? StateVector { get; }

    public OutputFile? SavedState { get; }

    public bool HasReport => report is not null;

    /// <summary>Puts the files in place. The states go first, so they are kept even if the report fails.</summary>
    public void Commit(JobResult result, string circuitName)
    {
        StateVector?.Commit();
        SavedState?.Commit();
        if (report is null)
            return;
        ReportPage.Write(result, circuitName, report.Stream);
        report.Commit();
    }

    public void Dispose()
    {
        StateVector?.Dispose();
        SavedState?.Dispose();
        report?.Dispose();
    }

    private OutputFile? Create(string option, string? path, string example, CancellationToken cancellation)
    {
        if (path is null)
            return null;
        if (path is "-" or "" || path.EndsWith(".qasm", StringComparison.OrdinalIgnoreCase))
            throw new InputException($"{option} will not write to '{path}'", hint: $"give it a name such as {example}");
        return taken.Add(Path.GetFullPath(path))
            ? OutputFile.Create(path, cancellation)
            : throw new InputException($"{option} will not write to '{path}', which this command uses for something else");
    }
}
