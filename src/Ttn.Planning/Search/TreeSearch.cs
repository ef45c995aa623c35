using Ttn.Planning.Costs;
using Ttn.Planning.Trees;

namespace Ttn.Planning.Search;

/// <summary>
/// Finds trees for a circuit. Its effort is counted in operations, in proportion to the predicted work of the best tree so
/// far, and its random numbers are seeded, so a circuit always gets the same trees.
/// </summary>
internal sealed class TreeSearch(CostModel model)
{
    /// <summary>The search takes this share of the predicted work, up to so many seconds for each thousand qubits.</summary>
    private const double Share = 0.1, MostSeconds = 0.25;

    /// <summary>
    /// Where the cap cuts, the tree decides the fidelity too, and the search takes this share, or the seconds above.
    /// </summary>
    private const double LossyShare = 0.3;

    /// <summary>A job predicted under this many seconds is not searched further.</summary>
    private const double Negligible = 0.02;

    /// <summary>Harmless merges are chosen for bonds of at most this many bits, which is where pilot runs work.</summary>
    private const double PilotBits = 4;

    /// <summary>The bonds for which a chain is merged if it may become the run.</summary>
    private const double LargeBondBits = 8;

    /// <summary>The best of each kind of tree come first, and those after this many seldom differ in kind.</summary>
    private const int MostEntrants = 4;

    private const int MostStateVectorQubits = 34, MostRounds = 4, Seed = 1;

    private static readonly List<MergePolicy> FullMerges =
    [
        new(Share: 0.5, ShortSteps: false, HarmlessOnly: false),
        new(Share: 0.05, ShortSteps: false, HarmlessOnly: false),
        new(Share: 0.5, ShortSteps: true, HarmlessOnly: false),
    ];

    private static readonly List<MergePolicy> HarmlessMerges =
    [
        new(Share: 1, ShortSteps: false, HarmlessOnly: true),
        new(Share: 1, ShortSteps: true, HarmlessOnly: true),
    ];

    private readonly Hypergraph graph = model.Interactions.Graph;
    private readonly Tree line = ChainTree.Of(model.Circuit.QubitCount);

    private readonly List<Found> found = [];
    private Prediction[]? mergedCandidates;
    private Prediction[]? pilotCandidates;
    private Prediction? mergedLine;
    private double spent;

    public CostModel Model => model;

    /// <summary>Whether all gates join near neighbours in qubit order.</summary>
    public bool IsLine { get; } = model.Circuit.Opening.All(
        operation => operation.Qubits is var qubits && (qubits.Length < 2 || qubits.Max() - qubits.Min() <= 2));

    /// <summary>The chain in qubit order with only tiny nodes merged. It takes no search.</summary>
    public Prediction Chain => field ??= MergeHarmless(line, PilotBits);

    /// <summary>
    /// Lower is better: log2 of the work, multiplied up for a very large state and for what the cap may cut. An exact tree is
    /// worth several times the work; among inexact ones the excess is too rough a guide to outweigh more than its square root.
    /// </summary>
    public static double Score(Prediction prediction) =>
        Math.Log2(prediction.Work) + Math.Log2(Rates.Crowding(prediction.Entries))
        + Math.Log2(1 + 16 * prediction.ExcessBits) / 2;

    /// <summary>Whether two trees split the qubits in the same ways.</summary>
    public static bool Alike(Prediction one, Prediction other) => Shape(one.Tree) == Shape(other.Tree);

    /// <summary>
    /// The chain for a pilot that may become the run. Merges that suit small bonds cost large ones twice the work, and only long
    /// gates need them, to have short paths.
    /// </summary>
    public Prediction ChainForLargeBonds() => IsLine ? model.Predict(line) : MergeHarmless(line, LargeBondBits);

    /// <summary>The best tree by the bounds. A circuit on a line is spared the search.</summary>
    public Prediction Best() => IsLine ? mergedLine ??= Merge(line, null) : Candidates(merged: true)[0];

    /// <summary>The trees that are worth a pilot, best first.</summary>
    public IEnumerable<Prediction> Entrants() => IsLine ? [Chain] : Candidates(merged: false).Take(MostEntrants);

    /// <summary>At most seven distinct trees, best first.</summary>
    /// <param name="merged">
    /// Whether nodes are merged as far as pays if the bonds reach their bounds, or only as far as is harmless whatever they are.
    /// </param>
    public IReadOnlyList<Prediction> Candidates(bool merged)
    {
        if (found.Count == 0)
            Search();
        IEnumerable<Found> ranked = found.OrderBy(entry => Score(entry.Merged));
        if (merged)
            return mergedCandidates ??= Distinct(ranked.Select(entry => entry.Merged));

        // If no bound fits in memory, the bounds rank nothing, and the chains are both the likeliest and the cheapest to try.
        if (found.TrueForAll(entry => entry.Merged.Entries > Rates.Size(MostStateVectorQubits)))
            ranked = ranked.OrderBy(entry => Math.Min((int)entry.Origin, (int)Origin.Agglomeration));
        return pilotCandidates ??= Distinct(ranked.Select(entry => MergeHarmless(entry.Tree, PilotBits)));
    }

    /// <summary>Merges the nodes of a tree where that is predicted to pay, and chooses the root.</summary>
    /// <param name="tree">Any tree on the circuit's wires.</param>
    /// <param name="measuredBonds">Where positive, the bond above that node, in place of its bound.</param>
    public Prediction Merge(Tree tree, int[]? measuredBonds)
    {
        var crossings = new Crossings(graph, tree);
        double[] bits = crossings.Bounds(model.CapBits, measuredBonds);
        List<int[]> groupings = Contract(tree, crossings, bits, FullMerges);
        if (WholeParts(tree, crossings.Loads) is { } whole)
            groupings.Add(whole);
        return BestOf(tree, crossings, bits, groupings, measuredBonds);
    }

    /// <summary>One node for each independent part, or null if a part is too large for a state vector.</summary>
    private static int[]? WholeParts(Tree tree, Load[] loads)
    {
        int[] groups = new int[tree.NodeCount], qubits = new int[tree.NodeCount];
        for (int node = 0; node < tree.NodeCount; node++)
        {
            groups[node] = loads[node].Steps == 0 ? node : groups[tree.Parent(node)];
            if ((qubits[groups[node]] += tree.Qubits(node).Count) > MostStateVectorQubits)
                return null;
        }

        return groups;
    }

    private static Prediction[] Distinct(IEnumerable<Prediction> predictions) =>
        [.. predictions.DistinctBy(prediction => Shape(prediction.Tree))];

    /// <summary>A hash of how the edges split the qubits, which is the same wherever the root is.</summary>
    private static long Shape(Tree tree)
    {
        var random = new Random(Seed);
        long[] below = new long[tree.NodeCount];
        for (int qubit = 0; qubit < tree.QubitCount; qubit++)
            below[tree.NodeOf(qubit)] ^= random.NextInt64();
        for (int node = tree.NodeCount - 1; node > Tree.Root; node--)
            below[tree.Parent(node)] ^= below[node];
        long shape = 0;
        foreach (long side in below)
            shape = unchecked(shape + Math.Min(side, side ^ below[Tree.Root]));
        return shape;
    }

    private Prediction MergeHarmless(Tree tree, double bondBits)
    {
        var crossings = new Crossings(graph, tree);
        double[] bits = crossings.Bounds(Math.Min(model.CapBits, bondBits), null);
        return BestOf(tree, crossings, bits, Contract(tree, crossings, bits, HarmlessMerges), null);
    }

    private List<int[]> Contract(Tree tree, Crossings crossings, double[] bits, List<MergePolicy> policies)
    {
        spent += 400.0 * policies.Count * tree.NodeCount;
        return policies.ConvertAll(policy => new Contraction(model, tree, crossings.Loads, bits, policy).Groups);
    }

    private Prediction BestOf(Tree tree, Crossings crossings, double[] bits, List<int[]> groupings, int[]? measuredBonds)
    {
        Prediction? best = null;
        for (int index = 0; index < groupings.Count; index++)
        {
            if (groupings.FindIndex(other => other.AsSpan().SequenceEqual(groupings[index])) < index)
                continue;
            var merged = new MergedTree(tree, groupings[index], crossings.Loads, bits);
            int[] bonds = Array.ConvertAll(merged.OldEdges, old => old == 0 ? 0 : measuredBonds?[old] ?? 0);
            Prediction prediction = model.Predict(merged.Tree, bonds);
            spent += 8.0 * (graph.PinCount + model.Interactions.Sequence.Length) + 200.0 * tree.NodeCount;
            spent += 4 * Math.Min(crossings.Visits, CostModel.MostReplayedVisits);
            if (best is null || Score(prediction) < Score(best))
                best = prediction;
        }

        return best!;
    }

    /// <summary>The operations that the search may take in all, given the best tree so far.</summary>
    private double Budget()
    {
        Prediction best = found.MinBy(entry => Score(entry.Merged))!.Merged;
        double most = MostSeconds * Math.Max(1, graph.VertexCount / 1000.0);
        double work = best.Work * model.Repeats;
        double seconds = best.ExcessBits > 0 ? Math.Clamp(LossyShare * work, MostSeconds, most)
            : work < Negligible ? 0 : Math.Min(Share * work, most);
        return seconds / Rates.SearchOperation;
    }

    private void Search()
    {
        int count = graph.VertexCount;
        List<int[]> parts = ChainOrder.Parts(graph);
        Judge(BinaryForest.Chains(count, parts), Origin.QubitOrder);
        if (Budget() == 0 || graph.NetCount == 0)
            return;
        List<int[]> byCuts = ChainOrder.Find(graph, parts), byTime = ChainOrder.ByTime(model.Interactions, parts);
        Judge(BinaryForest.Chains(count, byCuts), Origin.CutOrder);
        Judge(BinaryForest.Chains(count, byTime), Origin.TimeOrder);
        List<int[]> orders = (new[] { parts, byCuts, byTime })[found.IndexOf(found.MinBy(entry => Score(entry.Merged))!)];
        if (found.TrueForAll(entry => entry.Merged.ExcessBits > 0 || entry.Merged.Work > 1))
            Judge(BinaryForest.Chains(count, ChainOrder.ByFirstUse(model.Circuit, parts)), Origin.FirstUse);

        // Each kind of start is tried once unless the job is negligible, and again as long as the budget lasts.
        var random = new Random(Seed);
        double startCost = 30 * (graph.PinCount + 8.0 * count), levels = Math.Log2(count);
        for (int attempt = 0; attempt < 3 * MostRounds && Budget() > (attempt < 3 ? 0 : spent); attempt++)
        {
            Origin origin = Origin.Agglomeration + attempt % 3;
            double cost = origin switch { Origin.Agglomeration => startCost, Origin.Bisection => levels * startCost, _ => 0 };
            if (origin == Origin.Bisection && cost > 2 * Budget())
                continue;
            BinaryForest forest = origin switch
            {
                Origin.Agglomeration => Matching.Agglomerate(graph, random),
                Origin.Bisection => Bisection.Forest(graph, random),
                _ => BinaryForest.Chains(count, orders),
            };
            if (origin != Origin.AnnealedChain)
                Judge(forest, origin);
            double operations = Budget() / 6;
            spent += cost + operations;
            if (new Annealer(model, forest).TryRun(operations, random))
                Judge(forest, origin);
        }
    }

    /// <summary>Keeps the best tree of each origin, so that the candidates differ in kind.</summary>
    private void Judge(BinaryForest forest, Origin origin)
    {
        Tree tree = forest.ToTree();
        var entry = new Found(origin, tree, Merge(tree, null));
        int index = found.FindIndex(other => other.Origin == origin);
        if (index < 0)
            found.Add(entry);
        else if (Score(entry.Merged) < Score(found[index].Merged))
            found[index] = entry;
    }

    private enum Origin
    {
        QubitOrder,
        FirstUse,
        CutOrder,
        TimeOrder,
        Agglomeration,
        Bisection,
        AnnealedChain,
    }

    private sealed record Found(Origin Origin, Tree Tree, Prediction Merged);
}
