using System.Text;
using OxyPlot;
using Ttn.Engine.Jobs;
using Ttn.Numerics.Memory;
using Ttn.Numerics.Tensors;

namespace Ttn.Cli.Reporting;

/// <summary>
/// The tree as SVG, root at the top. An edge's width is its bond and its colour its entropy; a node's colour is its worker. The
/// picture always fits the page: as the tree grows, labels give way to tooltips.
/// </summary>
internal sealed class TreePicture
{
    private const double Width = 1100, Margin = 36;

    private static readonly OxyPalette Palette = OxyPalette.Interpolate(
        64, OxyColor.Parse("#9fb6cd"), OxyColor.Parse("#2a7fb8"), OxyColor.Parse("#6a3d9a"), OxyColor.Parse("#d7301f"));

    private static readonly string[] WorkerColours =
        ["#1f2d3d", "#1b9e77", "#e6ab02", "#e7298a", "#66a61e", "#a6761d", "#00b4d8", "#999999"];

    private readonly NodeDetail[] nodes;
    private readonly double[] xs;
    private readonly int[] depths;
    private readonly List<string?> workers;
    private readonly double pitch, levelHeight, mostEntropy;

    public TreePicture(NodeDetail[] nodes)
    {
        this.nodes = nodes;
        (xs, depths) = (new double[nodes.Length], new int[nodes.Length]);
        pitch = (Width - 2 * Margin) / Arrange();
        levelHeight = Math.Min(64, 440.0 / Math.Max(1, depths.Max()));
        mostEntropy = Math.Max(1, nodes.Max(node => node.Entropy));
        workers = [.. nodes.Select(node => node.Worker).Distinct()];
    }

    public string Svg()
    {
        double radius = Math.Clamp(pitch / 3, 1.2, 6);
        var svg = new StringBuilder(
            $"<svg viewBox='0 0 {Width} {Y(Array.IndexOf(depths, depths.Max())) + Margin + 10:0}' role='img' class='tree'>");
        for (int node = 1; node < nodes.Length; node++)
        {
            NodeDetail own = nodes[node];
            double stroke = Math.Min(1, 0.4 + pitch / 12) * (1 + 0.9 * Math.Log2(own.Bond));
            svg.Append(
                $"<path d='M{X(own.Parent):0.#} {Y(own.Parent):0.#}L{X(node):0.#} {Y(node):0.#}' stroke='{Colour(own.Entropy)}' stroke-width='{stroke:0.#}'");
            svg.Append(
                $"{(own.Bond == 1 ? " stroke-dasharray='3 3'" : "")}><title>bond {own.Bond}, entropy {own.Entropy:0.###} bits, lost {own.Lost:G3}</title></path>");
            if (pitch >= 18 && own.Bond > 1)
                svg.Append(
                    $"<text class='bond' x='{(X(node) + X(own.Parent)) / 2:0.#}' y='{(Y(node) + Y(own.Parent)) / 2 - stroke / 2 - 3:0.#}'>{own.Bond}</text>");
        }

        for (int node = 0; node < nodes.Length; node++)
        {
            NodeDetail own = nodes[node];
            string qubits = Printing.Summary.Ranges(own.Qubits);
            svg.Append(
                $"<circle cx='{X(node):0.#}' cy='{Y(node):0.#}' r='{(own.Qubits.Length > 0 ? radius : 0.6 * radius):0.#}' fill='{WorkerColour(own.Worker)}'>");
            svg.Append(
                $"<title>node {node}, qubits {(qubits.Length > 0 ? qubits : "none")}, {ByteSize.Format(own.Entries * Tensor.EntryBytes)}");
            svg.Append($"{(own.Worker is null ? "" : $", on {Html.Text(own.Worker)}")}</title></circle>");
            string label = 6 * qubits.Length <= pitch + 8 ? qubits : $"{own.Qubits.Length}q";
            if (own.Qubits.Length > 0 && pitch >= 18)
                svg.Append($"<text x='{X(node):0.#}' y='{Y(node) + radius + 13:0.#}'>{label}</text>");
        }

        return svg.Append("</svg>").ToString();
    }

    public string Legend() =>
        $"Width: bond, dashed for 1. Colour: entropy from 0 <span class='ramp' style='background:linear-gradient(90deg,"
        + string.Join(',', Enumerable.Range(0, 4).Select(i => Colour(mostEntropy * i / 3)))
            + $")'></span> {mostEntropy:0.#} bits. "
        + "Under a node are its qubits, or their number. Point at a node or an edge for its figures."
        + string.Concat(workers.OfType<string>().Select((worker, index) =>
            $"{(index == 0 ? "<br>Workers:" : "")} <span class='dot' style='background:{WorkerColour(worker)}'></span>{Html.Text(worker)}"));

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
