using Ttn.Planning.Trees;

namespace Ttn.Planning.Costs;

/// <summary>
/// Goes through a circuit's steps as the engine would, with dimensions in place of tensors, and counts the work.
/// </summary>
internal sealed class Replay
{
    private readonly Tree tree;
    private readonly double[] ceilings;
    private readonly double[] sizes;
    private readonly double[] grown;
    private readonly double[] clocks;
    private readonly int[] span;
    private readonly int[] lastStep;

    /// <param name="interactions">The circuit.</param>
    /// <param name="tree">The tree.</param>
    /// <param name="tops">The topmost node of each net.</param>
    /// <param name="boundBits">log2 of the bonds at which growth stops.</param>
    public Replay(Interactions interactions, Tree tree, int[] tops, double[] boundBits)
    {
        int count = tree.NodeCount;
        this.tree = tree;
        (Bonds, Work, Traffic) = (new double[count], new double[count], new double[count]);
        (ceilings, sizes, grown, clocks) = (new double[count], new double[count], new double[count], new double[count]);
        (span, lastStep) = (new int[count], new int[count]);
        for (int node = 0; node < count; node++)
        {
            Bonds[node] = 1;
            ceilings[node] = Math.Round(Rates.Size(boundBits[node]));
            sizes[node] = Rates.Size(tree.Qubits(node).Count);
        }

        int step = 0;
        foreach (Interaction interaction in interactions.Sequence)
        {
            ReadOnlySpan<int> pins = interaction.Net < 0 ? [~interaction.Net] : interactions.Graph.Pins(interaction.Net);
            int top = interaction.Net < 0 ? tree.NodeOf(pins[0]) : tops[interaction.Net];
            int length = FindSpan(pins, top, ++step);
            double passes = Interactions.Passes(pins.Length) * (length == 0 ? 1 : interaction.Rank);
            foreach (int pin in pins)
                Charge(tree.NodeOf(pin), passes * Rates.GateEntry * sizes[tree.NodeOf(pin)]);
            if (length > 0)
                Carry(top, length, interaction.Rank, interaction.Growth);
        }
    }

    /// <summary>The largest value that each bond took.</summary>
    public double[] Bonds { get; }

    public double[] Work { get; }

    public double[] Traffic { get; }

    /// <summary>When the last node would finish if each had a core of its own and messages took no time.</summary>
    public double CriticalPath => clocks.Max();

    private void Charge(int node, double seconds)
    {
        Work[node] += seconds;
        clocks[node] += seconds;
    }

    private void Await(int node, int sender) => clocks[node] = Math.Max(clocks[node], clocks[sender]);

    /// <summary>Lists the nodes of the step below its top, parents before children, and returns their number.</summary>
    private int FindSpan(ReadOnlySpan<int> pins, int top, int step)
    {
        int length = 0;
        lastStep[top] = step;
        foreach (int pin in pins)
        {
            int start = length;
            for (int node = tree.NodeOf(pin); lastStep[node] != step; node = tree.Parent(node))
                (lastStep[node], span[length++]) = (step, node);
            span.AsSpan(start, length - start).Reverse();
        }

        return length;
    }

    private void Carry(int top, int length, double rank, double growth)
    {
        Charge(top, Rates.Visit);
        for (int at = length - 1; at >= 0; at--)
        {
            int node = span[at], parent = tree.Parent(node);
            double bond = Bonds[node], rows = sizes[node] / bond, columns = rank * bond;
            double side = grown[node] = Math.Max(bond, Math.Min(rows, columns));
            Charge(node, Rates.Visit + (rows > columns ? Rates.Orthonormalization * rows * columns * columns : 0));
            Await(parent, node);
            Charge(parent, Rates.Product * rank * sizes[parent] * side);
            Traffic[node] += columns * side;
            sizes[node] = rows * side;
            sizes[parent] = sizes[parent] / bond * side;
        }

        for (int at = 0; at < length; at++)
        {
            int node = span[at], parent = tree.Parent(node);
            double side = grown[node], rest = sizes[parent] / side;
            double kept = Math.Max(Bonds[node], Math.Min(Math.Min(side, rest), Math.Min(Bonds[node] * growth, ceilings[node])));
            Charge(parent, Rates.Product * sizes[parent] * (side / 2 + kept) + Rates.Eigen(side));
            Await(node, parent);
            Charge(node, Rates.Product * sizes[node] * kept);
            Traffic[node] += side * kept;
            sizes[parent] = rest * kept;
            sizes[node] = sizes[node] / side * kept;
            Bonds[node] = kept;
        }
    }
}
