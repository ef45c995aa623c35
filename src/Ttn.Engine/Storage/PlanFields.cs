using Ttn.Numerics.Decompositions;
using Ttn.Planning.Trees;

namespace Ttn.Engine.Storage;

/// <summary>What a plan has beyond its circuit, for another process that compiles the same circuit.</summary>
internal static class PlanFields
{
    public static void WritePlan(this BinaryWriter writer, Tree tree, Truncation truncation)
    {
        int[] nodes = [.. Enumerable.Range(0, tree.NodeCount)];
        writer.WriteArray(Array.ConvertAll(nodes, tree.Parent));
        writer.WriteList(nodes, (w, node) => w.WriteArray<int>([.. tree.Qubits(node)]));
        writer.Write(truncation.MaxRank);
        writer.Write(truncation.Cutoff);
    }

    public static (Tree Tree, Truncation Truncation) ReadPlan(this BinaryReader reader) =>
        (new(reader.ReadArray<int>(), reader.ReadList(r => r.ReadArray<int>())), new(reader.ReadInt32(), reader.ReadDouble()));
}
