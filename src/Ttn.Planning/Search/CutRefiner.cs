using Ttn.Planning.Costs;

namespace Ttn.Planning.Search;

/// <summary>
/// Fiduccia–Mattheyses refinement of a cut: move each vertex at most once, always the one that gains most, even at a loss,
/// and go back to the best state on the way. A side that is too small is grown first, so one vertex is enough of a start.
/// </summary>
/// <param name="graph">The hypergraph.</param>
/// <param name="sizes">The qubits in each vertex.</param>
/// <param name="smallest">The fewest qubits on a side.</param>
internal sealed class CutRefiner(Hypergraph graph, int[] sizes, int smallest)
{
    private const int MostPasses = 4, MostFruitlessMoves = 32;

    private readonly int[] pinsOnSide = new int[2 * graph.NetCount];
    private readonly double[] gains = new double[graph.VertexCount];
    private readonly bool[] locked = new bool[graph.VertexCount];
    private readonly PriorityQueue<int, double>[] queues = [new(), new()];
    private readonly int[] weights = new int[2];
    private readonly List<int> moves = [];

    /// <summary>Improves the sides, 0 or 1 for each vertex, in place, and returns the weight of the nets that they cut.</summary>
    public double Refine(int[] sides)
    {
        double best = double.PositiveInfinity;
        for (int pass = 0; pass < MostPasses; pass++)
        {
            double cut = Begin(sides);
            (int kept, best) = (0, Value(cut));
            while ((double.IsInfinity(best) || moves.Count < kept + MostFruitlessMoves) && Choose() is int vertex)
            {
                cut -= gains[vertex];
                Move(vertex, sides);
                if (Value(cut) < best)
                    (kept, best) = (moves.Count, Value(cut));
            }

            for (int undone = kept; undone < moves.Count; undone++)
                sides[moves[undone]] ^= 1;
            if (kept == 0)
                break;
        }

        return best;
    }

    /// <summary>The cut, with balance to break ties; infinite while a side is too small.</summary>
    private double Value(double cut) =>
        Math.Min(weights[0], weights[1]) < smallest ? double.PositiveInfinity : cut + 1e-7 * Math.Abs(weights[0] - weights[1]);

    private double Begin(int[] sides)
    {
        Array.Clear(pinsOnSide);
        Array.Clear(gains);
        Array.Clear(locked);
        Array.Clear(weights);
        moves.Clear();
        double cut = 0;
        for (int net = 0; net < graph.NetCount; net++)
        {
            double weight = graph.Loads[net].Weight;
            foreach (int pin in graph.Pins(net))
                pinsOnSide[2 * net + sides[pin]]++;
            foreach (int pin in graph.Pins(net))
                gains[pin] += Gain(pinsOnSide[2 * net + sides[pin]], pinsOnSide[2 * net + 1 - sides[pin]]) * weight;
            cut += pinsOnSide[2 * net] > 0 && pinsOnSide[2 * net + 1] > 0 ? weight : 0;
        }

        queues[0].Clear();
        queues[1].Clear();
        for (int vertex = 0; vertex < sides.Length; vertex++)
        {
            weights[sides[vertex]] += sizes[vertex];
            queues[sides[vertex]].Enqueue(vertex, -gains[vertex]);
        }

        return cut;
    }

    /// <summary>What a net adds to a pin's gain, given its pins on that pin's side and on the other.</summary>
    private static int Gain(int here, int there) => here == 1 ? 1 : there == 0 ? -1 : 0;

    private int? Choose()
    {
        int? best = null;
        for (int side = 0; side < 2; side++)
        {
            int vertex;
            while (queues[side].TryPeek(out vertex, out double key) && (locked[vertex] || key != -gains[vertex]))
                queues[side].Dequeue();
            bool allowed = queues[side].Count > 0 && weights[side] - sizes[vertex] >= smallest;
            if (allowed && (best is null || gains[vertex] > gains[best.Value]))
                best = vertex;
        }

        return best;
    }

    private void Move(int vertex, int[] sides)
    {
        int from = sides[vertex], to = sides[vertex] = 1 - from;
        locked[vertex] = true;
        moves.Add(vertex);
        weights[from] -= sizes[vertex];
        weights[to] += sizes[vertex];
        foreach (int net in graph.Nets(vertex))
        {
            int left = --pinsOnSide[2 * net + from], arrived = ++pinsOnSide[2 * net + to];
            int behind = Gain(left, arrived) - Gain(left + 1, arrived - 1);
            int ahead = Gain(arrived, left) - Gain(arrived - 1, left + 1);
            foreach (int pin in left > 1 && arrived > 2 ? [] : graph.Pins(net))
            {
                int change = sides[pin] == from ? behind : ahead;
                if (change != 0 && !locked[pin])
                    queues[sides[pin]].Enqueue(pin, -(gains[pin] += change * graph.Loads[net].Weight));
            }
        }
    }
}
