using Ttn.Planning.Costs;
using Ttn.Planning.Trees;

namespace Ttn.Planning.Placing;

/// <summary>
/// A tree's nodes in a line in which every subtree is a range, to be cut into one range a worker. It is the preorder with the
/// root's first subtree mirrored to stand before the root, so that a chain rooted in its middle lies straight.
/// </summary>
internal sealed class TreeLine
{
    private readonly int[] nodes;
    private readonly double seconds;

    // By gap; gap g lies before the node at position g. The shares are of everything before the gap.
    private readonly double[] workShares;
    private readonly double[] memoryShares;
    private readonly double[] delays;

    public TreeLine(Prediction plan)
    {
        Tree tree = plan.Tree;
        int count = tree.NodeCount, mirrored = count > 1 ? tree.SubtreeEnd(1) : 1;
        seconds = plan.Work;

        // Mirroring is its own inverse: this gives the node at a position, and the position of a node.
        nodes = [.. Enumerable.Range(0, count).Select(at => at < mirrored ? mirrored - 1 - at : at)];
        (workShares, memoryShares, delays) = (new double[count + 1], new double[count + 1], new double[count + 1]);
        for (int node = 1; node < count; node++)
        {
            // Capped, or rounding in the running sum would drown the light edges.
            double delay = Math.Min(Network.Delay(plan, node), 1e3 * seconds);
            int own = nodes[node], parent = nodes[tree.Parent(node)];
            delays[Math.Min(own, parent) + 1] += delay;
            delays[Math.Max(own, parent) + 1] -= delay;
        }

        for (int at = 0; at < count; at++)
        {
            workShares[at + 1] = workShares[at] + plan.NodeWork[nodes[at]] / plan.Work;
            memoryShares[at + 1] = memoryShares[at] + plan.NodeEntries[nodes[at]] / plan.Entries;
            delays[at + 1] += delays[at];
        }
    }

    /// <summary>
    /// Gives each worker of the team a range, maybe an empty one. A cut may miss its quantile by as much time as it saves on the
    /// network.
    /// </summary>
    /// <param name="workers">All workers.</param>
    /// <param name="team">Those to use, in the order of their ranges.</param>
    /// <param name="blend">0 shares work out by threads, 1 shares memory out by budgets.</param>
    /// <param name="thrift">The weight of the network, from 0 to 1.</param>
    /// <returns>Each node's worker.</returns>
    public int[] Cut(IReadOnlyList<Capacity> workers, int[] team, double blend, double thrift)
    {
        double threads = team.Sum(worker => (double)workers[worker].Threads);
        double memory = team.Sum(worker => (double)workers[worker].MemoryBytes);
        double[] shares = Array.ConvertAll(
            team, worker => (1 - blend) * workers[worker].Threads / threads + blend * workers[worker].MemoryBytes / memory);
        double Before(int gap) => (1 - blend) * workShares[gap] + blend * memoryShares[gap];

        int[] workerOf = new int[nodes.Length];
        for (int member = 0, start = 0; member < team.Length; member++)
        {
            int end = nodes.Length;
            if (member < team.Length - 1)
            {
                double due = (1 - Before(start)) * shares[member] / shares.Skip(member).Sum(), target = Before(start) + due;
                double least = double.PositiveInfinity;
                for (int gap = start; gap <= nodes.Length; gap++)
                {
                    // A gap at either end of the line cuts nothing, but must not win for that: teams of every size are tried.
                    double delay = delays[Math.Clamp(gap, 1, Math.Max(1, nodes.Length - 1))];
                    double miss = Math.Abs(Before(gap) - target) * seconds / workers[team[member]].Threads;
                    if (miss + thrift * delay < least)
                        (least, end) = (miss + thrift * delay, gap);
                    if (Before(gap) > target + due)
                        break;
                }
            }

            for (; start < end; start++)
                workerOf[nodes[start]] = team[member];
        }

        return workerOf;
    }
}
