using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace Ttn.Benchmarks.Paper;

/// <summary>A plot of named series against a logarithmic vertical axis.</summary>
internal sealed class Figure(string name, string title, string across, string up)
{
    private const int Width = 480, Height = 340;

    /// <summary>Okabe and Ito's colours, which the colour-blind can tell apart.</summary>
    private static readonly string[] Colours = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#000000"];

    private static readonly MarkerType[] Markers =
        [MarkerType.Circle, MarkerType.Square, MarkerType.Triangle, MarkerType.Diamond, MarkerType.Circle];

    private readonly OrderedDictionary<string, List<DataPoint>> series = [];

    public string FileName => $"{name}.svg";

    public string Title => title;

    /// <summary>10 or 2.</summary>
    public int Base { get; init; } = 10;

    /// <summary>Whether the points of a series are joined.</summary>
    public bool Joined { get; init; } = true;

    /// <summary>A value that is missing, or that the axis cannot show, is left out.</summary>
    public void Add(string label, double x, double? y)
    {
        series.TryAdd(label, []);
        if (y > 0)
            series[label].Add(new DataPoint(x, y.Value));
    }

    public string ToSvg()
    {
        var model = new PlotModel { Title = title, TitleFontSize = 14, DefaultFont = "Arial", Background = OxyColors.White };
        model.Legends.Add(new Legend
        {
            LegendPlacement = LegendPlacement.Outside,
            LegendPosition = LegendPosition.BottomCenter,
            LegendOrientation = LegendOrientation.Horizontal,
            // A browser's font is wider than the one by which the labels are measured.
            LegendItemSpacing = 36,
            LegendPadding = 16,
            LegendMargin = 0,
        });
        model.Axes.Add(new LinearAxis
        {
            Position = AxisPosition.Bottom,
            Title = across,
            MinimumMajorStep = 1,
            MinimumMinorStep = 1,
            MinimumPadding = 0.04,
            MaximumPadding = 0.04,
        });
        model.Axes.Add(VerticalAxis());
        foreach ((int index, (string label, List<DataPoint> points)) in series.Index())
        {
            var colour = OxyColor.Parse(Colours[index]);
            model.Series.Add(new LineSeries
            {
                Title = label,
                ItemsSource = points.ConvertAll(point => new DataPoint(point.X, Math.Log(point.Y, Base))),
                Color = colour,
                LineStyle = Joined ? LineStyle.Solid : LineStyle.None,
                MarkerType = Markers[index],
                MarkerFill = colour,
                MarkerSize = 3.5,
            });
        }

        return SvgExporter.ExportToString(model, Width, Height, isDocument: true).ReplaceLineEndings("\n") + '\n';
    }

    /// <summary>A linear axis of exponents, from one whole power to another, so that it has labels however short it is.</summary>
    private LinearAxis VerticalAxis()
    {
        double[] exponents = [.. series.Values.SelectMany(points => points).Select(p => Math.Log(p.Y, Base)).DefaultIfEmpty()];
        return new LinearAxis
        {
            Position = AxisPosition.Left,
            Title = up,
            AxisTitleDistance = 16,
            Minimum = Math.Floor(exponents.Min() - 1e-6),
            Maximum = Math.Ceiling(exponents.Max() + 1e-6),
            MinimumMajorStep = 1,
            MinorTickSize = 0,
            IntervalLength = 30,
            MajorGridlineStyle = LineStyle.Dot,
            LabelFormatter = exponent => Base == 10 ? $"1e{exponent + 0:0}" : $"2^{exponent + 0:0}",
        };
    }
}
