using System.Xml.Linq;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace GpuHemo.Verification;

/// <summary>A line chart as SVG, for the plots that go into documents.</summary>
internal sealed class SvgChart
{
    private const int Width = 420,
        Height = 280;
    private static readonly string[] Colours = ["#4ba3e3", "#b2182b", "#4d4d4d", "#1b7837", "#e08214", "#762a83"];
    private readonly PlotModel model;

    public SvgChart(string title, string xTitle, string yTitle, bool logarithmic = false)
    {
        model = new PlotModel
        {
            Title = title,
            TitleFontSize = 13,
            Background = OxyColors.White,
            DefaultFont = "Helvetica, Arial, sans-serif",
            DefaultFontSize = 11,
        };
        foreach ((AxisPosition side, string name) in ((AxisPosition, string)[])[(AxisPosition.Bottom, xTitle), (AxisPosition.Left, yTitle)])
        {
            Axis axis = logarithmic ? new LogarithmicAxis() : new LinearAxis();
            (axis.Position, axis.Title, axis.MinimumPadding, axis.MaximumPadding) = (side, name, 0.03, 0.03);
            axis.AxisTitleDistance = 12;
            model.Axes.Add(axis);
        }
        model.Legends.Add(
            new Legend
            {
                LegendPlacement = LegendPlacement.Outside,
                LegendPosition = LegendPosition.BottomCenter,
                LegendOrientation = LegendOrientation.Horizontal,
                LegendFontSize = 10,
                LegendItemSpacing = 36,
                LegendPadding = 12,
                LegendMargin = 0,
            }
        );
    }

    /// <summary>Charts in a grid, as one picture.</summary>
    public static string Sheet(IReadOnlyList<SvgChart> charts, int columns) =>
        $"""<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {columns * Width} {(charts.Count + columns - 1) / columns * Height}">"""
        + string.Concat(
            charts.Select(
                (chart, i) => $"""<g transform="translate({i % columns * Width},{i / columns * Height})">{chart.Element(i)}</g>"""
            )
        )
        + "</svg>\n";

    public SvgChart Add(string name, IEnumerable<(double X, double Y)> points, bool dashed = false, bool marked = false)
    {
        OxyColor colour = OxyColor.Parse(Colours[model.Series.Count % Colours.Length]);
        var line = new LineSeries
        {
            Title = name,
            Color = colour,
            StrokeThickness = 1.5,
            LineStyle = dashed ? LineStyle.Dash : LineStyle.Solid,
            MarkerFill = colour,
        };
        line.MarkerType = marked ? MarkerType.Circle : MarkerType.None;
        line.Points.AddRange(points.Select(point => new DataPoint(point.X, point.Y)));
        model.Series.Add(line);
        return this;
    }

    /// <summary>The svg element alone, on one line, with ids that no other chart of the sheet has.</summary>
    private string Element(int index)
    {
        XElement svg = XElement.Parse(SvgExporter.ExportToString(model, Width, Height, isDocument: false).TrimStart('\uFEFF'));
        foreach (XAttribute link in svg.Descendants().Attributes().Where(attribute => attribute.Name.LocalName is "id" or "clip-path"))
            link.Value = link.Value.Replace("clipPath", $"clip{index}-", StringComparison.Ordinal);
        return svg.ToString(SaveOptions.DisableFormatting);
    }
}
