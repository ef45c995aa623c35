using Ttn.Planning.Costs;
using Ttn.Planning.Trees;

namespace Ttn.Planning.Search;

/// <summary>What a <see cref="Contraction"/> assumes. No setting suits all circuits, so several are tried and replayed.</summary>
/// <param name="Share">The share of their price at the final bonds that steps pay, because bonds start small.</param>
/// <param name="ShortSteps">
/// Whether steps end in the nodes beside an edge. The gate bond then cannot outgrow the node's other dimensions, which
/// favours small nodes: in a chain with one qubit a node it is 2D where it would be 4D.
/// </param>
/// <param name="HarmlessOnly">Whether to merge only what costs little even if the real bonds are far smaller.</param>
internal sealed record MergePolicy(double Share, bool ShortSteps, bool HarmlessOnly);

/// <summary>
/// Decides which nodes of a tree to merge. Edges are contracted greedily, also where that costs, since a later contraction
/// may pay it back; of the hierarchy of clusters that results, the cheapest set that covers the tree is kept.
/// </summary>
internal sealed class Contraction
{
    private const int MostEdges = 8, MostHarmlessQubits = 6;

    /// <summary>
    /// A larger node fits no machine: the job runs only if its real bonds are smaller, so it is merged harmlessly.
    /// </summary>
    private const double MostBits = 34;

    private readonly List<Cluster> clusters = [];
    private readonly Cluster[] below;
    private readonly Cluster[] above;
    private readonly double[] bits;
    private readonly double[] bonds;
    private readonly double[] rooms;
    private readonly Load[] loads;
    private readonly double shots;
    private readonly MergePolicy policy;

    /// <param name="model">The workload.</param>
    /// <param name="tree">The tree. Edges that no step crosses are never contracted.</param>
    /// <param name="loads">What crosses each edge.</param>
    /// <param name="bits">log2 of each bond.</param>
    /// <param name="policy">What to assume.</param>
    public Contraction(CostModel model, Tree tree, Load[] loads, double[] bits, MergePolicy policy)
    {
        (this.loads, this.bits, this.policy, shots) = (loads, bits, policy, model.Shots);
        (below, above) = (new Cluster[tree.NodeCount], new Cluster[tree.NodeCount]);
        (bonds, rooms) = (new double[tree.NodeCount], CostModel.Rooms(tree));
        for (int node = 0; node < tree.NodeCount; node++)
        {
            int own = tree.Qubits(node).Count;
            clusters.Add(below[node] = new Cluster { Qubits = own, Bits = own, Group = node });
            if (loads[node].Steps == 0)
                continue;
            bonds[node] = Rates.Size(bits[node]);
            (above[node] = below[tree.Parent(node)]).Edges.Add(node);
            below[node].Edges.Add(node);
            above[node].Bits += bits[node];
            below[node].Bits += bits[node];
        }

        for (int qubit = 0; qubit < tree.QubitCount; qubit++)
            below[tree.NodeOf(qubit)].Gates += model.Interactions.GatesOn[qubit];
        foreach (Cluster cluster in clusters)
            cluster.Best = cluster.Cost = Price(cluster, null, -1).Cost;
        ContractAll();

        for (int index = clusters.Count - 1; index >= 0; index--)
        {
            if (clusters[index].Into is { Whole: true } into)
                (clusters[index].Whole, clusters[index].Group) = (true, into.Group);
        }

        Groups = new int[tree.NodeCount];
        for (int node = 0; node < tree.NodeCount; node++)
            Groups[node] = clusters[node].Group;
    }

    /// <summary>For each node, the topmost node of those that it is merged with.</summary>
    public int[] Groups { get; }

    private void ContractAll()
    {
        // Entries are never removed from the queue: one counts only while its key is the edge's latest.
        var queue = new PriorityQueue<int, double>();
        double[] keys = new double[bits.Length];
        void Offer(int edge)
        {
            if (double.IsFinite(keys[edge] = Key(edge)))
                queue.Enqueue(edge, keys[edge]);
        }

        for (int edge = 1; edge < bits.Length; edge++)
        {
            if (above[edge] is not null)
                Offer(edge);
        }

        while (queue.TryDequeue(out int edge, out double key))
        {
            if (key != keys[edge])
                continue;
            keys[edge] = double.NaN;
            (Cluster lower, Cluster upper) = (below[edge], above[edge]);
            (double cost, double size) = Price(lower, upper, edge);
            bool whole = cost <= lower.Best + upper.Best;
            clusters.Add(lower.Into = upper.Into = new Cluster
            {
                Qubits = lower.Qubits + upper.Qubits,
                Gates = lower.Gates + upper.Gates,
                Edges = [.. lower.Edges, .. upper.Edges],
                Bits = size,
                Cost = cost,
                Best = whole ? cost : lower.Best + upper.Best,
                Whole = whole,
                Group = upper.Group,
            });
            Cluster merged = clusters[^1];
            merged.Edges.RemoveAll(other => other == edge);
            foreach (int other in merged.Edges)
                (below[other].Into == merged ? below : above)[other] = merged;
            foreach (int other in merged.Edges)
                Offer(other);
        }
    }

    /// <summary>The ratio of the costs after and before contracting an edge, or infinity if that is not allowed.</summary>
    private double Key(int edge)
    {
        (Cluster lower, Cluster upper) = (below[edge], above[edge]);

        // A lone qubit moves into an empty node first: that changes no size, and left for later it might find the node full.
        if (upper.Qubits == 0 && lower is { Qubits: 1, Edges.Count: 1 } && bits[edge] == 1)
            return 0;
        int edges = lower.Edges.Count + upper.Edges.Count - 2, most = Math.Max(lower.Edges.Count, upper.Edges.Count);
        if (edges > MostEdges)
            return double.PositiveInfinity;
        (double cost, double size) = Price(lower, upper, edge);
        bool harmless = edges <= most && lower.Qubits + upper.Qubits <= MostHarmlessQubits;
        return harmless || !(policy.HarmlessOnly || size > MostBits) ? cost / (lower.Cost + upper.Cost) : double.PositiveInfinity;
    }

    /// <summary>The seconds, and log2 of the entries, of a cluster, or of two joined along an edge.</summary>
    private (double Cost, double Bits) Price(Cluster first, Cluster? second, int inner)
    {
        double size = first.Bits + (second is null ? 0 : second.Bits - 2 * bits[inner]), entries = Rates.Size(size);
        double perEntry = Rates.StoredEntry, ends = Rates.Node, widest = 1;
        int edges = 0;
        for (Cluster? part = first; part is not null; part = part == first ? second : null)
        {
            perEntry += Rates.GateEntry * part.Gates;
            foreach (int edge in part.Edges)
            {
                if (edge == inner)
                    continue;
                double bond = bonds[edge], room = policy.ShortSteps ? Math.Min(rooms[edge], entries / bond) : rooms[edge];
                EdgeCost cost = EdgeCost.Of(loads[edge], bond, room, visit: 0);
                perEntry += policy.Share * cost.PerEntry + 2.5 * Rates.Product * bond;
                ends += policy.Share * cost.PerEnd + loads[edge].Steps * Rates.Visit + Rates.Eigen(bond) / 2;
                widest = Math.Max(widest, bond);
                edges += bond > 1 ? 1 : 0;
            }
        }

        double shot = Rates.Shot(entries, first.Qubits + (second?.Qubits ?? 0), widest, edges);
        return (entries * perEntry * Rates.Crowding(entries) + ends + shots * shot, size);
    }

    private sealed class Cluster
    {
        public int Qubits { get; init; }

        public List<int> Edges { get; init; } = [];

        public double Gates { get; set; }

        /// <summary>log2 of its entries as one node.</summary>
        public double Bits { get; set; }

        /// <summary>Its cost as one node.</summary>
        public double Cost { get; set; }

        /// <summary>Its cost as one node or as its parts, whichever is less.</summary>
        public double Best { get; set; }

        public bool Whole { get; set; }

        public int Group { get; set; }

        public Cluster? Into { get; set; }
    }
}
