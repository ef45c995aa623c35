using Ttn.Planning.Costs;
using Ttn.Planning.Placing;
using Ttn.Planning.Trees;

namespace Ttn.Jobs.DryRuns;

/// <summary>The bounds on one edge, all as log2.</summary>
/// <param name="Node">The node below it.</param>
/// <param name="Steps">The gates and fans that cross it.</param>
/// <param name="CrossingBits">The product of their ranks: the left side of the paper's condition.</param>
/// <param name="UncappedBits">The bond without a cap, which the dimensions on either side may hold under that product.</param>
/// <param name="BondBits">The bond under the cap.</param>
/// <param name="BreaksCap">Whether the bond may outgrow the cap, and so be cut.</param>
/// <param name="Bytes">The matrices that cross it, both ways.</param>
internal sealed record EdgeBound(
    int Node, long Steps, double CrossingBits, double UncappedBits, double BondBits, bool BreaksCap, double Bytes);

/// <summary>What one worker would hold and do.</summary>
internal sealed record WorkerShare(int Nodes, int Qubits, int Subtrees, double MemoryBytes, double CoreSeconds);

/// <summary>A circuit's bounds on one tree, and the memory, time and placement that follow if the bonds reach them.</summary>
internal sealed class Forecast
{
    /// <summary>Bits that differ by less than this differ by rounding.</summary>
    private const double Rounding = 1e-12;

    public Forecast(CostModel model, Prediction plan, IReadOnlyList<Capacity> workers)
    {
        Tree = plan.Tree;
        Placement = Placement.Of(plan, workers);
        Load[] loads = new Crossings(model.Interactions.Graph, Tree).Loads;
        IEnumerable<int> nodes = Enumerable.Range(0, Tree.NodeCount);
        Edges =
        [
            .. nodes.Skip(1).Select(node => new EdgeBound(
                node, (long)loads[node].Steps, loads[node].Bits, plan.UncappedBits[node], plan.BondBits[node],
                plan.UncappedBits[node] > model.CapBits + Rounding, Network.EntryBytes * plan.EdgeTraffic[node])),
        ];
        BondBits = plan.BondBits.Max();

        // The prediction's own entries saturate, so the sum is taken again, relative to its largest term.
        double[] sizes =
        [
            .. nodes.Select(node =>
                Tree.Qubits(node).Count + plan.BondBits[node] + Tree.Children(node).Sum(child => plan.BondBits[child])),
        ];
        double largest = sizes.Max();
        EntryBits = largest + Math.Log2(sizes.Sum(size => Math.Pow(2, size - largest)));
        Entries = Math.Min(plan.Entries, Rates.Size(Rates.MostBits));

        ILookup<int, int> held = nodes.ToLookup(node => Placement.WorkerOf[node]);
        Shares =
        [
            .. workers.Select((_, worker) => new WorkerShare(
                held[worker].Count(), held[worker].Sum(node => Tree.Qubits(node).Count),
                held[worker].Select(node => Placement.ShardOf[node]).Distinct().Count(),
                Placement.WorkerBytes[worker], Placement.WorkerWork[worker])),
        ];
        Fits = Shares.Zip(workers).All(pair => pair.First.MemoryBytes <= pair.Second.MemoryBytes);
    }

    public Tree Tree { get; }

    public Placement Placement { get; }

    /// <summary>In the order of the nodes below them.</summary>
    public IReadOnlyList<EdgeBound> Edges { get; }

    public IReadOnlyList<WorkerShare> Shares { get; }

    /// <summary>log2 of the largest bond.</summary>
    public double BondBits { get; }

    /// <summary>log2 of the paper's M, the entries of all tensors.</summary>
    public double EntryBits { get; }

    /// <summary>M, saturating at 2^<see cref="Rates.MostBits"/>.</summary>
    public double Entries { get; }

    /// <summary>The peak memory of all workers together.</summary>
    public double Bytes => Shares.Sum(share => share.MemoryBytes);

    public double Seconds => Placement.Seconds;

    /// <summary>Whether every worker stays within its budget.</summary>
    public bool Fits { get; }

    public int BrokenEdges => Edges.Count(edge => edge.BreaksCap);

    /// <summary>The whole number 2^bits, saturating at 2^<see cref="Rates.MostBits"/>.</summary>
    public static double Dimension(double bits) => Math.Round(Rates.Size(bits));

    /// <summary>2^bits for a person: in full under a thousand million, and as a power from there on.</summary>
    public static string Magnitude(double bits) => Dimension(bits) < 1e9 ? $"{Dimension(bits):N0}" : $"2^{bits:0.#}";
}
