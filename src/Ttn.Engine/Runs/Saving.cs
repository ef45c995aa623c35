using Ttn.Engine.Protocol;
using Ttn.Engine.Storage;
using Ttn.Planning.Steps;

namespace Ttn.Engine.Runs;

/// <summary>Asks every node to write itself, in the window that is being drafted, and gathers what they report.</summary>
internal sealed class Saving
{
    private readonly TreeState state;
    private readonly Reading[] readings;

    public Saving(TreeState state, Func<int, string> pathOf)
    {
        this.state = state;
        readings = new Reading[state.Tree.NodeCount];
        foreach (int node in Enumerable.Range(0, readings.Length))
            state.Add(Step.At(node, new Save(pathOf(node))), reading => readings[node] = reading);
    }

    /// <summary>The time that the nodes took, added up.</summary>
    public double Seconds => readings.Sum(reading => (reading as Saved)?.Seconds ?? 0);

    /// <summary>To be called as that window ends. Throws an <see cref="IOException"/> if a node could not write itself.</summary>
    public StateIndex Index() => new(state.Tree, state.WireOf, state.Ledger.Loss, [.. readings.Select(EntryOf)]);

    private NodeEntry EntryOf(Reading reading, int node) => reading is Saved saved
        ? new NodeEntry(saved.Length, saved.Checksum, state.Ledger[node].Bond)
        : throw new IOException(((NotSaved)reading).Reason);
}
