using Ttn.Circuits.Text;
using Ttn.Engine.Outputs;
using Ttn.Engine.Protocol;
using Ttn.Engine.Runs;
using Ttn.Engine.Storage;
using Ttn.Planning.Trees;

namespace Ttn.Jobs.Queries;

/// <summary>⟨bra|ket⟩ of two saved states on one tree. The bra's nodes read the ket's, each as its turn comes.</summary>
/// <param name="bra">The state that the nodes hold.</param>
/// <param name="ket">The other.</param>
/// <param name="notify">If the trees differ, may hear of one that is too long for the error's hint.</param>
internal sealed class SavedOverlap(StateFile bra, StateFile ket, Action<string>? notify)
{
    private const int LongestTreeShown = 400;

    private readonly Tree tree = CommonTree(bra, ket, notify);

    /// <exception cref="InputException">A node's record is damaged.</exception>
    public async Task<Complex> ReadAsync(TreeState state)
    {
        try
        {
            Func<int, int> theirBit = ket.Header.Index.Tree.BitOf;
            return await Overlaps.ReadAsync(state, node => new Overlap(ket.Nodes[node], [.. tree.Qubits(node).Select(theirBit)]));
        }
        catch (InvalidDataException error)
        {
            throw StateFile.Unreadable(ket.Name, error);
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
}
