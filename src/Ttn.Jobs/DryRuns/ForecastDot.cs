namespace Ttn.Jobs.DryRuns;

/// <summary>A tree for Graphviz: nodes with their qubits, in a box for each worker, and edges with their bounds.</summary>
internal static class ForecastDot
{
    private const int QubitsInLine = 8;

    public static string Write(Forecast forecast)
    {
        List<string> lines = ["graph tree {", "  node [shape=box, style=rounded];"];
        bool boxed = forecast.Shares.Count > 1;
        foreach (var held in Enumerable.Range(0, forecast.Tree.NodeCount).GroupBy(node => forecast.Placement.WorkerOf[node]))
        {
            if (boxed)
                lines.Add($"  subgraph cluster_{held.Key} {{ label=\"worker {held.Key}\";");
            lines.AddRange(held.Select(node => $"  n{node} [{Look(forecast.Tree.Qubits(node))}];"));
            if (boxed)
                lines.Add("  }");
        }

        foreach (EdgeBound edge in forecast.Edges)
        {
            string label = Forecast.Magnitude(edge.BondBits), colour = edge.BreaksCap ? ", color=red" : "";
            lines.Add($"  n{forecast.Tree.Parent(edge.Node)} -- n{edge.Node} [label=\"{label}\"{colour}];");
        }

        return string.Join('\n', [.. lines, "}"]);
    }

    private static string Look(IReadOnlyList<int> qubits) => qubits.Count == 0
        ? "shape=point"
        : $"label=\"{string.Join("\\n", qubits.Chunk(QubitsInLine).Select(line => string.Join(' ', line)))}\"";
}
