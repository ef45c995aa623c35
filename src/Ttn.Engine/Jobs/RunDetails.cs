using System.Text.Json;
using Ttn.Engine.Conducting;
using Ttn.Engine.Outputs;
using Ttn.Planning.Trees;

namespace Ttn.Engine.Jobs;

/// <summary>A node at the end of a run, with the edge above it.</summary>
/// <param name="Parent">The node above, or -1. Nodes are in preorder.</param>
/// <param name="Qubits">Its own qubits.</param>
/// <param name="Bond">The edge's dimension.</param>
/// <param name="Entropy">The edge's entanglement, in bits.</param>
/// <param name="Lost">The share of the weight that all cuts of the edge dropped.</param>
/// <param name="Entries">The size of its tensor.</param>
/// <param name="Worker">The worker that held it; null in a local run.</param>
internal sealed record NodeDetail(int Parent, int[] Qubits, int Bond, double Entropy, double Lost, long Entries, string? Worker);

/// <summary>What a report shows beyond the outputs: the tree, and the state along the circuit.</summary>
internal sealed record RunDetails(NodeDetail[] Nodes, Moment[] Timeline)
{
    public static async Task<RunDetails> ReadAsync(Simulation simulation)
    {
        (Conductor conductor, Tree tree) = (simulation.Conductor, simulation.Conductor.Tree);
        double[][] weights = await Entropies.ReadWeightsAsync(conductor);
        int[] qubitOf = Entropies.QubitsByWire(simulation.WireOf);
        NodeDetail[] nodes = [.. Enumerable.Range(0, tree.NodeCount).Select(node => new NodeDetail(
            tree.Parent(node), [.. tree.Qubits(node).Select(wire => qubitOf[wire]).Order()], conductor.Ledger[node].Bond,
            Entropies.Of(weights[node]), 1
                - Math.Exp(-conductor.Ledger[node].Loss), conductor.Ledger[node].Entries, conductor.WorkerOf(node)))];
        return new RunDetails(nodes, [.. simulation.Timeline]);
    }

    public static RunDetails Read(JsonElement json) => new(
        [.. json.GetProperty("nodes").EnumerateArray().Select(node => new NodeDetail(
            node.GetProperty("parent")
                .GetInt32(), [.. node.GetProperty("qubits").EnumerateArray().Select(qubit => qubit.GetInt32())],
            node.GetProperty("bond").GetInt32(), node.GetProperty("entropy").GetDouble(), node.GetProperty("lost").GetDouble(),
            node.GetProperty("entries").GetInt64(), node.GetProperty("worker").GetString()))],
        [.. json.GetProperty("timeline").EnumerateArray().Select(moment => new Moment(
            moment.GetProperty("gates").GetInt32(), moment.GetProperty("fidelity").GetDouble(), moment.GetProperty("entries")
                .GetInt64()))]);

    public void Write(Utf8JsonWriter json)
    {
        json.WriteStartObject();
        json.WriteStartArray("nodes");
        foreach (NodeDetail node in Nodes)
        {
            json.WriteStartObject();
            json.WriteNumber("parent", node.Parent);
            json.WriteStartArray("qubits");
            Array.ForEach(node.Qubits, json.WriteNumberValue);
            json.WriteEndArray();
            json.WriteNumber("bond", node.Bond);
            json.WriteNumber("entropy", node.Entropy);
            json.WriteNumber("lost", node.Lost);
            json.WriteNumber("entries", node.Entries);
            json.WriteString("worker", node.Worker);
            json.WriteEndObject();
        }

        json.WriteEndArray();
        json.WriteStartArray("timeline");
        foreach (Moment moment in Timeline)
        {
            json.WriteStartObject();
            json.WriteNumber("gates", moment.Gates);
            json.WriteNumber("fidelity", moment.Fidelity);
            json.WriteNumber("entries", moment.Entries);
            json.WriteEndObject();
        }

        json.WriteEndArray();
        json.WriteEndObject();
    }
}
