using Ttn.Planning.Trees;

namespace Ttn.Engine.Storage;

/// <summary>The length of a node's record, the checksum of its entries, and its bond.</summary>
internal readonly record struct NodeEntry(long Length, ulong Checksum, int Bond);

/// <summary>All of a stored state but its nodes' records.</summary>
/// <param name="Tree">The tree, over wires.</param>
/// <param name="WireOf">The wire on which each qubit ends.</param>
/// <param name="Loss">-ln of the kept product.</param>
/// <param name="Nodes">One for each node.</param>
internal sealed record StateIndex(Tree Tree, int[] WireOf, double Loss, NodeEntry[] Nodes)
{
    public static StateIndex Read(BinaryReader reader)
    {
        (int[] wireOf, double loss) = (reader.ReadArray<int>(), reader.ReadDouble());
        (int Parent, int[] Wires, NodeEntry Entry)[] nodes = reader.ReadList(
            r => (r.ReadInt32(), r.ReadArray<int>(), new NodeEntry(r.ReadInt64(), r.ReadUInt64(), r.ReadInt32())));
        IEnumerable<int> everyWire = Enumerable.Range(0, wireOf.Length);
        if (nodes is not [{ Parent: -1 }, ..] || nodes.Index().Skip(1).Any(n => (uint)n.Item.Parent >= n.Index)
            || !wireOf.Order().SequenceEqual(everyWire) || !nodes.SelectMany(n => n.Wires).Order().SequenceEqual(everyWire))
            throw new InvalidDataException("it is corrupt: its tree is not valid");
        var tree = new Tree(Array.ConvertAll(nodes, n => n.Parent), Array.ConvertAll(nodes, n => n.Wires));
        return new StateIndex(tree, wireOf, loss, Array.ConvertAll(nodes, n => n.Entry));
    }

    public void Write(BinaryWriter writer)
    {
        writer.WriteArray(WireOf);
        writer.Write(Loss);
        writer.WriteList([.. Enumerable.Range(0, Nodes.Length)], (w, node) =>
        {
            w.Write(Tree.Parent(node));
            w.WriteArray<int>([.. Tree.Qubits(node)]);
            w.Write(Nodes[node].Length);
            w.Write(Nodes[node].Checksum);
            w.Write(Nodes[node].Bond);
        });
    }
}
