using System.Threading.Channels;
using Ttn.Engine.Hosting;
using Ttn.Engine.Jobs;
using Ttn.Engine.Protocol;
using Ttn.Numerics.Decompositions;
using Ttn.Numerics.Memory;
using Ttn.Planning.Steps;
using Ttn.Planning.Trees;

namespace Ttn.Engine.Conducting;

/// <summary>
/// Streams the plan to the nodes in windows, several ahead of the slowest node, so that no gate waits for it. It holds no
/// tensor: it hears only how each window went, and what the steps read.
/// </summary>
internal sealed class Conductor(IRunLink link, Tree tree, CancellationToken cancellation) : IAsyncDisposable
{
    private const int WindowsAhead = 8;

    private readonly WindowDraft draft = new(tree.NodeCount);
    private readonly Dictionary<long, OpenWindow> open = [];
    private readonly Dictionary<long, Action<double[]>> readers = [];
    private long steps;
    private long sent;
    private long finished;
    private Action? whenDone;

    public Tree Tree => tree;

    public string Backend => link.Backend;

    public Ledger Ledger { get; } = new(tree.NodeCount);

    /// <summary>Gives every node its part of a basis state, given by wire, and waits until all have it.</summary>
    public async Task StartAsync(bool[]? initial, Truncation truncation)
    {
        open[sent++] = new OpenWindow(tree.NodeCount, null);
        for (int node = 0; node < tree.NodeCount; node++)
        {
            IReadOnlyList<int> wires = tree.Qubits(node);
            if (wires.Count > 56)
                throw new MemoryBudgetException(Math.ScaleB(16, wires.Count), Numerics.Workspace.Current.Pool.Budget);
            long index = 0;
            for (int bit = 0; bit < wires.Count; bit++)
                index |= initial?[wires[bit]] == true ? 1L << bit : 0;
            var place = new NodePlace(node, tree.Parent(node), tree.Slot(node), [.. tree.Children(node)], wires.Count);
            link.Send(node, new Start(place, index, truncation));
        }

        await FlushAsync();
    }

    /// <summary>Adds a step to the plan. <paramref name="read"/> gets what it reads; readers are called in the order of their steps.</summary>
    public ValueTask AddAsync(Step step, Action<double[]>? read = null)
    {
        if (read is not null)
            readers[steps] = read;
        draft.Add(steps++, step);
        return draft.IsFull ? SendAsync(WindowsAhead) : default;
    }

    /// <summary>Calls back once the steps added so far are done, in place of an earlier call for the same window.</summary>
    public void WhenDone(Action action) => whenDone = action;

    /// <summary>Ends the window, and waits until no more than this many are unfinished.</summary>
    public async ValueTask SendAsync(int ahead)
    {
        if (!draft.IsEmpty)
        {
            List<(int Node, NumberedTask[] Tasks)> lists = draft.Take();
            open[sent] = new OpenWindow(lists.Count, whenDone);
            whenDone = null;
            foreach ((int node, NumberedTask[] tasks) in lists)
                link.Send(node, new Assign(sent, tasks));
            sent++;
        }

        while (sent - finished > ahead)
            Record((WindowDone)await NextReplyAsync());
    }

    /// <summary>Waits until all steps are done.</summary>
    public ValueTask FlushAsync() => SendAsync(0);

    /// <summary>Starts shots at a node whose bond above is 1. No step may be under way.</summary>
    public void StartShots(int node, ShotBatch batch) => link.Send(node, new ShotsDown(batch, null, false));

    public async ValueTask<ShotsDrawn> NextShotsAsync() => (ShotsDrawn)await NextReplyAsync();

    public ValueTask DisposeAsync() => link.DisposeAsync();

    private async ValueTask<NodeReply> NextReplyAsync()
    {
        cancellation.ThrowIfCancellationRequested();
        NodeReply? reply;
        while (!link.Replies.TryRead(out reply))
        {
            if (!await link.Replies.WaitToReadAsync(cancellation))
                throw new ChannelClosedException();
        }

        return reply switch
        {
            NodeOutOfMemory full => throw new MemoryBudgetException(full.Needed, full.Budget),
            NodeFailed failed => throw new JobFailedException($"node {failed.Node} of the tree failed: {failed.Reason}"),
            _ => reply,
        };
    }

    /// <summary>Reports count window by window and node by node, so that sums do not depend on who answered first.</summary>
    private void Record(WindowDone report)
    {
        open[report.Window].Reports.Add(report);
        while (open.TryGetValue(finished, out OpenWindow? window) && window.Reports.Count == window.Nodes)
        {
            open.Remove(finished++);
            window.Reports.Sort((a, b) => a.Node.CompareTo(b.Node));
            var readings = new List<Reading>();
            foreach (WindowDone done in window.Reports)
            {
                Ledger.Record(done.Node, done.Status);
                readings.AddRange(done.Readings);
            }

            readings.Sort((a, b) => a.Step.CompareTo(b.Step));
            foreach (Reading reading in readings)
            {
                readers.Remove(reading.Step, out Action<double[]>? read);
                read!(reading.Values);
            }

            window.WhenDone?.Invoke();
        }
    }

    private sealed record OpenWindow(int Nodes, Action? WhenDone)
    {
        public List<WindowDone> Reports { get; } = [];
    }
}
