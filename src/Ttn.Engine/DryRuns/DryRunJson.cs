using System.Text.Json;
using Ttn.Planning.Trees;

namespace Ttn.Engine.DryRuns;

/// <summary>A dry run as one JSON object. The tree is a flat list of nodes, since parsers refuse deep nesting.</summary>
internal static class DryRunJson
{
    private static readonly string[] Bounds = ["max_bond", "entries", "bond", "uncapped_bond"];

    public static void Write(DryRun run, Stream stream)
    {
        using var json = new Utf8JsonWriter(stream);
        json.WriteStartObject();
        json.WriteNumber("qubits", run.Qubits);
        WriteTotals(json, run.Contenders[0]);
        WriteList(json, "bounds", run.HasBounds ? Bounds : [], json.WriteStringValue);
        WriteObjects(json, "comparison", run.Contenders, contender => WriteTotals(json, contender));
        WriteObjects(json, "tree_nodes", Enumerable.Range(0, run.Chosen.Tree.NodeCount), node =>
        {
            WriteList(json, "qubits", run.Chosen.Tree.Qubits(node), json.WriteNumberValue);
            json.WriteNumber("worker", run.Chosen.Placement.WorkerOf[node]);
        });
        WriteObjects(json, "edges", run.Chosen.Edges, edge => WriteEdge(json, run.Chosen.Tree, edge));
        WriteObjects(json, "workers", run.Chosen.Shares, share =>
        {
            json.WriteNumber("nodes", share.Nodes);
            json.WriteNumber("qubits", share.Qubits);
            json.WriteNumber("subtrees", share.Subtrees);
            json.WriteNumber("memory_bytes", share.Bytes);
            json.WriteNumber("core_seconds", share.CoreSeconds);
        });
        WriteList(json, "notes", run.Notes, json.WriteStringValue);
        json.WriteEndObject();
    }

    private static void WriteTotals(Utf8JsonWriter json, Contender contender)
    {
        json.WriteString("tree", contender.Name);
        if (contender.Forecast is not { } forecast)
        {
            json.WriteString("unavailable", contender.Unavailable);
            return;
        }

        json.WriteNumber("nodes", forecast.Tree.NodeCount);
        WriteDimension(json, "max_bond", forecast.BondBits);
        json.WriteNumber("entries", forecast.Entries);
        json.WriteNumber("entries_log2", forecast.EntryBits);
        json.WriteNumber("memory_bytes", forecast.Bytes);
        json.WriteNumber("seconds", forecast.Seconds);
        json.WriteBoolean("fits", forecast.Fits);
        json.WriteNumber("edges_over_cap", forecast.BrokenEdges);
    }

    private static void WriteEdge(Utf8JsonWriter json, Tree tree, EdgeBound edge)
    {
        json.WriteNumber("node", edge.Node);
        json.WriteNumber("parent", tree.Parent(edge.Node));
        json.WriteNumber("crossing_gates", edge.Steps);
        json.WriteNumber("rank_product_log2", edge.CrossingBits);
        WriteDimension(json, "bond", edge.BondBits);
        WriteDimension(json, "uncapped_bond", edge.UncappedBits);
        json.WriteBoolean("over_cap", edge.BreaksCap);
    }

    private static void WriteDimension(Utf8JsonWriter json, string name, double bits)
    {
        json.WriteNumber(name, Forecast.Dimension(bits));
        json.WriteNumber($"{name}_log2", bits);
    }

    private static void WriteObjects<T>(Utf8JsonWriter json, string name, IEnumerable<T> items, Action<T> writeFields) =>
        WriteList(json, name, items, item =>
        {
            json.WriteStartObject();
            writeFields(item);
            json.WriteEndObject();
        });

    private static void WriteList<T>(Utf8JsonWriter json, string name, IEnumerable<T> items, Action<T> write)
    {
        json.WriteStartArray(name);
        foreach (T item in items)
            write(item);
        json.WriteEndArray();
    }
}
