using Ttn.Planning.Costs;
using Ttn.Planning.Trees;

namespace Ttn.Planning.Placing;

/// <summary>Which worker holds each node of a tree, and what that is predicted to cost.</summary>
internal sealed class Placement
{
    /// <summary>Copies of its tensor that a node holds while it waits in a step, and further ones as it computes.</summary>
    private const double WaitingCopies = 3, WorkingCopies = 4;

    /// <summary>A job of this many one-core seconds takes more workers unless they slow it by more than the tolerance.</summary>
    private const double LongJob = 1, Tolerance = 1.1;

    private static readonly (double Blend, double Thrift)[] Trials =
        [(0, 1), (0, 0), (0.25, 1), (0.5, 1), (0.75, 1), (1, 1), (1, 0)];

    /// <summary>The largest share of its budget that a worker needs.</summary>
    private readonly double fullness;
    private readonly int used;

    private Placement(Prediction plan, IReadOnlyList<Capacity> workers, int[] workerOf)
    {
        int count = workers.Count;
        (WorkerOf, ShardOf, WorkerBytes, WorkerWork) = (workerOf, new int[workerOf.Length], new double[count], new double[count]);
        double[] entries = new double[count], largest = new double[count], transfers = new double[count];
        int[] shards = new int[count];
        double delay = 0;
        for (int node = 0; node < workerOf.Length; node++)
        {
            int worker = workerOf[node], parent = plan.Tree.Parent(node);
            WorkerWork[worker] += plan.NodeWork[node];
            entries[worker] += plan.NodeEntries[node];
            largest[worker] = Math.Max(largest[worker], plan.NodeEntries[node]);
            ShardOf[node] = node != Tree.Root && workerOf[parent] == worker ? ShardOf[parent] : shards[worker]++;
            if (node != Tree.Root && workerOf[parent] != worker)
            {
                transfers[worker] += Network.Transfer(plan, node);
                transfers[workerOf[parent]] += Network.Transfer(plan, node);
                delay = Math.Max(delay, Network.Delay(plan, node));
            }
        }

        double busiest = 0;
        for (int worker = 0; worker < count; worker++)
        {
            (int threads, long budget) = workers[worker];
            double working = Math.Min(entries[worker], threads * largest[worker]);
            WorkerBytes[worker] = Network.EntryBytes * (WaitingCopies * entries[worker] + WorkingCopies * working);
            fullness = Math.Max(fullness, WorkerBytes[worker] / budget);
            busiest = Math.Max(busiest, WorkerWork[worker] / threads + transfers[worker]);
            used += shards[worker] > 0 ? 1 : 0;
        }

        Seconds = Math.Max(busiest, plan.Span + delay) + (used > 1 ? Network.Setup : 0);
    }

    /// <summary>By node: its worker's place in the list of workers.</summary>
    public int[] WorkerOf { get; }

    /// <summary>By node: its shard, a maximal connected subtree on one worker, numbered from 0 within that worker.</summary>
    public int[] ShardOf { get; }

    /// <summary>By worker: the peak bytes of its tensors, with the room that steps need.</summary>
    public double[] WorkerBytes { get; }

    /// <summary>By worker: its one-core seconds.</summary>
    public double[] WorkerWork { get; }

    /// <summary>The time of the busiest worker, or of the critical path with the slowest cut edge on it, if longer.</summary>
    public double Seconds { get; }

    /// <summary>
    /// The fastest placement found that fits every budget. If none fits, the one that passes them least: a prediction is only a
    /// bound, so no job is refused here.
    /// </summary>
    /// <param name="plan">The job's tree and costs.</param>
    /// <param name="workers">At least one, each with a thread and a positive budget.</param>
    public static Placement Of(Prediction plan, IReadOnlyList<Capacity> workers)
    {
        ArgumentOutOfRangeException.ThrowIfZero(workers.Count);
        Placement[] found = [.. Cuts(plan, workers).Select(workerOf => new Placement(plan, workers, workerOf))];
        Placement[] fitting = [.. found.Where(placement => placement.fullness <= 1).OrderBy(placement => placement.Seconds)];
        if (fitting.Length == 0)
            return found.MinBy(placement => (placement.fullness, -placement.used))!;
        if (plan.Work < LongJob)
            return fitting.MinBy(placement => (placement.Seconds, placement.used))!;
        return fitting.TakeWhile(placement => placement.Seconds <= Tolerance * fitting[0].Seconds)
            .MinBy(placement => (-placement.used, placement.Seconds, placement.WorkerWork.Max()))!;
    }

    /// <summary>Cuts for teams of the strongest workers, from all of them down to one.</summary>
    private static IEnumerable<int[]> Cuts(Prediction plan, IReadOnlyList<Capacity> workers)
    {
        var line = new TreeLine(plan);
        IEnumerable<int> all = Enumerable.Range(0, workers.Count);
        int[] fastest = [.. all.OrderByDescending(worker => (workers[worker].Threads, workers[worker].MemoryBytes))];
        int[] roomiest = [.. all.OrderByDescending(worker => (workers[worker].MemoryBytes, workers[worker].Threads))];
        for (int size = Math.Min(workers.Count, plan.Tree.NodeCount); size > 0; size = size > 4 ? (2 * size + 2) / 3 : size - 1)
        {
            foreach ((double blend, double thrift) in Trials)
                yield return line.Cut(workers, (blend < 0.5 ? fastest : roomiest)[..size], blend, thrift);
        }
    }
}
