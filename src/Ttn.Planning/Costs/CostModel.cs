using Ttn.Circuits.Model;
using Ttn.Planning.Trees;

namespace Ttn.Planning.Costs;

/// <summary>Predicts the bonds, memory and time of a circuit on any tree, from worst-case bounds or measured bonds.</summary>
/// <param name="circuit">A simplified circuit.</param>
/// <param name="maxBond">The cap on every bond, if there is one.</param>
/// <param name="shots">How many samples are drawn at the end.</param>
internal sealed class CostModel(Circuit circuit, int? maxBond, long shots)
{
    /// <summary>
    /// Beyond this many visits, or a node of this many bits, a replay is not worth its time: the final bonds are used.
    /// </summary>
    public const double MostReplayedVisits = 1e6, MostReplayedBits = 48;

    private const int UsualShots = 1024;

    private double? repeats;

    public Circuit Circuit { get; } = circuit;

    public int? MaxBond { get; } = maxBond;

    public long Shots => shots;

    /// <summary>How many Pauli strings are read at the end.</summary>
    public long Strings { get; init; }

    /// <summary>
    /// About how often the predicted work is done, for a usual number of shots: a tree must not depend on theirs.
    /// </summary>
    public double Repeats => repeats ??= Math.Min(
        UsualShots, NoiseCosts.Branches(Circuit, UsualShots) * Rates.Size(Circuit.Instructions.Count(one => one is Collapse)));

    public Interactions Interactions => field ??= new(Circuit);

    /// <summary>log2 of the cap, or infinity.</summary>
    public double CapBits { get; } = maxBond is int cap ? Math.Log2(cap) : double.PositiveInfinity;

    /// <summary>The dimension of the qubits on the smaller side of each edge.</summary>
    public static double[] Rooms(Tree tree)
    {
        double[] rooms = new double[tree.NodeCount];
        for (int node = tree.NodeCount - 1; node > Tree.Root; node--)
        {
            double below = rooms[node] + tree.Qubits(node).Count;
            rooms[tree.Parent(node)] += below;
            rooms[node] = Rates.Size(Math.Min(below, tree.QubitCount - below));
        }

        return rooms;
    }

    /// <param name="tree">A tree on the circuit's wires.</param>
    /// <param name="measuredBonds">Where positive, the bond above that node, in place of its bound.</param>
    public Prediction Predict(Tree tree, int[]? measuredBonds = null)
    {
        var crossings = new Crossings(Interactions.Graph, tree);
        double[] bits = crossings.Bounds(CapBits, measuredBonds);
        double[] uncapped = crossings.Bounds(double.PositiveInfinity, measuredBonds);
        double[] entries = Entries(tree, bits), work, traffic;
        double span = 0;
        if (crossings.Visits <= MostReplayedVisits && Array.TrueForAll(entries, size => size <= Rates.Size(MostReplayedBits)))
        {
            var replay = new Replay(Interactions, tree, crossings.Tops, bits);
            (work, traffic, span) = (replay.Work, replay.Traffic, replay.CriticalPath);
            bool reachesCap = Array.Exists(replay.Bonds, bond => bond >= MaxBond);
            for (int node = 1; node < tree.NodeCount; node++)
            {
                if (measuredBonds?[node] > 0)
                    continue;
                bits[node] = Math.Min(bits[node], Math.Log2(replay.Bonds[node]));
                uncapped[node] = reachesCap ? uncapped[node] : bits[node];
            }

            entries = Entries(tree, bits);
        }
        else
            (work, traffic) = AtFinalBonds(tree, crossings, bits, entries);

        // The outputs come after every step, and reach a node only through those above it.
        double[] steps = new double[tree.NodeCount], outputs = new double[tree.NodeCount];
        span = Math.Max(span, work.Max());
        for (int node = 0; node < tree.NodeCount; node++)
        {
            // The outputs: a sweep that restores the canonical form, then the shots.
            double bond = Rates.Size(bits[node]);
            int edges = bond > 1 ? 1 : 0;
            foreach (int child in tree.Children(node))
                edges += bits[child] > 0 ? 1 : 0;
            double own = Rates.Node + Rates.StoredEntry * entries[node], above = 0;
            own += shots * Rates.Shot(entries[node], tree.Qubits(node).Count, bond, edges);

            // Strings that reach beyond a node take a pass over it for each way in which they act on its qubits.
            if (edges > 0)
                own += Rates.GateEntry * entries[node] * Math.Min(Strings, Rates.Size(2 * tree.Qubits(node).Count));
            if (bond > 1)
            {
                own += (Rates.Orthonormalization + Rates.Product) * entries[node] * bond;
                above = 2.5 * Rates.Product * entries[tree.Parent(node)] * bond + Rates.Eigen(bond);
                work[tree.Parent(node)] += above;
                traffic[node] += 2 * bond * (bond + shots);
            }

            work[node] += own;
            outputs[node] = own + above + (node == Tree.Root ? 0 : outputs[tree.Parent(node)]);
            steps[node] = crossings.Loads[node].Steps;
        }

        return new Prediction(tree, bits, uncapped, entries, work, traffic, steps, Math.Max(span + outputs.Max(), work.Max()));
    }

    private static double[] Entries(Tree tree, double[] bits)
    {
        double[] entries = new double[tree.NodeCount];
        for (int node = tree.NodeCount - 1; node >= Tree.Root; node--)
        {
            double size = Rates.Size(entries[node] + bits[node] + tree.Qubits(node).Count);
            entries[node] = Math.Round(size);
            if (node != Tree.Root)
                entries[tree.Parent(node)] += bits[node];
        }

        return entries;
    }

    private (double[] Work, double[] Traffic) AtFinalBonds(Tree tree, Crossings crossings, double[] bits, double[] entries)
    {
        double[] work = new double[tree.NodeCount], traffic = new double[tree.NodeCount], rooms = Rooms(tree);
        for (int qubit = 0; qubit < tree.QubitCount; qubit++)
            work[tree.NodeOf(qubit)] += Rates.GateEntry * Interactions.GatesOn[qubit] * entries[tree.NodeOf(qubit)];
        for (int node = 1; node < tree.NodeCount; node++)
        {
            Load load = crossings.Loads[node];
            double bond = Rates.Size(bits[node]);
            EdgeCost cost = EdgeCost.Of(load, bond, rooms[node]);
            work[node] += cost.PerEntry * entries[node] + cost.PerEnd;
            work[tree.Parent(node)] += cost.PerEntry * entries[tree.Parent(node)] + cost.PerEnd;
            traffic[node] = load.Steps == 0 ? 0 : bond * bond * load.Ranks * (load.Ranks / load.Steps + 1);
        }

        return (work, traffic);
    }
}
