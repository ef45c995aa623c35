using Ttn.Engine.Protocol;
using Ttn.Engine.Storage;
using Ttn.Planning.Steps;

namespace Ttn.Engine.Conducting;

/// <summary>Asks every node to write itself, in the window that is being drafted, and gathers what they report.</summary>
internal sealed class Saving
{
    private readonly Conductor conductor;
    private readonly Reading[] readings;

    public Saving(Conductor conductor, Func<int, string> pathOf)
    {
        this.conductor = conductor;
        readings = new Reading[conductor.Tree.NodeCount];
        foreach (int node in Enumerable.Range(0, readings.Length))
            conductor.Add(new Step([(node, new Save(pathOf(node)))]), reading => readings[node] = reading);
    }

    /// <summary>The time that the nodes took, added up.</summary>
    public double Seconds => readings.Sum(reading => reading.Values.LastOrDefault());

    /// <summary>To be called as that window ends. Throws an <see cref="IOException"/> if a node could not write itself.</summary>
    public StateIndex Index(int[] wireOf) =>
        new(conductor.Tree, wireOf, conductor.Ledger.Loss, [.. readings.Select((reading, node) =>
        reading is { Problem: null, Values: [double length, double high, double low, _] }
            ? new NodeEntry((long)length, (ulong)high << 32 | (ulong)low, conductor.Ledger[node].Bond)
            : throw new IOException(reading.Problem))]);
}
