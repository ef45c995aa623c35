using Ttn.Circuits.Model;
using Ttn.Planning.Trees;

namespace Ttn.Planning.Steps;

/// <summary>
/// Targets of a fan that one step can apply. Every touched child multiplies the size of a node's tensor on the way, so a section
/// touches at most two children of a node, and no node is on the paths of two targets that straddle nodes.
/// </summary>
internal sealed class FanSection(Tree tree, int centreNode)
{
    private const int MostChildren = 2;

    /// <summary>How many of the latest sections a target is offered to, which keeps the split linear in the targets.</summary>
    private const int OpenSections = 32;

    private readonly HashSet<int> edges = [];
    private readonly Dictionary<int, int> touchedChildren = [];
    private readonly HashSet<int> straddled = [];
    private readonly List<int> added = [];
    private int top = centreNode;

    public List<FanTarget> Targets { get; } = [];

    /// <summary>The nodes that join the centre and the targets, in preorder.</summary>
    public int[] Span()
    {
        int[] span = [top, .. edges];
        Array.Sort(span);
        return span;
    }

    /// <summary>
    /// Deals targets, which commute, into few sections. Those that lie beyond different edges of the centre share no edge, so one
    /// step for both would save no cut, and would make the centre's tensor twice as large.
    /// </summary>
    public static IEnumerable<FanSection> Split(Tree tree, int centreNode, IEnumerable<FanTarget> targets)
    {
        int Side(FanTarget target) => target.Qubits.Select(tree.NodeOf).Max(node =>
            node < centreNode || node >= tree.SubtreeEnd(centreNode) ? int.MaxValue
            : tree.Children(centreNode).LastOrDefault(child => child <= node));

        return targets.GroupBy(Side).SelectMany(side => Deal(tree, centreNode, side));
    }

    /// <summary>A target that breaks the limits by itself still gets a section.</summary>
    private static List<FanSection> Deal(Tree tree, int centreNode, IEnumerable<FanTarget> targets)
    {
        var sections = new List<FanSection>();
        foreach (FanTarget target in targets.OrderBy(target => target.Qubits.Min(tree.NodeOf)))
        {
            int[] path = LocalOperators.NodeHolding(tree, target.Qubits) is null ? tree.Span(target.Qubits) : [];
            for (int i = Math.Max(0, sections.Count - OpenSections); ; i++)
            {
                if (i == sections.Count)
                    sections.Add(new FanSection(tree, centreNode));
                if (sections[i].TryAdd(target, path))
                    break;
            }
        }

        return sections;
    }

    private bool TryAdd(FanTarget target, int[] path)
    {
        if (Array.Exists(path, straddled.Contains))
            return false;
        int oldTop = top;
        bool fits = true;
        added.Clear();
        foreach (int qubit in target.Qubits)
        {
            int node = tree.NodeOf(qubit);
            for (; node < top || node >= tree.SubtreeEnd(top); top = tree.Parent(top))
                fits &= AddEdge(top);
            for (; node != top && !edges.Contains(node); node = tree.Parent(node))
                fits &= AddEdge(node);
        }

        if (fits || Targets.Count == 0)
        {
            straddled.UnionWith(path);
            Targets.Add(target);
            return true;
        }

        top = oldTop;
        foreach (int edge in added)
        {
            edges.Remove(edge);
            touchedChildren[tree.Parent(edge)]--;
        }

        return false;
    }

    /// <summary>Adds the edge above a node, and tells whether its parent stays within the limit.</summary>
    private bool AddEdge(int node)
    {
        edges.Add(node);
        added.Add(node);
        int parent = tree.Parent(node);
        return (touchedChildren[parent] = touchedChildren.GetValueOrDefault(parent) + 1) <= MostChildren;
    }
}
