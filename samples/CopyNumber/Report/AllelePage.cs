using System.Net;
using CopyNumber.Alleles;

namespace CopyNumber.Report;

/// <summary>Writes an offline page of drawings, with no script: for each sample its ratios, fractions and copies, and its surface.</summary>
internal static class AllelePage
{
    public const string Foot = "</body>\n</html>\n";

    private const int Left = 70,
        Width = 1200,
        Height = 130,
        Gap = 22,
        MostDots = 12_000;

    /// <summary>The surface fades out this far below its top, in logarithms.</summary>
    private const double Depth = 15;

    private const string Major = "#c8442c",
        Minor = "#1f6fb5";

    public static string Head =>
        $$"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
            <title>Allele-specific copy number</title>
            <style>
            {{ReportPage.Resource("page.css")}}svg { display: block; width: 100%; font-size: 12px; fill: #566173; }
            section { margin-bottom: 40px; }
            .pair { display: flex; flex-wrap: wrap; gap: 30px; align-items: flex-start; }
            .pair > * { flex: 0 1 520px; width: auto; }
            </style>
            </head>
            <body>

            """;

    public static void Write(TextWriter writer, AlleleCalls calls)
    {
        writer.WriteLine($"<section>\n<h1>{WebUtility.HtmlEncode(calls.Sample)}</h1>\n<p>{calls.Summary}</p>");
        Genome(writer, calls);
        writer.WriteLine(
            $"""<p>Lines show what each segment's copies predict. Below, <b style="color:{Major}">major</b> and <b style="color:{Minor}">minor</b> copies are paler where they are less sure; point at one for its place.</p>"""
        );
        writer.WriteLine(
            "<h2>Purity and ploidy</h2>\n<p>Darker is more probable. The ring marks the solution that goes with the calls.</p>\n<div class=\"pair\">"
        );
        Surface(writer, calls);
        writer.WriteLine("<table>\n<tr><th>Solution</th><th>Purity</th><th>Ploidy</th><th>Probability</th></tr>");
        foreach (var (index, verdict) in calls.Rivals.Prepend(calls.Chosen).Index())
        {
            string purity = verdict.Purity is { } share ? $"{share:F2}" : "not known";
            writer.WriteLine(
                $"<tr><td>{(index == 0 ? "Chosen" : $"Rival {index}")}</td><td>{purity}</td><td>{verdict.Ploidy:F2}</td><td>{100 * verdict.Probability:0.##}%</td></tr>"
            );
        }

        writer.WriteLine("</table>\n</div>\n</section>");
    }

    /// <summary>Probes are evenly spaced, in the order of the genome.</summary>
    private static void Genome(TextWriter writer, AlleleCalls calls)
    {
        var (ratios, alleles, tumour) = (calls.Profile.Ratios, calls.Profile.Alleles, calls.Tumour);
        Track ratio = new(0, tumour.Centre - 2, tumour.Centre + 2),
            fraction = new(1, 0, 1),
            copies = new(2, -0.4, Copies.MostTotal + 0.4);
        writer.WriteLine(
            $"""<svg viewBox="0 0 {Left + Width + 5} {3 * (Height + Gap) + 5}" role="img" aria-label="Ratios, allele fractions and copies along the genome">"""
        );
        ratio.Frame(writer, "log2 ratio", [.. Enumerable.Range((int)Math.Ceiling(ratio.Low), 4)]);
        fraction.Frame(writer, "B-allele fraction", [0, 0.5, 1]);
        copies.Frame(writer, "copies", [.. Enumerable.Range(0, Copies.MostTotal + 1)]);
        foreach (var arms in ratios.Arms.GroupBy(arm => arm.Chromosome))
        {
            var (start, end) = (X(arms.First().First), X(arms.Last().First + arms.Last().Count));
            writer.WriteLine($"""<path d="M{start:F1} {Gap}V{3 * (Height + Gap)}" stroke="#d5dae1"/>""");
            if (end - start > 8.5 * Input.Chromosomes.Key(arms.Key).Length)
            {
                writer.WriteLine(
                    $"""<text x="{(start + end) / 2:F0}" y="{Gap - 7}" text-anchor="middle">{WebUtility.HtmlEncode(Input.Chromosomes.Key(arms.Key))}</text>"""
                );
            }
        }

        Dots(ratio, [.. Enumerable.Range(0, ratios.Count)], i => ratios[i].Value);
        Dots(fraction, [.. Enumerable.Range(0, ratios.Count).Where(i => !float.IsNaN(alleles[i].Fraction))], i => alleles[i].Fraction);
        foreach (AlleleSegment segment in calls.Segments)
        {
            var (state, imbalance) = (segment.State, tumour.Imbalance(segment.State));
            string Line(Track track, double value) =>
                $"M{X(segment.First):F1} {track.Y(value):F1}h{Math.Max(1.5, X(segment.First + segment.Probes) - X(segment.First)):F1}";
            writer.WriteLine(
                $"""<path d="{Line(ratio, tumour.Ratio(state.Total))}{Line(fraction, 0.5 + imbalance)}{Line(fraction, 0.5 - imbalance)}" stroke="#1c2430" stroke-width="2"/>"""
                    + $"""<g stroke-width="5" opacity="{0.25 + 0.75 * segment.Confidence:F2}"><title>{WebUtility.HtmlEncode(segment.Chromosome)}:{segment.Start}-{segment.End}, {state.Major} + {state.Minor} copies, confidence {segment.Confidence:F2}</title>"""
                    + $"""<path d="{Line(copies, state.Major + 0.16)}" stroke="{Major}"/><path d="{Line(copies, state.Minor - 0.16)}" stroke="{Minor}"/></g>"""
            );
        }

        writer.WriteLine("</svg>");

        double X(int probe) => Left + (double)Width * probe / ratios.Count;

        void Dots(Track track, int[] probes, Func<int, double> value)
        {
            var shown = probes.Where((_, index) => index % (probes.Length / MostDots + 1) == 0);
            writer.WriteLine(
                $"""<path d="{string.Concat(shown.Select(i => $"M{X(i):F1} {track.Y(value(i)):F1}h0"))}" stroke="#93a1b5" stroke-width="1.5" stroke-linecap="round"/>"""
            );
        }
    }

    private static void Surface(TextWriter writer, AlleleCalls calls)
    {
        const double Across = 90,
            Up = 260;
        Surface surface = calls.Surface;
        writer.WriteLine("""<svg viewBox="0 0 530 315" role="img" aria-label="The evidence for each purity and ploidy">""");
        writer.WriteLine(
            $"""<rect x="{X(0.8):F0}" y="{Y(1.02):F0}" width="{5.4 * Across:F0}" height="{1.02 * Up:F0}" fill="none" stroke="#d5dae1"/><g fill="{Minor}" shape-rendering="crispEdges">"""
        );
        for (int cell = 0; cell < surface.LogEvidence.Length; cell++)
        {
            var (row, column) = Math.DivRem(cell, surface.Ploidies.Length);
            double purity = surface.Purities[row],
                tall = row == 0 ? 0.01 : purity - surface.Purities[row - 1];
            if (1 + surface.LogEvidence[cell] / Depth is > 0.02 and var shade)
            {
                writer.Write(
                    $"""<rect x="{X(surface.Ploidies[column] - 0.025):F2}" y="{Y(purity + 0.005):F2}" width="{0.05 * Across:F1}" height="{tall * Up:F2}" opacity="{shade * shade:F2}"/>"""
                );
            }
        }

        writer.WriteLine("</g>");
        if (calls.Chosen.Purity is { } chosen)
        {
            writer.WriteLine(
                $"""<circle cx="{X(calls.Tumour.Ploidy):F1}" cy="{Y(chosen):F1}" r="8" fill="none" stroke="{Major}" stroke-width="2"/>"""
            );
        }

        for (int tick = 1; tick <= 6; tick++)
        {
            writer.WriteLine(
                $"""<text x="{X(tick):F0}" y="{Y(0) + 16:F0}" text-anchor="middle">{tick}</text><text x="36" y="{Y((tick - 1) / 5.0) + 4:F0}" text-anchor="end">{(tick - 1) / 5.0:F1}</text>"""
            );
        }

        writer.WriteLine(
            $"""<text x="{X(3.5):F0}" y="310" text-anchor="middle">ploidy</text><text transform="translate(11 {Y(0.5):F0}) rotate(-90)" text-anchor="middle">purity</text></svg>"""
        );

        static double X(double ploidy) => 42 + (ploidy - 0.8) * Across;

        static double Y(double purity) => 12 + (1 - purity) * Up;
    }

    private readonly record struct Track(int Index, double Low, double High)
    {
        public double Y(double value) => (Index + 1) * (Height + Gap) - Height * (Math.Clamp(value, Low, High) - Low) / (High - Low);

        public void Frame(TextWriter writer, string title, double[] ticks)
        {
            writer.WriteLine(
                $"""<text transform="translate(16 {Y((Low + High) / 2):F0}) rotate(-90)" text-anchor="middle">{title}</text>"""
            );
            foreach (double tick in ticks)
            {
                writer.WriteLine(
                    $"""<path d="M{Left} {Y(tick):F1}h{Width}" stroke="#e3e7ec"/><text x="{Left - 8}" y="{Y(tick) + 4:F0}" text-anchor="end">{tick}</text>"""
                );
            }
        }
    }
}
