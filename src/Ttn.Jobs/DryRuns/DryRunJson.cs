using System.Text.Json;
using System.Text.Json.Serialization;

namespace Ttn.Jobs.DryRuns;

/// <summary>A dry run as one JSON object. The tree is a flat list of nodes, since parsers refuse deep nesting.</summary>
internal static partial class DryRunJson
{
    public static void Write(DryRun run, Stream stream)
    {
        Forecast chosen = run.Chosen;
        var whole = new Whole(
            run.Qubits,
            run.HasBounds ? ["max_bond", "entries", "bond", "uncapped_bond"] : [],
            run.Contenders.Select(contender => TotalsOf(contender, new Totals())),
            chosen.Placement.WorkerOf.Select((worker, node) => new Node(chosen.Tree.Qubits(node), worker)),
            chosen.Edges.Select(edge => new Edge(
                edge.Node, chosen.Tree.Parent(edge.Node), edge.Steps, edge.CrossingBits, Forecast.Dimension(edge.BondBits),
                edge.BondBits, Forecast.Dimension(edge.UncappedBits), edge.UncappedBits, edge.BreaksCap, edge.Bytes)),
            chosen.Shares,
            run.Notes,
            run.Estimate);
        JsonSerializer.Serialize(stream, (Whole)TotalsOf(run.Contenders[0], whole), DryRunFormat.Default.Whole);
    }

    private static Totals TotalsOf(Contender contender, Totals blank) => contender.Forecast is not { } forecast
        ? blank with { Tree = contender.Name, Unavailable = contender.Unavailable }
        : blank with
        {
            Tree = contender.Name,
            Nodes = forecast.Tree.NodeCount,
            MaxBond = Forecast.Dimension(forecast.BondBits),
            MaxBondLog2 = forecast.BondBits,
            Entries = forecast.Entries,
            EntriesLog2 = forecast.EntryBits,
            MemoryBytes = forecast.Bytes,
            Seconds = forecast.Seconds,
            Fits = forecast.Fits,
            EdgesOverCap = forecast.BrokenEdges,
        };

    private record Totals(
        string? Tree = null, string? Unavailable = null, int? Nodes = null, double? MaxBond = null, double? MaxBondLog2 = null,
        double? Entries = null, double? EntriesLog2 = null, double? MemoryBytes = null, double? Seconds = null, bool? Fits = null,
        int? EdgesOverCap = null);

    private sealed record Whole(
        int Qubits, string[] Bounds, IEnumerable<Totals> Comparison, IEnumerable<Node> TreeNodes, IEnumerable<Edge> Edges,
        IEnumerable<WorkerShare> Workers, string[] Notes, PilotEstimate? Estimate) : Totals;

    private sealed record Node(IReadOnlyList<int> Qubits, int Worker);

    private sealed record Edge(
        int Node, int Parent, long CrossingGates, double RankProductLog2, double Bond, double BondLog2, double UncappedBond,
        double UncappedBondLog2, bool OverCap, double Bytes);

    [JsonSourceGenerationOptions(
        PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull)]
    [JsonSerializable(typeof(Whole))]
    private sealed partial class DryRunFormat : JsonSerializerContext;
}
