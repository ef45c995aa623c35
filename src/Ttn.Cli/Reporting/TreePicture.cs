using System.Text;
using OxyPlot;
using Ttn.Cli.Printing;
using Ttn.Jobs.Results;
using Ttn.Numerics.Memory;
using Ttn.Numerics.Tensors;

namespace Ttn.Cli.Reporting;

/// <summary>
/// The tree as SVG, root at the top. An edge's width is its bond and its colour its entropy; a node's colour is its worker. The
/// picture always fits the page: as the tree grows, labels give way to tooltips.
/// </summary>
internal sealed class TreePicture
{
    private const double Width = 1100, Margin = 36, LetterWidth = 7;

    private static readonly (int Right, int Down)[] Sides =
        [(0, 1), (1, 0), (-1, 0), (0, -1), (1, 1), (-1, 1), (1, -1), (-1, -1)];

    private static readonly OxyPalette Palette = OxyPalette.Interpolate(
        64, OxyColor.Parse("#9fb6cd"), OxyColor.Parse("#2a7fb8"), OxyColor.Parse("#6a3d9a"), OxyColor.Parse("#d7301f"));

    private static readonly string[] WorkerColours =
        ["#1f2d3d", "#1b9e77", "#e6ab02", "#e7298a", "#66a61e", "#a6761d", "#00b4d8", "#999999"];

    private readonly NodeDetail[] nodes;
    private readonly bool isLive;
    private readonly double[] xs;
    private readonly int[] depths;
    private readonly List<string?> workers;
    private readonly double pitch, levelHeight, mostEntropy;

    /// <summary>The entropies of a running job are not known, so its edges have the colours of its workers.</summary>
    public TreePicture(NodeDetail[] nodes, bool isLive = false)
    {
        (this.nodes, this.isLive) = (nodes, isLive);
        (xs, depths) = (new double[nodes.Length], new int[nodes.Length]);
        pitch = (Width - 2 * Margin) / Arrange();
        levelHeight = Math.Min(64, 440.0 / Math.Max(1, depths.Max()));
        mostEntropy = Math.Max(1, nodes.Max(node => node.Entropy));
        workers = [.. nodes.Select(node => node.Worker).Distinct()];
    }

    public string Svg()
    {
        double height = 1.5 * Margin + levelHeight * depths.Max() + 10;
        var svg = new StringBuilder($"<svg viewBox='0 0 {Width} {height:0}' role='img' aria-label='The tree' class='tree'>");
        svg.AppendJoin("", Enumerable.Range(1, nodes.Length - 1).Select(Edge));
        svg.AppendJoin("", Enumerable.Range(0, nodes.Length).Select(Dot));
        return svg.AppendJoin("", pitch >= 18 ? Labels() : []).Append("</svg>").ToString();
    }

    public string Legend() =>
        "Width: bond, dashed for 1. "
            + (isLive ? "" : "Colour: entropy from 0 <span class='ramp' style='background:linear-gradient(90deg,"
            + string.Join(',', Enumerable.Range(0, 4).Select(i => Colour(mostEntropy * i / 3)))
            + $")'></span> {mostEntropy:0.#} bits. ")
        + "By a node are its qubits, or their number. Point at anything for its figures."
        + string.Concat(workers.OfType<string>().Select((worker, index) => (index == 0 ? "<br>Workers:" : "")
            + $" <span class='dot' style='background:{WorkerColour(worker)}'></span>{Html.Text(worker)}"));

    private string Edge(int node)
    {
        (int parent, _, int bond, double entropy, double lost, _, string? worker) = nodes[node];
        double stroke = Math.Min(1, 0.4 + pitch / 12) * (1 + 0.9 * Math.Log2(bond));
        (string colour, string entangled) = isLive
            ? (WorkerColour(worker), "")
            : (Colour(entropy), $"entropy {entropy:0.###} bits, ");
        return $"<path d='M{X(parent):0.#} {Y(parent):0.#}L{X(node):0.#} {Y(node):0.#}' stroke='{colour}' "
            + $"stroke-width='{stroke:0.#}'{(bond == 1 ? " stroke-dasharray='3 3'" : "")}>"
            + $"<title>bond {bond}, {entangled}lost {lost:G3}</title></path>";
    }

    private string Dot(int node)
    {
        (_, int[] qubits, _, _, _, long entries, string? worker) = nodes[node];
        double radius = Math.Clamp(pitch / 3, 1.2, 6) * (qubits.Length > 0 ? 1 : 0.6);
        return $"<circle cx='{X(node):0.#}' cy='{Y(node):0.#}' r='{radius:0.#}' fill='{WorkerColour(worker)}'><title>"
            + $"node {node}, qubits {(qubits.Length > 0 ? Summary.Ranges(qubits) : "none")}, "
            + ByteSize.Format(entries * Tensor.EntryBytes)
            + $"{(worker is null ? "" : $", on {Html.Text(worker)}")}</title></circle>";
    }

    /// <summary>Each label takes the first place beside its node or edge where it covers nothing, or else is left out.</summary>
    private IEnumerable<string> Labels()
    {
        OxyRect Along(int node, double share) => new(
            double.Lerp(X(node), X(Math.Max(0, nodes[node].Parent)), share) - 2,
            double.Lerp(Y(node), Y(Math.Max(0, nodes[node].Parent)), share) - 2, 4, 4);
        int[] all = [.. Enumerable.Range(0, nodes.Length)];
        List<OxyRect> taken = [.. all.SelectMany(node => Enumerable.Range(0, 100).Select(i => Along(node, i / 100.0)))];
        return all.Where(node => nodes[node].Qubits.Length > 0)
            .Select(node => Place("", Along(node, 0), Summary.Ranges(nodes[node].Qubits), $"{nodes[node].Qubits.Length}q"))
            .Concat(all.Where(node => nodes[node].Bond > 1)
                .Select(node => Place("bond", Along(node, 0.5), $"{nodes[node].Bond}")));

        string Place(string style, OxyRect beside, params string[] texts)
        {
            foreach ((string text, (int right, int down)) in texts.SelectMany(text => Sides.Select(side => (text, side))))
            {
                double width = LetterWidth * text.Length + 2;
                double x = beside.Center.X + right * (width / 2 + 7), y = beside.Center.Y + down * (right == 0 ? 14 : 9);
                var box = new OxyRect(x - width / 2, y - 6, width, 12);
                if (box.Left < 0 || box.Right > Width || taken.Exists(other => other.Intersect(box).Width > 0))
                    continue;
                taken.Add(box);
                return $"<text class='{style}' x='{x:0.#}' y='{y + 4:0.#}'>{text}</text>";
            }

            return "";
        }
    }

    private double X(int node) => Margin + pitch * (xs[node] + 0.5);

    private double Y(int node) => Margin / 2 + levelHeight * depths[node];

    private string Colour(double entropy)
    {
        OxyColor colour = Palette.Colors[(int)(entropy / mostEntropy * (Palette.Colors.Count - 1))];
        return $"#{colour.R:x2}{colour.G:x2}{colour.B:x2}";
    }

    private string WorkerColour(string? worker) => WorkerColours[workers.IndexOf(worker) % WorkerColours.Length];

    /// <summary>
    /// Gives each node a column of its own, between its children, and returns their number. An only child lies on the side that
    /// its parent does, so that a chain is drawn as a line.
    /// </summary>
    private int Arrange()
    {
        ILookup<int, int> children = Enumerable.Range(0, nodes.Length).ToLookup(node => nodes[node].Parent);
        int[] sizes = new int[nodes.Length], starts = new int[nodes.Length];
        bool[] isLeft = new bool[nodes.Length];
        for (int node = nodes.Length - 1; node > 0; node--)
            sizes[nodes[node].Parent] += ++sizes[node];
        for (int node = 0; node < nodes.Length; node++)
        {
            int[] own = [.. children[node]];
            int before = (own.Length + (isLeft[node] ? 1 : 0)) / 2, column = starts[node];
            xs[node] = column + own.Take(before).Sum(child => sizes[child]);
            for (int slot = 0; slot < own.Length; slot++)
            {
                (starts[own[slot]], isLeft[own[slot]], depths[own[slot]]) =
                    (column + (slot < before ? 0 : 1), slot < before, depths[node] + 1);
                column += sizes[own[slot]];
            }
        }

        return nodes.Length;
    }
}
