using Ttn.Engine.Protocol;
using Ttn.Numerics.Kernels;
using Ttn.Planning.Steps;

namespace Ttn.Engine.Runs;

/// <summary>
/// Collects steps into each node's list of tasks, joining neighbouring gates inside a node into one task. Where a window ends
/// depends on the plan alone, because it decides which gates a kernel sees together, and so the rounding.
/// </summary>
internal sealed class WindowDraft(int nodeCount)
{
    private const int LocalStepsPerStep = 16, MostTasks = 1 << 12;

    private readonly Dictionary<int, NodeDraft> drafts = [];
    private int weight;
    private int tasks;

    /// <summary>
    /// Windows that hold about one step for each node. Fewer would idle nodes; more would hold back checkpoints.
    /// </summary>
    public int WindowsAhead => Math.Clamp(nodeCount / 8, 2, 4);

    public bool IsEmpty => drafts.Count == 0;

    public bool IsFull => weight >= LocalStepsPerStep * Math.Max(16, nodeCount / 4) || tasks >= Math.Max(MostTasks, nodeCount);

    public void Add(long number, Step step)
    {
        weight += step.Parts is [(_, LocalGates or LocalRotation)] ? 1 : LocalStepsPerStep;
        tasks += step.Parts.Length;
        foreach ((int node, NodeTask task) in step.Parts)
        {
            if (!drafts.TryGetValue(node, out NodeDraft? draft))
                drafts[node] = draft = new NodeDraft();
            draft.Add(number, task);
        }
    }

    /// <summary>Each node's tasks, in the order of first mention. The draft is empty again.</summary>
    public List<(int Node, NumberedTask[] Tasks)> Take()
    {
        var taken = new List<(int, NumberedTask[])>(drafts.Count);
        foreach ((int node, NodeDraft draft) in drafts)
            taken.Add((node, draft.Finish()));
        drafts.Clear();
        (weight, tasks) = (0, 0);
        return taken;
    }

    private sealed class NodeDraft
    {
        private readonly List<NumberedTask> tasks = [];
        private readonly List<BitOperator> gates = [];
        private long lastGate;

        public void Add(long number, NodeTask task)
        {
            if (task is LocalGates local)
            {
                gates.AddRange(local.Operators);
                lastGate = number;
                return;
            }

            CloseGates();
            tasks.Add(new NumberedTask(number, task));
        }

        public NumberedTask[] Finish()
        {
            CloseGates();
            return [.. tasks];
        }

        private void CloseGates()
        {
            if (gates.Count > 0)
                tasks.Add(new NumberedTask(lastGate, new LocalGates([.. gates])));
            gates.Clear();
        }
    }
}
