using Ttn.Circuits.Model;
using Ttn.Circuits.Text;
using Ttn.Planning.Costs;
using Ttn.Planning.Trees;

namespace Ttn.Planning.Search;

/// <summary>
/// The paper's tree structure search (Algorithm 1): cluster the qubits, then build each cluster's subtree bottom-up.
/// </summary>
internal static class PaperSearch
{
    /// <summary>The similarity is a dense matrix, as in the paper.</summary>
    public const int MostQubits = 2048;

    /// <summary>The root's tensor has an axis for each cluster, so many of them never pay.</summary>
    private const int MostDefaultClusters = 16;

    /// <summary>A tree with one qubit a leaf.</summary>
    /// <param name="qubitCount">The number of qubits.</param>
    /// <param name="gates">Before fusion, since the similarity counts them. A wider gate counts for each pair in it.</param>
    /// <param name="clusters">The number of subtrees under the root; by default the one predicted to be cheapest.</param>
    /// <exception cref="InputException">There are too many qubits, or the number of clusters is impossible.</exception>
    public static Tree Find(int qubitCount, IEnumerable<Gate> gates, int? clusters)
    {
        if (qubitCount > MostQubits)
        {
            throw new InputException(
                $"the paper's tree search takes at most {MostQubits} qubits, and this circuit has {qubitCount}",
                hint: "use --tree auto, which has no such limit");
        }

        if (clusters < 1 || clusters > Math.Max(1, qubitCount))
        {
            throw new InputException(
                $"cannot make {clusters} clusters of {qubitCount} qubits", hint: "ask for 1 up to the number of qubits");
        }

        if (qubitCount < 2)
            return ChainTree.Of(qubitCount);

        Gate[] all = [.. gates];
        double[,] similarity = Similarity(qubitCount, all);
        var clustering = new SpectralClustering(similarity);
        if (clusters is int given)
            return Build(clustering.Labels(given), similarity);
        var model = new CostModel(Circuit.Of(qubitCount, all), maxBond: null, shots: 0);
        return Enumerable.Range(2, Math.Min(qubitCount, MostDefaultClusters) - 1)
            .Select(count => Build(clustering.Labels(count), similarity))
            .MinBy(tree => model.Predict(tree).Work)!;
    }

    private static Tree Build(int[] labels, double[,] similarity)
    {
        int qubitCount = labels.Length;
        List<int> parents = [.. Enumerable.Repeat(-1, qubitCount)];
        int Node(List<int> children)
        {
            if (children.Count == 1)
                return children[0];
            children.ForEach(child => parents[child] = parents.Count);
            parents.Add(-1);
            return parents.Count - 1;
        }

        IEnumerable<IGrouping<int, int>> clusters = Enumerable.Range(0, qubitCount).GroupBy(qubit => labels[qubit]);
        Node([.. clusters.Select(own => Subtree([.. own], similarity, Node))]);
        return new Tree(parents, [.. parents.Select((_, node) => node < qubitCount ? [node] : Array.Empty<int>())]);
    }

    /// <summary>s(i, j) = |G(i) ∩ G(j)| + 1 / (|G(i)| + |G(j)|), where G(i) is the set of two-qubit gates on qubit i.</summary>
    internal static double[,] Similarity(int qubitCount, IEnumerable<Gate> gates)
    {
        double[,] similarity = new double[qubitCount, qubitCount];
        long[] counts = new long[qubitCount];
        foreach (int[] qubits in gates.Select(gate => gate.Qubits).Where(qubits => qubits.Length > 1))
        {
            foreach (int first in qubits)
            {
                counts[first]++;
                foreach (int second in qubits)
                    similarity[first, second]++;
            }
        }

        // Two idle qubits would divide by zero, so they count as having one gate between them in the tie-breaker.
        for (int i = 0; i < qubitCount; i++)
        {
            for (int j = 0; j < qubitCount; j++)
                similarity[i, j] = i == j ? 0 : similarity[i, j] + 1.0 / Math.Max(1, counts[i] + counts[j]);
        }

        return similarity;
    }

    /// <summary>
    /// Goes through the pairs from the most similar, collecting their qubits, and closes a node whenever the similarity has
    /// fallen. As in the paper's listing, the pair at which it falls still joins the node that is closed.
    /// </summary>
    private static int Subtree(int[] qubits, double[,] similarity, Func<List<int>, int> node)
    {
        (int First, int Second)[] pairs =
        [
            .. qubits.SelectMany((first, at) => qubits.Skip(at + 1).Select(second => (first, second)))
                .OrderByDescending(pair => similarity[pair.first, pair.second]),
        ];
        if (pairs.Length == 0)
            return qubits[0];
        HashSet<int> seen = [];
        List<int> children = [];
        double level = similarity[pairs[0].First, pairs[0].Second];
        foreach ((int first, int second) in pairs)
        {
            if (seen.Add(first))
                children.Add(first);
            if (seen.Add(second))
                children.Add(second);
            if (level > similarity[first, second])
                (children, level) = ([node(children)], similarity[first, second]);
        }

        return node(children);
    }
}
