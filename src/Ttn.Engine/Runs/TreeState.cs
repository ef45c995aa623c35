using System.Threading.Channels;
using Ttn.Engine.Hosting;
using Ttn.Engine.Protocol;
using Ttn.Numerics.Memory;
using Ttn.Planning.Steps;
using Ttn.Planning.Trees;

namespace Ttn.Engine.Runs;

/// <summary>A node has failed, through no fault of the input, and its part of the state is gone.</summary>
internal sealed class NodeFailedException(NodeFailed failed)
    : Exception($"node {failed.Node} of the tree failed: {failed.Reason}");

/// <summary>
/// A state that node actors hold. It streams steps to them in windows, several ahead of the slowest node, so that no gate waits
/// for it. It holds no tensor itself: it hears only how each window went, and what the steps read.
/// </summary>
internal sealed class TreeState(IRunLink link, Tree tree, int[] wireOf, CancellationToken cancellation) : IAsyncDisposable
{
    private readonly WindowDraft draft = new(tree.NodeCount);
    private readonly Dictionary<long, OpenWindow> open = [];
    private readonly Dictionary<long, Action<Reading>> readers = [];
    private long steps;
    private long sent;
    private long finished;

    public Tree Tree => tree;

    /// <summary>The wire of the tree that holds each qubit, once all steps are done.</summary>
    public int[] WireOf => wireOf;

    /// <summary>A run that is started on this link sets this state aside. Disposing either then ends both.</summary>
    public IRunLink Link => link;

    public string Backend => link.Backend;

    public Ledger Ledger { get; } = new(tree.NodeCount);

    /// <summary>Hears of each node that a step is about to change, and may add steps before it.</summary>
    public Action<int>? BeforeChange { get; set; }

    /// <summary>The tasks in the window that was sent last.</summary>
    public int LastWindowTasks { get; private set; }

    public bool IsWindowFull => draft.IsFull;

    public string? WorkerOf(int node) => link.WorkerOf(node);

    /// <summary>Gives every node its first state, and waits until all have it.</summary>
    public async Task StartAsync(Func<NodePlace, Start> startOf)
    {
        open[sent++] = new OpenWindow(tree.NodeCount, [], null);
        for (int node = 0; node < tree.NodeCount; node++)
            link.Send(node, startOf(NodePlace.In(tree, node)));
        await FlushAsync();
    }

    /// <summary>Adds a step to the window that is being drafted. Readers are called in the order of their steps.</summary>
    public void Add(Step step, Action<Reading>? read = null)
    {
        if (BeforeChange is not null && step.Parts[0].Task is LocalGates or LocalRotation or NonlocalGate)
        {
            foreach ((int node, _) in step.Parts)
                BeforeChange(node);
        }

        if (read is not null)
            readers[steps] = read;
        draft.Add(steps++, step);
    }

    /// <summary>Adds a step that reads something, and ends the window if it is full.</summary>
    public ValueTask AddAsync<T>(Step step, Action<T> read)
        where T : Reading
    {
        Add(step, reading => read((T)reading));
        return draft.IsFull ? SendAsync() : default;
    }

    /// <summary>Does one step after all others, and waits for what it reads.</summary>
    public async ValueTask<T> ReadAsync<T>(Step step)
        where T : Reading
    {
        Reading? read = null;
        Add(step, reading => read = reading);
        await FlushAsync();
        return (T)read!;
    }

    /// <summary>Ends the window, and waits if too many are unfinished.</summary>
    /// <param name="whenDone">Called once this window and all before it are finished, unless it is empty.</param>
    /// <param name="ahead">How many may stay unfinished; by default enough to keep all nodes busy.</param>
    public async ValueTask SendAsync(Action? whenDone = null, int? ahead = null)
    {
        if (!draft.IsEmpty)
        {
            List<(int Node, NumberedTask[] Tasks)> lists = draft.Take();
            open[sent] = new OpenWindow(lists.Count, lists.ToDictionary(list => list.Node, list => list.Tasks.Length), whenDone);
            foreach ((int node, NumberedTask[] tasks) in lists)
                link.Send(node, new Assign(sent, tasks));
            LastWindowTasks = open[sent++].Tasks.Values.Sum();
        }

        while (sent - finished > (ahead ?? draft.WindowsAhead))
            Record((WindowDone)await NextReplyAsync());
    }

    /// <summary>Waits until all steps are done.</summary>
    public ValueTask FlushAsync() => SendAsync(ahead: 0);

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
            NodeUnreadable unreadable => throw new InvalidDataException(unreadable.Reason),
            NodeFailed failed => throw new NodeFailedException(failed),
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
            var readings = new List<(long Step, Reading Reading)>();
            foreach (WindowDone done in window.Reports)
            {
                Ledger.Record(done, window.Tasks.GetValueOrDefault(done.Node));
                readings.AddRange(done.Readings);
            }

            readings.Sort((a, b) => a.Step.CompareTo(b.Step));
            foreach ((long step, Reading reading) in readings)
            {
                readers.Remove(step, out Action<Reading>? read);
                read!(reading);
            }

            window.WhenDone?.Invoke();
        }
    }

    private sealed record OpenWindow(int Nodes, Dictionary<int, int> Tasks, Action? WhenDone)
    {
        public List<WindowDone> Reports { get; } = [];
    }
}
