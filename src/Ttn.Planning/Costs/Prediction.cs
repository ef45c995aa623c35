using Ttn.Planning.Trees;

namespace Ttn.Planning.Costs;

/// <summary>What a circuit would cost on a tree. Arrays are indexed by node; an edge is named by the node below it.</summary>
/// <param name="Tree">The tree.</param>
/// <param name="BondBits">log2 of each bond: the measured bond, else the bound under the cap.</param>
/// <param name="UncappedBits">log2 of each bond: the measured bond, else the bound without the cap.</param>
/// <param name="NodeEntries">Each tensor's entries at those bonds, saturating at 2^<see cref="Rates.MostBits"/>.</param>
/// <param name="NodeWork">Each node's one-core seconds, from counted operations.</param>
/// <param name="EdgeTraffic">The entries that cross each edge, in both directions, in the whole run.</param>
/// <param name="EdgeSteps">The steps that cross each edge, each with one message up and one down.</param>
/// <param name="Span">The seconds of the critical path: what any number of cores would take.</param>
internal sealed record Prediction(
    Tree Tree, double[] BondBits, double[] UncappedBits, double[] NodeEntries, double[] NodeWork, double[] EdgeTraffic,
    double[] EdgeSteps, double Span)
{
    /// <summary>The entries of all tensors.</summary>
    public double Entries { get; } = Total(NodeEntries);

    /// <summary>One-core seconds in all.</summary>
    public double Work { get; } = Total(NodeWork);

    /// <summary>
    /// How far the bounds pass the cap, summed over edges: a proxy for lost fidelity, and 0 if nothing can be cut.
    /// </summary>
    public double ExcessBits { get; } = Excess(UncappedBits, BondBits);

    private static double Total(double[] values)
    {
        double sum = 0;
        foreach (double value in values)
            sum += value;
        return sum;
    }

    private static double Excess(double[] uncapped, double[] capped)
    {
        double sum = 0;
        for (int node = 0; node < capped.Length; node++)
            sum += Math.Max(0, uncapped[node] - capped[node]);
        return sum;
    }
}
