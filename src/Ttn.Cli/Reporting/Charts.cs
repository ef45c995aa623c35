using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace Ttn.Cli.Reporting;

/// <summary>Plots as inline SVG.</summary>
internal static class Charts
{
    /// <summary>A quantity from 0 up, against the fused gates that have been applied.</summary>
    public static string AlongCircuit(string quantity, IEnumerable<DataPoint> points, double? top = null)
    {
        var line = new LineSeries { Color = OxyColor.Parse("#2a7fb8"), StrokeThickness = 2.5 };
        line.Points.AddRange(points);
        var model = new PlotModel { DefaultFont = "sans-serif", PlotAreaBorderColor = OxyColors.LightGray, Series = { line } };
        model.Axes.Add(
            new LinearAxis { Position = AxisPosition.Bottom, Title = "fused gates", Minimum = 0, MinimumMajorStep = 1 });
        model.Axes.Add(new LinearAxis
        {
            Position = AxisPosition.Left,
            Title = quantity,
            Minimum = 0,
            Maximum = 1.05 * (top ?? line.Points.Max(point => point.Y)),
            AxisTitleDistance = 12,
            MajorGridlineStyle = LineStyle.Dot,
        });
        string svg = SvgExporter.ExportToString(model, 540, 250, isDocument: false);
        return svg[svg.IndexOf("<svg", StringComparison.Ordinal)..];
    }
}
