using Ttn.Circuits.Model;

namespace Ttn.Circuits.Simplification;

/// <summary>Rewrites a unitary circuit as fewer operations of lower rank, in time linear in its gates.</summary>
internal static class Simplifier
{
    /// <summary>
    /// The same unitary to rounding, global phase included. Gates on one or two wires come out without controls, and a fan has
    /// at least two targets.
    /// </summary>
    /// <param name="qubitCount">The width of the circuit.</param>
    /// <param name="gates">In order; read once.</param>
    /// <param name="renameSwaps">If false, swaps stay gates and every qubit ends on its own wire.</param>
    public static SimplifiedCircuit Simplify(int qubitCount, IEnumerable<Gate> gates, bool renameSwaps = true)
    {
        PairFusion fusion = Fuse(qubitCount, gates, renameSwaps);
        var grouping = new FanGrouping(qubitCount);
        foreach (Block block in fusion.Blocks)
            grouping.Add(block);
        return new SimplifiedCircuit(qubitCount, grouping.Finish(fusion.Pending, fusion.Phase), fusion.WireOf);
    }

    /// <summary>The first pass alone, which keeps one-qubit gates apart from the gates between wires.</summary>
    public static PairFusion Fuse(int qubitCount, IEnumerable<Gate> gates, bool renameSwaps)
    {
        var fusion = new PairFusion(qubitCount, renameSwaps);
        foreach (Gate gate in renameSwaps ? CxSwaps.Recognize(qubitCount, gates) : gates)
            fusion.Add(gate);
        return fusion;
    }
}
