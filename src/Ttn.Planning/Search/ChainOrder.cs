using Ttn.Circuits.Model;
using Ttn.Planning.Costs;

namespace Ttn.Planning.Search;

/// <summary>
/// Orders qubits along a line so that few nets cross any point. The line grows by the neighbour that adds least to the cut,
/// which leaves a hub waiting until half of its partners are placed. Each sweep starts where the last one ended, so the
/// later ones start from a true end, however the qubits are numbered.
/// </summary>
internal static class ChainOrder
{
    private const int Sweeps = 4;

    /// <summary>The independent parts of the circuit, each in qubit order.</summary>
    public static List<int[]> Parts(Hypergraph graph)
    {
        List<int[]> parts = [];
        bool[] reached = new bool[graph.VertexCount], followed = new bool[graph.NetCount];
        List<int> part = [];
        void Reach(int vertex)
        {
            if (!reached[vertex])
                part.Add(vertex);
            reached[vertex] = true;
        }

        for (int start = 0; start < graph.VertexCount; start++)
        {
            Reach(start);
            for (int at = 0; at < part.Count; at++)
            {
                foreach (int net in graph.Nets(part[at]))
                {
                    foreach (int pin in followed[net] ? [] : graph.Pins(net))
                        Reach(pin);
                    followed[net] = true;
                }
            }

            part.Sort();
            if (part.Count > 0)
                parts.Add([.. part]);
            part.Clear();
        }

        return parts;
    }

    /// <summary>The best order found for each part.</summary>
    public static List<int[]> Find(Hypergraph graph, List<int[]> parts)
    {
        List<int[]> best = [.. parts], latest = [.. parts];
        double[] widths = new double[parts.Count];
        Array.Fill(widths, double.PositiveInfinity);
        for (int round = 0; round < Sweeps; round++)
        {
            var sweep = new Sweep(graph);
            for (int part = 0; part < parts.Count; part++)
            {
                int start = latest[part][^1];
                double width = sweep.Grow(start, latest[part] = new int[parts[part].Length]);
                if (width < widths[part])
                    (widths[part], best[part]) = (width, latest[part]);
            }
        }

        return best;
    }

    /// <summary>
    /// Each part by the mean time of its qubits' interactions. Where everything meets everything, as in a Fourier transform, cuts
    /// say nothing about the order in which the circuit was written, but the times still do.
    /// </summary>
    public static List<int[]> ByTime(Interactions interactions, List<int[]> parts)
    {
        double[] sums = new double[interactions.Graph.VertexCount], counts = new double[sums.Length];
        int time = 0;
        foreach (Interaction interaction in interactions.Sequence)
        {
            time++;
            foreach (int pin in interaction.Net < 0 ? [] : interactions.Graph.Pins(interaction.Net))
                (sums[pin], counts[pin]) = (sums[pin] + time, counts[pin] + 1);
        }

        return parts.ConvertAll(part =>
        {
            int[] order = [.. part];
            Array.Sort(Array.ConvertAll(part, qubit => sums[qubit] / Math.Max(1, counts[qubit])), order);
            return order;
        });
    }

    /// <summary>
    /// Each part in the order in which the circuit first joins its qubits to others: that of the loop that wrote it.
    /// </summary>
    public static List<int[]> ByFirstUse(Circuit circuit, List<int[]> parts)
    {
        int[] times = new int[circuit.QubitCount];
        int used = 0;
        for (int at = 0; at < circuit.AllOperations().Count && used < times.Length; at++)
        {
            foreach (int qubit in circuit.AllOperations()[at].Qubits is { Length: > 1 } joined ? joined : [])
                times[qubit] = times[qubit] == 0 ? ++used : times[qubit];
        }

        return parts.ConvertAll(part => part.OrderBy(qubit => times[qubit]).ToArray());
    }

    private sealed class Sweep
    {
        private readonly Hypergraph graph;
        private readonly int[] placedPins;
        private readonly bool[] placed;

        /// <summary>By how much placing each vertex would raise the cut.</summary>
        private readonly double[] rises;
        private readonly PriorityQueue<int, double> frontier = new();
        private readonly double[] keys;
        private readonly int[] reachedAt;

        public Sweep(Hypergraph graph)
        {
            this.graph = graph;
            (placedPins, placed) = (new int[graph.NetCount], new bool[graph.VertexCount]);
            (rises, keys, reachedAt) = (new double[graph.VertexCount], new double[graph.VertexCount], new int[graph.VertexCount]);
            for (int net = 0; net < graph.NetCount; net++)
            {
                foreach (int pin in graph.Pins(net))
                    rises[pin] += graph.Loads[net].Weight;
            }
        }

        /// <summary>Fills the order of the start's part and returns the sum of the cubes of its cuts.</summary>
        public double Grow(int start, int[] order)
        {
            double cut = 0, width = 0;
            int count = 0;
            frontier.Enqueue(start, 0);
            while (frontier.TryDequeue(out int vertex, out double key))
            {
                if (placed[vertex] || key != keys[vertex])
                    continue;
                (placed[vertex], order[count++]) = (true, vertex);
                cut += rises[vertex];
                width += cut * cut * cut;
                foreach (int net in graph.Nets(vertex))
                {
                    // A net stops counting against its pins once it is cut, and counts for the last one.
                    ReadOnlySpan<int> pins = graph.Pins(net);
                    int changes = (++placedPins[net] == 1 ? 1 : 0) + (placedPins[net] == pins.Length - 1 ? 1 : 0);
                    foreach (int pin in changes == 0 ? [] : pins)
                    {
                        if (placed[pin])
                            continue;
                        rises[pin] -= changes * graph.Loads[net].Weight;
                        reachedAt[pin] = reachedAt[pin] == 0 ? count : reachedAt[pin];
                        frontier.Enqueue(pin, keys[pin] = rises[pin] + 1e-9 * reachedAt[pin]);
                    }
                }
            }

            return width;
        }
    }
}
