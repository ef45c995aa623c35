using Ttn.Planning.Costs;
using Ttn.Planning.Trees;

namespace Ttn.Planning.Search;

/// <summary>
/// Finds trees for a workload. Its effort is counted in operations, in proportion to the predicted work of the best tree so
/// far, and its random numbers are seeded, so a workload always gets the same trees.
/// </summary>
internal sealed class TreeSearch(CostModel model)
{
    /// <summary>The search takes this share of the predicted work, up to so many seconds for each thousand qubits.</summary>
    private const double Share = 0.1, MostSeconds = 0.25;

    /// <summary>A job predicted under this many seconds is not searched further.</summary>
    private const double Negligible = 0.02;

    /// <summary>Harmless merges are chosen for bonds of at most this many bits, which is where pilot runs work.</summary>
    private const double PilotBits = 4;

    private const int MostStateVectorQubits = 34, MostCandidates = 5, MostRounds = 4;

    private readonly Hypergraph graph = model.Interactions.Graph;
    private readonly List<Found> found = [];
    private Prediction? chain;
    private Prediction[]? mergedCandidates;
    private Prediction[]? pilotCandidates;
    private double spent;

    /// <summary>Lower is better: the work, raised steeply by what the cap may cut, because fidelity comes first.</summary>
    public static double Score(Prediction prediction) => Math.Log2(prediction.Work) + 2 * Math.Log2(1 + prediction.ExcessBits);

    /// <summary>The chain in qubit order with only tiny nodes merged. It takes no search.</summary>
    public Prediction Chain() => chain ??= MergeHarmless(ChainTree.Of(graph.VertexCount));

    /// <summary>Distinct trees, best first.</summary>
    /// <param name="merged">
    /// Whether nodes are merged as far as pays if the bonds reach their bounds, or only as far as is harmless whatever they are.
    /// </param>
    public IReadOnlyList<Prediction> Candidates(bool merged)
    {
        if (found.Count == 0)
            Search();
        return merged
            ? mergedCandidates ??= Ranked(found.ConvertAll(entry => entry.Merged))
            : pilotCandidates ??= Ranked(found.ConvertAll(entry => MergeHarmless(entry.Tree)));
    }

    /// <summary>Merges the nodes of a tree where that is predicted to pay, and chooses the root.</summary>
    /// <param name="tree">Any tree on the circuit's wires.</param>
    /// <param name="measuredBonds">Where positive, the bond above that node, in place of its bound.</param>
    public Prediction Merge(Tree tree, int[]? measuredBonds)
    {
        var crossings = new Crossings(graph, tree);
        double[] bits = crossings.Bounds(model.CapBits, measuredBonds);
        List<int[]> groupings = [];
        foreach (double share in (ReadOnlySpan<double>)[0.5, 0.05])
            groupings.Add(new Contraction(model, tree, crossings.Loads, bits, share, harmlessOnly: false).Groups);
        if (WholeParts(tree, crossings.Loads) is { } whole)
            groupings.Add(whole);

        Prediction? best = null;
        for (int index = 0; index < groupings.Count; index++)
        {
            if (groupings.FindIndex(other => other.AsSpan().SequenceEqual(groupings[index])) < index)
                continue;
            var merged = new MergedTree(tree, groupings[index], crossings.Loads, bits);
            int[]? bonds = measuredBonds is null ? null : Array.ConvertAll(merged.OldEdges, old => old == 0 ? 0 : measuredBonds[old]);
            Prediction prediction = model.Predict(merged.Tree, bonds);
            spent += 8.0 * graph.PinCount + 8.0 * model.Interactions.Sequence.Length + 600.0 * tree.NodeCount;
            if (best is null || prediction.Work < best.Work)
                best = prediction;
        }

        return best!;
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

    private static Prediction[] Ranked(List<Prediction> predictions) =>
        [.. predictions.OrderBy(Score).DistinctBy(prediction => TreeJson.Write(prediction.Tree)).Take(MostCandidates)];

    private Prediction MergeHarmless(Tree tree)
    {
        var crossings = new Crossings(graph, tree);
        double[] bits = crossings.Bounds(Math.Min(model.CapBits, PilotBits), null);
        int[] groups = new Contraction(model, tree, crossings.Loads, bits, share: 1, harmlessOnly: true).Groups;
        return model.Predict(new MergedTree(tree, groups, crossings.Loads, bits).Tree);
    }

    /// <summary>The operations that the search may take in all, given the best tree so far.</summary>
    private double Budget()
    {
        Prediction best = found.MinBy(entry => Score(entry.Merged))!.Merged;
        double most = MostSeconds * Math.Max(1, graph.VertexCount / 1000.0);
        double seconds = best.ExcessBits > 0 ? most : best.Work < Negligible ? 0 : Math.Min(Share * best.Work, most);
        return seconds / Rates.SearchOperation;
    }

    private void Search()
    {
        int count = graph.VertexCount;
        List<int[]> parts = ChainOrder.Parts(graph);
        found.Add(Judge(BinaryForest.Chains(count, parts)));
        if (Budget() == 0 || graph.NetCount == 0)
            return;
        List<int[]> orders = ChainOrder.Find(graph, parts);
        found.Add(Judge(BinaryForest.Chains(count, orders)));

        var random = new Random(1);
        Func<BinaryForest>[] starts =
        [
            () => Matching.Agglomerate(graph, random),
            () => Bisection.Forest(graph, random),
            () => BinaryForest.Chains(count, orders),
        ];
        for (int attempt = 0; attempt < MostRounds * starts.Length && Budget() > (attempt < 2 ? 0 : spent); attempt++)
        {
            BinaryForest forest = starts[attempt % starts.Length]();
            found.Add(Judge(forest));
            double operations = Budget() / 6;
            if (new Crossings(graph, found[^1].Tree).Visits > 4 * operations)
                continue;
            new Annealer(model, forest).Run(operations, random);
            spent += operations;
            Found annealed = Judge(forest);
            if (Score(annealed.Merged) < Score(found[^1].Merged))
                found[^1] = annealed;
        }
    }

    private Found Judge(BinaryForest forest)
    {
        Tree tree = forest.ToTree();
        return new Found(tree, Merge(tree, null));
    }

    private sealed record Found(Tree Tree, Prediction Merged);
}
