using System.Diagnostics;
using Ttn.Engine.Nodes;
using Ttn.Engine.Protocol;
using Ttn.Engine.Storage;
using Ttn.Numerics.Decompositions;
using Ttn.Numerics.Kernels;
using Ttn.Numerics.Memory;
using Ttn.Numerics.Tensors;
using Ttn.Planning.Steps;
using Ttn.Planning.Sums;

namespace Ttn.Engine.Actors;

/// <summary>
/// Does a node's tasks in the order of the plan, holding messages that come early by their step. Every node follows the same
/// order, so no two wait for each other, and the result does not depend on timing.
/// </summary>
internal sealed class NodeAgenda(NodePlace place, NodeState state, Truncation truncation, INodeRoutes routes) : IDisposable
{
    private const int LongFromEntries = 1 << 12;

    private readonly Queue<Assign> windows = new();
    private readonly Dictionary<(long Step, int Slot), Upward> fromBelow = [];
    private readonly List<(long, Reading)> readings = [];
    private readonly int[] allSlots = [.. Enumerable.Range(0, place.Children.Length)];
    private readonly NodeRows rows = new();
    private (NodeState State, Truncation Truncation)? aside;
    private Downward? fromAbove;
    private bool awaitsBasis;
    private int next;
    private double work;

    public NodeState State => state;

    /// <summary>Begins another run, once all tasks are done. The state of the last one is set aside.</summary>
    public void Restart(NodeState fresh, Truncation cutting)
    {
        aside?.State.Dispose();
        (aside, state, truncation) = ((state, truncation), fresh, cutting);
    }

    public void Receive(NodeMessage message)
    {
        switch (message)
        {
            case Assign window:
                windows.Enqueue(window);
                break;
            case Upward upward:
                fromBelow.Add((upward.Step, upward.Slot), upward);
                break;
            case Downward downward when awaitsBasis && downward.Step == windows.Peek().Tasks[next].Step:
                fromAbove = downward;
                break;
            default:
                throw new InvalidOperationException($"{message.GetType().Name} came out of turn.");
        }
    }

    /// <summary>
    /// Does tasks until one must wait for a message. It also stops before a long one, and returns its step, so that earlier steps
    /// of other nodes can go first: other machines and checkpoints wait for those.
    /// </summary>
    /// <param name="hasTurn">Whether the node has been waiting for this turn, and may do one long task.</param>
    public long? Advance(bool hasTurn)
    {
        while (windows.TryPeek(out Assign? window))
        {
            for (; next < window.Tasks.Length; next++)
            {
                (long step, NodeTask task) = window.Tasks[next];
                if (task is NonlocalGate gate && state.Status.Entries >= LongFromEntries && IsReady(step, gate))
                {
                    if (!hasTurn)
                        return step;
                    hasTurn = false;
                }

                long mark = Effort.Mark;
                bool done = !routes.IsClosed && TryDo(step, task);
                work += Effort.Since(mark);
                if (!done)
                    return null;
            }

            routes.Reply(new WindowDone(place.Node, windows.Dequeue().Window, state.Status, [.. readings], work));
            readings.Clear();
            (next, work) = (0, 0);
        }

        return null;
    }

    public void Dispose()
    {
        state.Dispose();
        rows.Dispose();
        aside?.State.Dispose();
        foreach (Upward upward in fromBelow.Values)
            upward.Matrices.Dispose();
        fromBelow.Clear();
    }

    private bool IsReady(long step, NonlocalGate task) => awaitsBasis ? fromAbove is not null : HaveAnswered(step, task.Slots);

    private bool HaveAnswered(long step, int[] slots)
    {
        foreach (int slot in slots)
        {
            if (!fromBelow.ContainsKey((step, slot)))
                return false;
        }

        return true;
    }

    /// <summary>Returns false if the task must wait for a message.</summary>
    private bool TryDo(long step, NodeTask task)
    {
        switch (task)
        {
            case LocalGates gates:
                state.Apply(gates);
                return true;
            case LocalRotation rotation:
                state.Apply(rotation);
                return true;
            case NonlocalGate gate:
                return TryCarry(step, gate);
            case SumPart sum:
                return TryWithChildren(step, sum.Slots, (below, _) => Expect(step, sum, below));
            case Marginal marginal:
                return TryWithChildren(step, marginal.Slots, (below, _) => Weigh(step, marginal, below));
            case Contract contract:
                return TryWithChildren(step, allSlots, (below, exponent) => Contract(step, contract, below, exponent));
            case Overlap overlap:
                return TryWithChildren(step, allSlots, (below, _) => Overlap(step, overlap, below));
            case OverlapAside:
                return TryWithChildren(step, allSlots, (below, _) =>
                    SendUpOrRead(step, NodeReadings.Overlap(state.Tensor, aside!.Value.State.Tensor, below)));
            case Discard discard:
                (discard.Current ? state : aside!.Value.State).Dispose();
                ((state, truncation), aside) = (discard.Current ? aside!.Value : (state, truncation), null);
                return true;
            case ReadDensity density:
                readings.Add((step, new Entries(NodeReadings.Density(state, density.Bits))));
                return true;
            case ReadWeights:
                readings.Add((step, new Weights(state.Weights)));
                return true;
            case ReadEntries(long start, int count):
                readings.Add((step, new Entries(state.Tensor.Span(start, count).ToArray())));
                return true;
            case Probe probe:
                readings.Add((step, new Weights(WeightedOverlaps.Outcomes(state.Tensor, probe.Bit, state.Weights))));
                return true;
            case RowsTask ofRows:
                if (rows.Do(ofRows, state.Tensor) is { } read)
                    readings.Add((step, read));
                return true;
            case Keep:
                state.Keep();
                return true;
            case Revert:
                state.Revert();
                return true;
            case Save save:
                readings.Add((step, Save(save)));
                return true;
            default:
                throw new InvalidOperationException($"A node cannot do {task.GetType().Name}.");
        }
    }

    private bool TryCarry(long step, NonlocalGate task)
    {
        if (task.UpRank == 0)
        {
            if (!TryWithChildren(step, task.Slots, (below, _) => state.SumTerms(task, below)))
                return false;
        }
        else if (fromAbove is { } downward)
        {
            (fromAbove, awaitsBasis) = (null, false);
            using (downward.Basis)
                state.Absorb(downward.Basis, downward.Cut);
        }
        else
        {
            awaitsBasis = awaitsBasis
                || TryWithChildren(step, task.Slots, (below, _) => SendUp(step, state.Orthonormalize(task, below)));
            return false;
        }

        foreach (int slot in task.Slots)
        {
            (Tensor basis, EdgeCut cut) = state.Cut(slot, truncation);
            routes.Send(place.Children[slot], new Downward(step, basis, cut));
        }

        state.RecordSize();
        return true;
    }

    private void Expect(long step, SumPart task, Tensor[] below)
    {
        if (task.UpCount == 0)
            readings.Add((step, new Expectation(new NodeSums(state, task, below).Expectation())));
        else
            SendUp(step, new NodeSums(state, task, below).Environments());
    }

    private void Weigh(long step, Marginal task, Tensor[] below)
    {
        if (task.IsTop)
            readings.Add((step, new Weights(new NodeMarginals(state, task, below).Probabilities())));
        else
            SendUp(step, new NodeMarginals(state, task, below).Projectors());
    }

    private void Contract(long step, Contract task, Tensor[] below, int exponentBelow)
    {
        (Tensor amplitudes, int exponent) = NodeReadings.Contract(state, task, below);
        SendUpOrRead(step, amplitudes, exponent + exponentBelow);
    }

    private void Overlap(long step, Overlap task, Tensor[] below)
    {
        using NodeState other = NodeRecord.Read(routes.Locate(task.Other.Path), task.Other, place);
        GateKernel.Apply(other.Tensor, NodeReadings.Swaps(task.Order));
        SendUpOrRead(step, NodeReadings.Overlap(state.Tensor, other.Tensor, below));
    }

    private void SendUpOrRead(long step, Tensor matrices, int exponent = 0)
    {
        if (place.Parent >= 0)
        {
            SendUp(step, matrices, exponent);
            return;
        }

        using (matrices)
            readings.Add((step, new Entries(matrices.ToArray(), exponent)));
    }

    private Reading Save(Save task)
    {
        long started = Stopwatch.GetTimestamp();
        try
        {
            (long length, ulong checksum) = NodeRecord.Write(routes.Locate(task.Path), state);
            return new Saved(length, checksum, Stopwatch.GetElapsedTime(started).TotalSeconds);
        }
        catch (Exception error) when (NodeRecord.IsStorageError(error))
        {
            return new NotSaved(error.Message);
        }
    }

    private void SendUp(long step, Tensor matrices, int exponent = 0) =>
        routes.Send(place.Parent, new Upward(step, place.Slot, matrices, exponent));

    /// <summary>
    /// If all these children's messages of the step are there, uses them and their summed exponent, and disposes them.
    /// </summary>
    private bool TryWithChildren(long step, int[] slots, Action<Tensor[], int> use)
    {
        if (!HaveAnswered(step, slots))
            return false;
        var below = new Tensor[slots.Length];
        int exponent = 0;
        for (int i = 0; i < slots.Length; i++)
        {
            fromBelow.Remove((step, slots[i]), out Upward? upward);
            (below[i], exponent) = (upward!.Matrices, exponent + upward.Exponent);
        }

        use(below, exponent);
        foreach (Tensor matrices in below)
            matrices.Dispose();
        return true;
    }
}
