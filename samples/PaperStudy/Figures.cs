using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace PaperStudy;

internal sealed record Track(string Name, double[] Levels);

internal sealed record Example(string Title, double[] Values, int FirstSite, Track[] Tracks);

/// <summary>Draws the study as SVG.</summary>
internal static partial class Figures
{
    private static readonly OxyColor Blue = OxyColor.Parse("#0b62a4"),
        Orange = OxyColor.Parse("#c85200"),
        Grey = OxyColor.Parse("#b0b0b0");

    /// <summary>Segment error against site error as the penalty rises: over reported segments above, and over true ones below.</summary>
    public static string Curves((string Name, Score[] Scores)[] studies) =>
        Sheet(
            [
                .. studies.Select(
                    (study, index) =>
                        Curve(study.Name, study.Scores, "reported segments", score => score.ReportedSegmentError, hasLegend: index == 0)
                ),
                .. studies.Select(study => Curve(null, study.Scores, "true segments", score => score.TrueSegmentError, hasLegend: false)),
            ],
            studies.Length,
            width: 250,
            height: 260
        );

    public static string Tracks(Example example) =>
        Sheet(
            [.. example.Tracks.Select((track, index) => Plot(example, track, index == 0 ? $"{example.Title}. {track.Name}" : track.Name))],
            columns: 1,
            width: 1000,
            height: 150
        );

    private static PlotModel Curve(string? title, Score[] scores, string over, Func<Score, double> error, bool hasLegend)
    {
        PlotModel plot = Blank(title);
        plot.Axes.Add(
            new LinearAxis
            {
                Position = AxisPosition.Bottom,
                Title = "site error",
                Minimum = 0,
                MaximumPadding = 0.05,
            }
        );
        plot.Axes.Add(
            new LinearAxis
            {
                Position = AxisPosition.Left,
                Title = $"error over {over}",
                AxisTitleDistance = 16,
                Minimum = 0,
                MaximumPadding = 0.05,
            }
        );
        Add(
            "Fused lasso",
            Decoder.Lasso,
            new()
            {
                Color = Orange,
                MarkerFill = Orange,
                MarkerType = MarkerType.Square,
                MarkerSize = 2,
                LineStyle = LineStyle.Dash,
            }
        );
        Add(
            "Markov loss",
            Decoder.Markov,
            new()
            {
                Color = Blue,
                MarkerFill = Blue,
                MarkerType = MarkerType.Circle,
                MarkerSize = 2.5,
            }
        );
        Add(
            "Viterbi",
            Decoder.Viterbi,
            new()
            {
                Color = OxyColors.Transparent,
                MarkerStroke = OxyColors.Black,
                MarkerType = MarkerType.Cross,
                MarkerSize = 5,
                MarkerStrokeThickness = 1.5,
            }
        );
        if (hasLegend)
        {
            plot.Legends.Add(
                new Legend
                {
                    LegendPosition = LegendPosition.TopLeft,
                    LegendFontSize = 10,
                    LegendLineSpacing = 4,
                }
            );
        }

        return plot;

        void Add(string name, Decoder decoder, LineSeries line)
        {
            // The exporter guesses the width of text, and too narrowly.
            line.Title = name + new string('\u00A0', 8);
            line.Points.AddRange(
                scores.Where(score => score.Decoder == decoder).Select(score => new DataPoint(score.SiteError, error(score)))
            );
            plot.Series.Add(line);
        }
    }

    private static PlotModel Plot(Example example, Track track, string title)
    {
        PlotModel plot = Blank(title);
        var (values, calls) = (
            new LineSeries { Color = Grey, StrokeThickness = 0.5 },
            new LineSeries { Color = Blue, StrokeThickness = 1.8 }
        );
        values.Points.AddRange(example.Values.Select((value, site) => new DataPoint(example.FirstSite + site, value)));
        calls.Points.AddRange(
            track
                .Levels.Select((level, site) => new DataPoint(example.FirstSite + site, level))
                .Where(
                    (point, site) =>
                        site == 0
                        || site == track.Levels.Length - 1
                        || track.Levels[site - 1] != point.Y
                        || track.Levels[site + 1] != point.Y
                )
        );
        plot.Series.Add(values);
        plot.Series.Add(calls);
        return plot;
    }

    private static PlotModel Blank(string? title) =>
        new()
        {
            Title = title,
            TitleFontSize = 12,
            TitlePadding = 2,
            DefaultFont = "Arial",
            DefaultFontSize = 11,
            Background = OxyColors.White,
        };

    private static string Sheet(PlotModel[] plots, int columns, int width, int height)
    {
        var svg = new StringBuilder(
            $"""<svg xmlns="http://www.w3.org/2000/svg" width="{columns * width}" height="{plots.Length / columns * height}">"""
        );
        foreach (var (index, plot) in plots.Index())
        {
            // Each plot numbers its clip paths from 1, and they share one document here.
            var exporter = new SvgExporter
            {
                Width = width,
                Height = height,
                IsDocument = false,
            };
            string panel = ClipPath().Replace(exporter.ExportToString(plot), $"panel{index}clip");
            svg.Append(
                CultureInfo.InvariantCulture,
                $"""<g transform="translate({index % columns * width} {index / columns * height})">{panel[panel.IndexOf("<svg", StringComparison.Ordinal)..]}</g>"""
            );
        }

        return svg.Append("</svg>\n").ToString();
    }

    [GeneratedRegex(@"clipPath(?=\d)")]
    private static partial Regex ClipPath();
}
