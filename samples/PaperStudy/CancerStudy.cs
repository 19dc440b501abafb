namespace PaperStudy;

/// <param name="LassoSegments">The lasso's segments at the least penalty, to within 1%, at which it has lost the deletion.</param>
/// <param name="MarkovSegments">The most segments, up to that many, that the Markov loss gives for FT up to 10,000; null if it always gives more.</param>
internal sealed record Tumour(Score[] Scores, int TrueSegments, int LassoSegments, int? MarkovSegments, bool Survives, Example Example);

/// <summary>The paper's cancer study on simulated profiles, each with one focal homozygous deletion.</summary>
internal static class CancerStudy
{
    private const int Sites = 600_000;
    private const double Scale = 0.25;

    private static readonly double[] Levels =
    [
        .. CopyNumber.States.Select(copies => copies == Copies.Zero ? -4 : Math.Log((int)copies / 2.0)),
    ];
    private static readonly Emission Noise = Emissions.StudentT(Levels, Scale, degreesOfFreedom: 4);

    public static Tumour[] Run(int tumours, int seed) =>
        [.. Enumerable.Range(0, tumours).AsParallel().AsOrdered().Select(index => Study(new Random(unchecked(1000 * seed + index))))];

    /// <summary>Segments of 30 to 30,000 sites, evenly spread in their logarithm, and a deletion of 3 to 30 sites.</summary>
    private static (Copies[] Truth, int Start, int Length) Profile(Random random)
    {
        Copies[] usual =
        [
            Copies.One,
            Copies.One,
            Copies.Two,
            Copies.Two,
            Copies.Two,
            Copies.Two,
            Copies.Three,
            Copies.Three,
            Copies.Four,
            Copies.Five,
        ];
        var truth = new Copies[Sites];
        for (int site = 0, length; site < Sites; site += length)
        {
            length = Math.Min(Sites - site, (int)(30 * Math.Pow(1000, random.NextDouble())));
            truth.AsSpan(site, length).Fill(usual[random.Next(usual.Length)]);
        }

        var (start, deleted) = (random.Next(10_000, Sites - 10_000), random.Next(3, 31));
        Array.Fill(truth, Copies.Zero, start, deleted);
        return (truth, start, deleted);
    }

    private static Tumour Study(Random random)
    {
        var (truth, start, length) = Profile(random);
        var values = new double[Sites];
        for (int site = 0; site < Sites; site++)
            Noise.Sample(random, (int)truth[site], default, values.AsSpan(site, 1));

        // Calling a whole arm deleted would not be finding a focal deletion.
        bool Keeps(IReadOnlyList<Copies> report) =>
            report[start + length / 2] == Copies.Zero && report[start - 100] != Copies.Zero && report[start + length + 100] != Copies.Zero;

        var comparison = new Comparison<CopyNumber, Copies>(
            values,
            Noise,
            weight => new CopyLoss { TransitionWeight = weight },
            new() { MaxIterations = 40, MinGain = 1e-7 }
        );
        double kept = 1,
            lost = 10_000;
        while (lost > 1.01 * kept)
        {
            (kept, lost) =
                Math.Sqrt(kept * lost) is var middle && Keeps(comparison.Decode(Decoder.Lasso, middle)) ? (middle, lost) : (kept, middle);
        }

        StatePath<Copies> lasso = comparison.Decode(Decoder.Lasso, lost);
        int lassoSegments = Comparison<CopyNumber, Copies>.Segments(lasso);
        var path = new CopyLoss().Explore(comparison.Posterior, 1, 10_000);
        SegmentationStep? step = path
            .Steps.Where(step => step.SegmentCount <= lassoSegments)
            .OrderByDescending(step => step.SegmentCount)
            .Cast<SegmentationStep?>()
            .FirstOrDefault();
        double weight = step is { } found ? (found.From + found.To) / 2 : 10_000;
        StatePath<Copies> markov = path.ReportAt(weight).States;

        Range shown = (start - 1500)..(start + 1500);
        Track Track(string name, IReadOnlyList<Copies> states) => new(name, [.. states.Take(shown).Select(state => Levels[(int)state])]);
        var example = new Example(
            "A simulated tumour, around its focal deletion",
            values[shown],
            shown.Start.Value,
            [
                Track($"Truth: {Comparison<CopyNumber, Copies>.Segments(truth)} segments in all", truth),
                Track($"Fused lasso, lambda = {lost:F0}: {lassoSegments} segments", lasso),
                Track($"Markov loss, FT = {weight:F0}: {Comparison<CopyNumber, Copies>.Segments(markov)} segments", markov),
            ]
        );
        return new(
            comparison.Against(truth, Keeps),
            Comparison<CopyNumber, Copies>.Segments(truth),
            lassoSegments,
            step?.SegmentCount,
            step is not null && Keeps(markov),
            example
        );
    }
}
