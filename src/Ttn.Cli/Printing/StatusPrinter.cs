using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using Ttn.Cluster.Queue;
using Ttn.Jobs.Results;
using Ttn.Numerics.Memory;

namespace Ttn.Cli.Printing;

/// <summary>Puts the status of a job or of the cluster on standard output, for a program or for a person.</summary>
internal static class StatusPrinter
{
    private const int EndedShown = 10;
    private const int SubtreesShown = 4;
    private const int CellWidth = 100;

    private static readonly string[] JobHeadings = ["JOB", "STATE", "TIME", "CIRCUIT", ""];
    private static readonly string[] WorkerHeadings =
        ["WORKER", "THREADS", "LOAD", "BACKEND", "TENSORS", "BUDGET", "RESIDENT", "SUBTREES"];

    public static void Print(JobStatus job, bool json) => Print(json ? Json(job, StatusJson.Default.JobStatus) : Format(job));

    public static void Print(ClusterStatus cluster, bool json) =>
        Print(json ? Json(cluster, StatusJson.Default.ClusterStatus) : Format(cluster));

    public static string Format(JobStatus job) => string.Join('\n', (string[])
    [
        Table([JobHeadings, Row(job with { Error = null })]),
        .. job.Events.Select(sentence => $"Note: {SafeText.Line(sentence)}"),
        .. job is { State: JobState.Failed, Error: { } error } ? [ErrorReport.Format(error)] : Array.Empty<string>(),
    ]);

    public static string Format(ClusterStatus cluster)
    {
        JobStatus[] ended = [.. cluster.Jobs.Where(job => job.HasEnded()).TakeLast(EndedShown)];
        string[][] jobs = [.. cluster.Jobs.Where(job => !job.HasEnded() || ended.Contains(job)).Select(Row)];
        string workers = cluster.Workers.Count == 0
            ? "No workers. Start one with `ttn worker`."
            : Table([WorkerHeadings, .. cluster.Workers.Select(Row)]);
        return $"{workers}\n\n{(jobs.Length == 0 ? "No jobs." : Table([JobHeadings, .. jobs]))}";
    }

    private static void Print(string text)
    {
        using Stream output = Console.OpenStandardOutput();
        output.Write(Encoding.UTF8.GetBytes(text + '\n'));
    }

    private static string Json<T>(T value, JsonTypeInfo<T> type) => JsonSerializer.Serialize(value, type);

    private static string[] Row(JobStatus job) =>
    [
        job.Id,
        job.State.ToString().ToLowerInvariant(),
        job.Started is { } started ? $"{Math.Max(0, ((job.Ended ?? DateTime.UtcNow) - started).TotalSeconds):0.0} s" : "",
        job.Name,
        job switch
        {
            { Progress.Phase: JobPhase.Planning } => "choosing the tree",
            { Progress: { } now } => $"{now.Phase.ToString().ToLowerInvariant()} {now.Done}/{now.Total}, bond {now.MaxBond}, "
                + $"fidelity {now.Fidelity:G4}, {ByteSize.Format(now.StateBytes)}",
            { State: JobState.Failed, Error: { } error } => error.Message,
            _ => "",
        },
    ];

    private static string[] Row(WorkerStatus worker) =>
    [
        worker.Name,
        $"{worker.Threads}",
        $"{worker.Load:0.0}",
        worker.Backend,
        ByteSize.Format(worker.MemoryUsed),
        ByteSize.Format(worker.MemoryBudget),
        ByteSize.Format(worker.MemoryResident),
        worker.Subtrees.Count > SubtreesShown
            ? $"{worker.Subtrees.Count}, with {worker.Subtrees.Sum(part => part.Nodes)} nodes, "
                + $"{worker.Subtrees.Sum(part => part.Qubits)} qubits"
            : string.Join(", ", worker.Subtrees.Select(part => $"#{part.Root} (nodes {part.Nodes}, qubits {part.Qubits})")),
    ];

    private static string Table(string[][] rows)
    {
        string[][] cells =
            [.. rows.Select(row => Array.ConvertAll(row, cell => SafeText.Line(SafeText.Shorten(cell, CellWidth))))];
        int[] widths = [.. cells[0].Select((_, column) => cells.Max(row => row[column].Length))];
        return string.Join(
            '\n', cells.Select(row => string.Join("  ", row.Zip(widths, (cell, width) => cell.PadRight(width))).TrimEnd()));
    }
}
