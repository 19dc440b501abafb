using System.Runtime.InteropServices;
using System.Text.Json.Nodes;
using CopyNumber.Calling;

namespace CopyNumber.Report;

/// <summary>
/// Writes one offline page. Each sample is a block of JSON, in which the serializer escapes every character that means something in
/// HTML.
/// </summary>
internal static class ReportPage
{
    private const int MostGenes = 4;

    public static void Add(TextWriter writer, SampleCalls calls, CallSettings settings, bool isFirst)
    {
        if (isFirst)
            writer.Write(Resource("page.html").Replace("/* style */", Resource("page.css"), StringComparison.Ordinal));

        var (profile, down, up, path) = calls.Exploration!;
        var (positions, values) = (new int[profile.Count], new short[profile.Count]);
        for (int i = 0; i < profile.Count; i++)
        {
            (positions[i], values[i]) = (
                profile[i].Start + (profile[i].End - profile[i].Start) / 2,
                (short)Math.Clamp(1000 * (profile[i].Value - calls.Noise.Baseline), -30_000, 30_000)
            );
        }

        var sample = new JsonObject
        {
            ["noise"] = calls.Noise.Scale,
            ["baseline"] = calls.Noise.Baseline,
            ["method"] =
                settings.Method == Method.Markov ? $"the {settings.LossName.ToString().ToLowerInvariant()} loss"
                : settings.Method == Method.Viterbi ? "Viterbi"
                : "the fused lasso",
            ["weight"] = settings.TransitionWeight,
            ["range"] = new JsonArray(Caller.LeastWeight, Caller.MostWeight),
            ["chromosomes"] = List(profile.Arms.GroupBy(arm => arm.Chromosome), arms =>
                new(arms.Key, arms.First().First, arms.Sum(arm => arm.Count))
            ),
            ["positions"] = Base64(positions),
            ["values"] = Base64(values),
            ["down"] = Base64(down),
            ["up"] = Base64(up),
            ["called"] = List(calls.Segments, Row),
            ["path"] = List(path, step => new(Row(step.Segment), step.From, step.To)),
        };
        writer.WriteLine(
            $"""<script type="application/json" data-sample="{System.Net.WebUtility.HtmlEncode(calls.Sample)}">{sample.ToJsonString()}</script>"""
        );
    }

    public static void End(TextWriter writer) => writer.Write($"<script>\n{Resource("page.js")}</script>\n</body>\n</html>\n");

    private static JsonArray Row(CalledSegment segment) =>
        new(
            segment.First,
            segment.Probes,
            segment.Start,
            segment.End,
            Math.Round(segment.Log2, 3),
            (int)segment.Call,
            Math.Round(segment.Confidence, 3),
            Math.Round(Importance(segment), 4),
            Notes.List(segment.Genes, gene => gene, MostGenes)
        );

    /// <summary>
    /// Probable deletions and amplifications come first, however short: by depth or height up to 3, and a deletion before its like.
    /// The rest follow by their change, weighted by their confidence and the root of their length.
    /// </summary>
    private static double Importance(CalledSegment segment) =>
        segment is { Call: Call.Deletion or Call.Amplification, Confidence: >= 0.5 }
            ? 1e6 + Math.Min(3, Math.Abs(segment.Log2)) + (segment.Call == Call.Deletion ? 1 : segment.Log2 / 100)
            : Math.Abs(segment.Log2) * segment.Confidence * Math.Sqrt(segment.End - segment.Start + 1.0);

    private static JsonArray List<T>(IEnumerable<T> items, Func<T, JsonArray> row) => new([.. items.Select(row)]);

    private static string Base64<T>(T[] numbers)
        where T : struct => Convert.ToBase64String(MemoryMarshal.AsBytes(numbers.AsSpan()));

    public static string Resource(string name)
    {
        using var reader = new StreamReader(typeof(ReportPage).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }
}
