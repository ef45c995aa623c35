using Ttn.Planning.Costs;

namespace Ttn.Planning.Search;

/// <summary>Pairs the vertices of a hypergraph that belong together most: one level of bottom-up clustering.</summary>
internal static class Matching
{
    /// <summary>In a larger net only this many pins on either side of a vertex count as its neighbours.</summary>
    private const int Reach = 4;

    /// <summary>Joins clusters bottom-up, level by level, until each independent part is one tree.</summary>
    public static BinaryForest Agglomerate(Hypergraph graph, Random random)
    {
        var forest = new BinaryForest(graph.VertexCount);
        int[] roots = [.. Enumerable.Range(0, graph.VertexCount)], sizes = new int[graph.VertexCount];
        Array.Fill(sizes, 1);
        while (graph.NetCount > 0)
        {
            (int[] images, sizes) = Pair(graph, sizes, int.MaxValue, random);
            int[] joined = new int[sizes.Length];
            Array.Fill(joined, -1);
            for (int vertex = 0; vertex < images.Length; vertex++)
            {
                ref int root = ref joined[images[vertex]];
                root = root < 0 ? roots[vertex] : forest.Join(root, roots[vertex]);
            }

            (graph, roots) = (graph.Map(images, sizes.Length), joined);
        }

        return forest;
    }

    /// <summary>Each vertex's cluster, of one or two vertices, and each cluster's size.</summary>
    /// <param name="graph">The hypergraph.</param>
    /// <param name="sizes">The qubits in each vertex.</param>
    /// <param name="largest">The most qubits in a cluster.</param>
    /// <param name="random">Breaks ties.</param>
    public static (int[] Images, int[] Sizes) Pair(Hypergraph graph, int[] sizes, int largest, Random random)
    {
        int count = graph.VertexCount;
        (int[] favourites, int[] order) = Favourites(graph, sizes, largest, random);
        int[] images = new int[count];
        Array.Fill(images, -1);
        List<int> joined = [];
        bool TryJoin(int first, int second)
        {
            if (second < 0 || images[first] >= 0 || images[second] >= 0 || sizes[first] + sizes[second] > largest)
                return false;
            images[first] = images[second] = joined.Count;
            joined.Add(sizes[first] + sizes[second]);
            return true;
        }

        int linked = 0;
        foreach (int vertex in order)
        {
            TryJoin(vertex, favourites[vertex]);
            linked += favourites[vertex] >= 0 ? 1 : 0;
        }

        // Around a hub only one pair forms a level, so there the vertices that share a favourite pair with each other.
        if (8 * joined.Count < linked)
        {
            int[] waiting = new int[count];
            Array.Fill(waiting, -1);
            foreach (int vertex in order)
            {
                if (favourites[vertex] >= 0 && images[vertex] < 0 && !TryJoin(vertex, waiting[favourites[vertex]]))
                    waiting[favourites[vertex]] = vertex;
            }
        }

        for (int vertex = 0; vertex < count; vertex++)
        {
            if (images[vertex] >= 0)
                continue;
            images[vertex] = joined.Count;
            joined.Add(sizes[vertex]);
        }

        return (images, [.. joined]);
    }

    /// <summary>
    /// Each vertex's neighbour with the most shared weight per pair of qubits, or -1; and the vertices, keenest first.
    /// </summary>
    private static (int[] Favourites, int[] Order) Favourites(Hypergraph graph, int[] sizes, int largest, Random random)
    {
        int[] favourites = new int[graph.VertexCount], order = new int[graph.VertexCount];
        double[] shared = new double[graph.VertexCount], keys = new double[graph.VertexCount];
        List<int> neighbours = [];
        for (int vertex = 0; vertex < graph.VertexCount; vertex++)
        {
            foreach (int net in graph.Nets(vertex))
            {
                ReadOnlySpan<int> pins = graph.Pins(net);
                int own = pins.Length <= Reach ? 0 : pins.BinarySearch(vertex);
                foreach (int pin in pins[Math.Max(0, own - Reach)..Math.Min(pins.Length, own + Reach + 1)])
                {
                    if (shared[pin] == 0)
                        neighbours.Add(pin);
                    shared[pin] += graph.Loads[net].Weight / (pins.Length - 1);
                }
            }

            (favourites[vertex], order[vertex]) = (-1, vertex);
            foreach (int neighbour in neighbours)
            {
                double key = -shared[neighbour] / sizes[vertex] / sizes[neighbour] * (1 + 0.01 * random.NextDouble());
                if (neighbour != vertex && key < keys[vertex] && sizes[vertex] + sizes[neighbour] <= largest)
                    (keys[vertex], favourites[vertex]) = (key, neighbour);
                shared[neighbour] = 0;
            }

            neighbours.Clear();
        }

        Array.Sort(keys, order);
        return (favourites, order);
    }
}
