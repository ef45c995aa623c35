using Ttn.Jobs.DryRuns;
using Ttn.Numerics.Memory;
using Ttn.Planning.Trees;

namespace Ttn.Cli.Printing;

/// <summary>A dry run for a person to read. Long lists are cut to their most telling rows; the JSON has them whole.</summary>
internal static class PlanSummary
{
    private const int TopRows = 16, LongestTree = 300;
    private const double Minute = 60, Hour = 60 * Minute, Day = 24 * Hour, Year = 365 * Day, Exabyte = 1e18;

    public static string Format(DryRun run)
    {
        string tree = TreeJson.Write(run.Chosen.Tree), atMost = run.HasBounds ? " <=" : "";
        List<string> lines =
        [
            $"{Summary.Count(run.Qubits, "qubit")}, {Summary.Count(run.Shots, "shot")}, "
                + $"{(run.Cap is { } cap ? $"bonds capped at {cap:N0}" : "no cap")}; {Summary.Count(run.Workers, "worker")} with "
                + $"{Summary.Count(run.Capacity.Threads, "thread")} and {ByteSize.Format(run.Capacity.MemoryBytes)}",
            "",
            .. Comparison(run, atMost),
            "",
            .. run.HasBounds
                ? ["Columns with <= are upper bounds. Memory and time are estimates for bonds that reach them."]
                : Array.Empty<string>(),
            .. run.Notes,
            .. Estimate(run.Estimate),
            "",
            $"Tree ({run.Contenders[0].Name}): "
                + (tree.Length <= LongestTree ? tree : $"{Summary.Count(run.Chosen.Tree.NodeCount, "node")}; see --write-tree"),
            .. Edges(run, atMost),
            .. Workers(run),
        ];
        return string.Join('\n', lines) + '\n';
    }

    private static string[] Estimate(PilotEstimate? pilot) => pilot is null ? [] :
    [
        "",
        $"Estimate from a pilot: {Duration(pilot.Seconds)} for the gates, in one process. "
            + $"On {Summary.Count(pilot.Nodes, "node")} it had bonds of {pilot.MaxBond:N0} "
            + $"after {100 * pilot.ShareOfGates:0}% of them.",
    ];

    private static IEnumerable<string> Comparison(DryRun run, string atMost)
    {
        string[] heads = ["tree", "nodes", $"bond{atMost}", $"entries{atMost}", "memory", "time", "fits", "edges over cap"];
        int columns = run.Cap is null ? heads.Length - 1 : heads.Length;
        IEnumerable<string[]> rows = run.Contenders.Select(contender => contender.Forecast is { } forecast
            ? new[]
            {
                contender.Name, $"{forecast.Tree.NodeCount:N0}", Forecast.Magnitude(forecast.BondBits),
                Forecast.Magnitude(forecast.EntryBits), Memory(forecast.Bytes), Duration(forecast.Seconds),
                forecast.Fits ? "yes" : "no", $"{forecast.BrokenEdges:N0}",
            }[..columns]
            : [contender.Name]);
        return Table([heads[..columns], .. rows]).Select((line, row) =>
            row > 0 && run.Contenders[row - 1].Unavailable is { } reason ? $"{line}  not available: {reason}" : line);
    }

    private static List<string> Edges(DryRun run, string atMost)
    {
        Forecast forecast = run.Chosen;
        if (forecast.Edges.Count == 0)
            return ["It is one node, a state vector, and has no edges."];
        int broken = forecast.BrokenEdges;
        EdgeBound[] edges =
            [.. forecast.Edges.Where(edge => edge.BreaksCap || broken == 0).OrderByDescending(edge => edge.UncappedBits)];
        string[] table = Table(
        [
            ["node", "crossing gates", "product of ranks", broken > 0 ? $"uncapped bond{atMost}" : $"bond{atMost}"],
            .. edges.Take(TopRows).Select(edge => new[]
            {
                $"{edge.Node}", $"{edge.Steps:N0}", Forecast.Magnitude(edge.CrossingBits), Forecast.Magnitude(edge.UncappedBits),
            }),
        ]);
        return
        [
            "",
            broken > 0 ? $"Edges that break --max-bond {run.Cap} and may be cut: {broken:N0} of {forecast.Edges.Count:N0}"
                : run.Cap is null ? "Edges, widest first"
                : $"Edges, widest first. None breaks --max-bond {run.Cap}",
            .. table.Select((line, row) => $"{line}  {(row == 0 ? "qubits below" : Below(forecast.Tree, edges[row - 1].Node))}"),
            .. Rest(edges.Length),
        ];
    }

    private static List<string> Workers(DryRun run)
    {
        if (run.Workers == 1)
            return [];
        var busy = run.Chosen.Shares.Index().Where(worker => worker.Item.Nodes > 0).ToList();
        return
        [
            "",
            $"Placement: {busy.Count:N0} of {run.Workers:N0} workers used",
            .. Table(
            [
                ["worker", "subtrees", "nodes", "qubits", "memory", "time of one core"],
                .. busy.OrderByDescending(worker => worker.Item.MemoryBytes).Take(TopRows).Select(worker => new[]
                {
                    $"{worker.Index}", $"{worker.Item.Subtrees:N0}", $"{worker.Item.Nodes:N0}", $"{worker.Item.Qubits:N0}",
                    Memory(worker.Item.MemoryBytes), Duration(worker.Item.CoreSeconds),
                }),
            ]),
            .. Rest(busy.Count),
        ];
    }

    private static string Below(Tree tree, int node) =>
        Summary.Ranges([.. Enumerable.Range(node, tree.SubtreeEnd(node) - node).SelectMany(tree.Qubits).Order()]);

    private static string[] Rest(int rows) => rows > TopRows ? [$"  and {rows - TopRows:N0} more; --json lists them all"] : [];

    /// <summary>Columns aligned to the right. A row may be shorter than the first.</summary>
    private static string[] Table(string[][] rows)
    {
        int[] widths = [.. rows[0].Select((_, column) => rows.Max(row => row.ElementAtOrDefault(column)?.Length ?? 0))];
        return [.. rows.Select(row => string.Concat(row.Select((cell, column) => cell.PadLeft(widths[column] + 2))))];
    }

    private static string Memory(double bytes) => bytes < Exabyte ? ByteSize.Format(bytes) : "over 1 EB";

    private static string Duration(double seconds) => seconds switch
    {
        < 0.01 => "under 0.01 s",
        < 10 => $"{seconds:0.00} s",
        < 2 * Minute => $"{seconds:0} s",
        < 2 * Hour => $"{seconds / Minute:0} min",
        < 2 * Day => $"{seconds / Hour:0} h",
        < Year => $"{seconds / Day:0} days",
        _ => "over a year",
    };
}
