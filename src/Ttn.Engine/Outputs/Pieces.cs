using Ttn.Numerics.Kernels;
using Ttn.Planning.Trees;

namespace Ttn.Engine.Outputs;

/// <summary>
/// A table over all outcomes of some wires is read in pieces: in each the first wires are free, and the rest fixed.
/// </summary>
internal static class Pieces
{
    private const int MostMessageEntries = 1 << 20;

    /// <summary>How many of the wires can be free, if these nodes send so many entries for each outcome below them.</summary>
    public static int FreeWires(Tree tree, int[] wires, int[] senders, Func<int, double> entries)
    {
        int free = wires.Length;
        int FreeBelow(int node) =>
            wires.Take(free).Select(tree.NodeOf).Count(home => home >= node && home < tree.SubtreeEnd(node));

        while (free > 0 && Array.Exists(senders, node => Math.ScaleB(entries(node), FreeBelow(node)) > MostMessageEntries))
            free--;
        return free;
    }

    /// <summary>For each value as the top node reads them, its index in the piece.</summary>
    public static int[] Places(Tree tree, int[] freeWires)
    {
        int[] leastSignificantFirst = [.. Enumerable.Range(0, freeWires.Length)
            .OrderByDescending(qubit => tree.NodeOf(freeWires[qubit])).ThenBy(qubit => tree.BitOf(freeWires[qubit]))];
        int[] places = new int[1 << freeWires.Length];
        for (int i = 1; i < places.Length; i++)
            places[i] = places[i & i - 1] | 1 << leastSignificantFirst[Bits.Count((i & -i) - 1)];
        return places;
    }
}
