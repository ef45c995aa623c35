using Ttn.Engine.Protocol;
using Ttn.Planning.Costs;

namespace Ttn.Engine.Runs;

/// <summary>What the nodes have reported, as of the last window that all have finished.</summary>
internal sealed class Ledger(int nodeCount)
{
    private readonly NodeStatus[] statuses = new NodeStatus[nodeCount];

    /// <summary>-ln of the kept product. A resumed run sets it, since the order of summing decides its last bits.</summary>
    public double Loss { get; set; }

    public double Fidelity => Math.Exp(-Loss);

    public int PeakBond { get; private set; } = 1;

    public long Entries { get; private set; }

    public long PeakEntries { get; private set; }

    /// <summary>Whether the cap has cut any edge.</summary>
    public bool Capped { get; private set; }

    /// <summary>The work so far in seconds of one core, counted from the tasks and the sizes of their kernels.</summary>
    public double Work { get; private set; }

    public NodeStatus this[int node] => statuses[node];

    public long[] PeakEntriesByNode() => Array.ConvertAll(statuses, status => status.PeakEntries);

    /// <summary>Sums the loss anew, so that its last bits do not depend on the branches that were walked before.</summary>
    public void Recount() => Loss = statuses.Sum(status => status.Loss);

    public void Record(WindowDone done, int tasks)
    {
        (int node, NodeStatus status) = (done.Node, done.Status);
        Work += done.Work + tasks * (Rates.Visit + 4 * Rates.GateEntry * status.Entries);
        NodeStatus before = statuses[node];
        statuses[node] = status;
        Loss += status.Loss - before.Loss;
        Entries += status.Entries - before.Entries;
        PeakEntries += status.PeakEntries - before.PeakEntries;
        PeakBond = Math.Max(PeakBond, status.PeakBond);
        Capped |= status.Capped;
    }
}
