using Ttn.Planning.Costs;

namespace Ttn.Planning.Search;

/// <summary>Builds trees top-down: cut the qubits in two across few nets, then cut each side. Each cut is multilevel.</summary>
internal static class Bisection
{
    private const int Coarsest = 16, Tries = 3;

    /// <summary>One tree for each independent part.</summary>
    public static BinaryForest Forest(Hypergraph graph, Random random)
    {
        var forest = new BinaryForest(graph.VertexCount);
        double smallestShare = 0.25 + 0.15 * random.NextDouble();

        // Both recursions are only logarithmically deep: one halves the number of parts, the other is balanced.
        void SplitParts(Hypergraph some, int[] qubits)
        {
            List<int[]> parts = ChainOrder.Parts(some);
            if (parts.Count == 1)
            {
                Subtree(some, qubits);
                return;
            }

            int[] sides = new int[qubits.Length];
            for (int part = 1; part < parts.Count; part += 2)
                Array.ForEach(parts[part], vertex => sides[vertex] = 1);
            for (int side = 0; side < 2; side++)
            {
                (Hypergraph half, int[] own) = Side(some, qubits, sides, side);
                if (half.NetCount > 0)
                    SplitParts(half, own);
            }
        }

        int Subtree(Hypergraph some, int[] qubits)
        {
            if (qubits.Length <= 2)
                return qubits.Length == 1 ? qubits[0] : forest.Join(qubits[0], qubits[1]);
            int[] sizes = new int[qubits.Length];
            Array.Fill(sizes, 1);
            int[] sides = Cut(some, sizes, Math.Max(1, (int)(smallestShare * qubits.Length)), random);
            (Hypergraph first, int[] firstQubits) = Side(some, qubits, sides, 0);
            (Hypergraph second, int[] secondQubits) = Side(some, qubits, sides, 1);
            return forest.Join(Subtree(first, firstQubits), Subtree(second, secondQubits));
        }

        SplitParts(graph, [.. Enumerable.Range(0, graph.VertexCount)]);
        return forest;
    }

    private static (Hypergraph Graph, int[] Qubits) Side(Hypergraph graph, int[] qubits, int[] sides, int side)
    {
        int[] images = new int[qubits.Length];
        List<int> own = [];
        for (int vertex = 0; vertex < qubits.Length; vertex++)
        {
            images[vertex] = sides[vertex] == side ? own.Count : -1;
            if (sides[vertex] == side)
                own.Add(qubits[vertex]);
        }

        return (graph.Map(images, own.Count), [.. own]);
    }

    /// <summary>Each vertex's side, 0 or 1, with at least <paramref name="smallest"/> qubits on either.</summary>
    private static int[] Cut(Hypergraph graph, int[] sizes, int smallest, Random random)
    {
        var refiner = new CutRefiner(graph, sizes, smallest);
        if (graph.VertexCount > Coarsest)
        {
            (int[] images, int[] coarseSizes) = Matching.Pair(graph, sizes, smallest / 2, random);
            if (coarseSizes.Length < 0.95 * sizes.Length)
            {
                int[] coarse = Cut(graph.Map(images, coarseSizes.Length), coarseSizes, smallest, random);
                int[] projected = Array.ConvertAll(images, image => coarse[image]);
                refiner.Refine(projected);
                return projected;
            }
        }

        (double Cut, int[] Sides) best = (double.PositiveInfinity, []);
        for (int attempt = 0; attempt < (graph.VertexCount > Coarsest / 2 ? Tries : 1); attempt++)
        {
            int[] sides = new int[graph.VertexCount];
            sides[random.Next(sides.Length)] = 1;
            double cut = refiner.Refine(sides);
            if (cut < best.Cut)
                best = (cut, sides);
        }

        return best.Sides;
    }
}
