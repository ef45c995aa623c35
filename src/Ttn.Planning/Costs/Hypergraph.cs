using System.Runtime.InteropServices;

namespace Ttn.Planning.Costs;

/// <summary>What a net, or all nets that cross an edge, put on that edge.</summary>
/// <param name="Bits">log2 of the factor by which the bond can grow.</param>
/// <param name="Steps">How many steps cross.</param>
/// <param name="Ranks">The sum of the bonds that those steps carry.</param>
internal readonly record struct Load(double Bits, double Steps, double Ranks)
{
    /// <summary>One number for how much the pins belong together: bonds count most, but every step has its price.</summary>
    public double Weight => Bits + Steps / 8;

    public static Load operator +(Load a, Load b) => new(a.Bits + b.Bits, a.Steps + b.Steps, a.Ranks + b.Ranks);

    public static Load operator -(Load a, Load b) => new(a.Bits - b.Bits, a.Steps - b.Steps, a.Ranks - b.Ranks);
}

/// <summary>
/// Vertices (qubits, or clusters of them) and nets: distinct sets of vertices, called pins, each with its load.
/// </summary>
internal sealed class Hypergraph
{
    private readonly int[] pinStarts;
    private readonly int[] pins;
    private readonly int[] netStarts;
    private readonly int[] nets;

    private Hypergraph(int vertexCount, int[] pinStarts, int[] pins, Load[] loads)
    {
        (this.pinStarts, this.pins, Loads) = (pinStarts, pins, loads);
        netStarts = new int[vertexCount + 1];
        nets = new int[pins.Length];
        foreach (int pin in pins)
            netStarts[pin]++;
        for (int vertex = 1; vertex <= vertexCount; vertex++)
            netStarts[vertex] += netStarts[vertex - 1];
        for (int net = loads.Length - 1; net >= 0; net--)
        {
            foreach (int pin in Pins(net))
                nets[--netStarts[pin]] = net;
        }
    }

    public int VertexCount => netStarts.Length - 1;

    public int NetCount => Loads.Length;

    public int PinCount => pins.Length;

    public Load[] Loads { get; }

    /// <summary>At least two, rising.</summary>
    public ReadOnlySpan<int> Pins(int net) => pins.AsSpan(pinStarts[net], pinStarts[net + 1] - pinStarts[net]);

    /// <summary>The nets of a vertex, rising.</summary>
    public ReadOnlySpan<int> Nets(int vertex) => nets.AsSpan(netStarts[vertex], netStarts[vertex + 1] - netStarts[vertex]);

    /// <summary>The hypergraph in which each vertex is replaced by its image, or left out where that is -1.</summary>
    public Hypergraph Map(int[] images, int imageCount)
    {
        var builder = new Builder(imageCount);
        int[] mapped = new int[VertexCount];
        for (int net = 0; net < NetCount; net++)
        {
            int count = 0;
            foreach (int pin in Pins(net))
            {
                if (images[pin] >= 0)
                    mapped[count++] = images[pin];
            }

            builder.Add(mapped.AsSpan(0, count), Loads[net]);
        }

        return builder.Build();
    }

    /// <summary>Collects nets, adding up the loads of those with the same pins.</summary>
    internal sealed class Builder(int vertexCount)
    {
        private readonly List<int> starts = [0];
        private readonly List<int> pins = [];
        private readonly Dictionary<int, int> netOfKey = [];
        private Load[] loads = new Load[16];

        /// <summary>Adds a load and returns its net, or -1 if there are not two different pins. Overwrites the span.</summary>
        public int Add(Span<int> members, Load load)
        {
            members.Sort();
            int count = 0, key = 0;
            foreach (int member in members)
            {
                if (count == 0 || members[count - 1] != member)
                    (members[count++], key) = (member, unchecked((key + member + 1) * -1640531535));
            }

            if (count < 2)
                return -1;
            members = members[..count];
            ReadOnlySpan<int> known = CollectionsMarshal.AsSpan(pins);
            int net;
            while (netOfKey.TryGetValue(key, out net) && !known[starts[net]..starts[net + 1]].SequenceEqual(members))
                key = unchecked(key + 1);
            if (netOfKey.TryAdd(key, starts.Count - 1))
            {
                net = starts.Count - 1;
                pins.AddRange(members);
                starts.Add(pins.Count);
                if (net == loads.Length)
                    Array.Resize(ref loads, 2 * net);
            }

            loads[net] += load;
            return net;
        }

        public Hypergraph Build() => new(vertexCount, [.. starts], [.. pins], loads[..(starts.Count - 1)]);
    }
}
