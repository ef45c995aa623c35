using Ttn.Circuits.Text;
using Ttn.Engine.Nodes;
using Ttn.Engine.Storage;
using Ttn.Numerics.Algebra;
using Ttn.Numerics.Tensors;
using Ttn.Planning.Trees;

namespace Ttn.Engine.Queries;

/// <summary>⟨bra|ket⟩ of two saved states on one tree, by an upward pass that holds one node of each at a time.</summary>
internal static class Overlaps
{
    private const int LongestTreeShown = 400;

    /// <summary>If the trees differ, <paramref name="notify"/> may hear of one that is too long for the error's hint.</summary>
    /// <exception cref="InputException">The trees differ, or a node's record is damaged.</exception>
    public static Complex Between(StateFile bra, StateFile ket, Action<string>? notify, CancellationToken cancellation)
    {
        Tree tree = CommonTree(bra, ket, notify), theirs = ket.Header.Index.Tree;

        // ⟨i|j⟩ between the two states' bases of the edge above each node.
        var edges = new Tensor?[tree.NodeCount];
        try
        {
            for (int node = tree.NodeCount - 1; node >= 0; node--)
            {
                cancellation.ThrowIfCancellationRequested();
                using NodeState left = bra.ReadNode(node), right = ket.ReadNode(node);
                WireOrder.Change(right.Tensor, theirs.Qubits(node), tree.Qubits(node));
                edges[node] = EdgeAbove(left.Tensor, right.Tensor, [.. tree.Children(node).Select(child => edges[child]!)]);
            }

            return edges[Tree.Root]![0];
        }
        finally
        {
            Array.ForEach(edges, edge => edge?.Dispose());
        }
    }

    /// <summary>The bra's tree over the ket's wires. It must be the ket's tree, but for the order within a node.</summary>
    private static Tree CommonTree(StateFile bra, StateFile ket, Action<string>? notify)
    {
        (StateIndex ours, StateIndex theirs) = (bra.Header.Index, ket.Header.Index);
        if (ours.WireOf.Length != theirs.WireOf.Length)
        {
            throw new InputException(
                "an overlap needs equally many qubits, "
                + $"but '{bra.Name}' has {ours.WireOf.Length} and '{ket.Name}' has {theirs.WireOf.Length}");
        }

        Dictionary<int, int> theirWire = ours.WireOf.Zip(theirs.WireOf).ToDictionary();
        int[] nodes = [.. Enumerable.Range(0, ours.Tree.NodeCount)];
        var tree = new Tree(
            Array.ConvertAll(nodes, ours.Tree.Parent),
            Array.ConvertAll(nodes, node => ours.Tree.Qubits(node).Select(wire => theirWire[wire]).ToArray()));
        bool same = tree.NodeCount == theirs.Tree.NodeCount && nodes.All(node => tree.Parent(node) == theirs.Tree.Parent(node))
            && theirs.WireOf.All(wire => tree.NodeOf(wire) == theirs.Tree.NodeOf(wire));
        return same ? tree : throw new InputException(
            $"an overlap needs two states on one tree, but '{bra.Name}' and '{ket.Name}' are on different trees",
            hint: Advice(ket.Name, TreeJson.Write(tree), ours.WireOf.SequenceEqual(theirs.WireOf), notify));
    }

    /// <summary>Swaps move qubits between nodes, so one --tree for both is enough only if both circuits swap alike.</summary>
    private static string Advice(string name, string tree, bool swapAlike, Action<string>? notify)
    {
        if (swapAlike)
            return "save both with the same --tree: chain, or a tree file";
        if (tree.Length > LongestTreeShown && notify is not null)
        {
            notify(tree);
            tree = "the tree in the note above";
        }

        return $"save '{name}' again with --tree FILE, where FILE holds {tree}";
    }

    /// <summary>Uses up the children's matrices. Each goes onto the side that it shrinks, so no tensor grows.</summary>
    private static Tensor EdgeAbove(Tensor bra, Tensor ket, Tensor[] below)
    {
        try
        {
            foreach ((int slot, Tensor edge) in below.Index())
            {
                bool onKet = edge.Shape[0] <= edge.Shape[1];
                Tensor before = onKet ? ket : bra;
                Tensor after = Products.OnAxis(onKet ? edge.Matrix : edge.Matrix.Adjoint, before, NodeState.AxisOf(slot));
                (bra, ket) = onKet ? (bra, after) : (after, ket);
                before.Dispose();
                edge.Dispose();
            }

            return Products.Multiply(bra.Matrix.Adjoint, ket.Matrix);
        }
        finally
        {
            bra.Dispose();
            ket.Dispose();
        }
    }
}
