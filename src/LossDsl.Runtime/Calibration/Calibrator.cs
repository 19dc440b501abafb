using System.Numerics.Tensors;

namespace LossDsl.Calibration;

/// <summary>Relaxes the penalty for as long as subjects that are held out gain by it, and then fits all of them.</summary>
internal static class Calibrator
{
    /// <summary>A state with fewer labelled segments than this is scarce.</summary>
    private const int FewestSegments = 5;

    /// <summary>With up to this many subjects, a weaker penalty must gain a whole standard error; with more, less in proportion.</summary>
    private const int FewSubjects = 20;

    private static readonly double[] Penalties = [0.3, 0.03, 0.005, 0.001],
        Trusts = [4, 2, 1, 0.5, 0.25, 0.12, 0.06, 0.03, 0.015, 0.007];

    public static (MarkovChain Chain, Emission Emission, string Message, int[] Scarce) Run(LabelledScores data, CalibrationOptions options)
    {
        var counts = new LabelCounts(data.Chain, data.Labels, data.Lengths);
        var folds = new Folds(data, options.Subjects);
        var parameters = new Parameters(data.Chain, counts, folds.Witnesses());
        var whole = new LabelledLanes(data, folds.Whole);
        var descent = new Descent(parameters, [whole], data.States, options.CancellationToken);
        var start = new double[parameters.Count];
        parameters.Trust = Trusts.MinBy(trust =>
        {
            options.CancellationToken.ThrowIfCancellationRequested();
            parameters.Trust = trust;
            return descent.Score.Of(whole, parameters.Model(start), gradient: null);
        });

        // The folds start from a fit that has seen their labels, but under the strongest penalty it has learnt only what all share.
        start = descent.From(start, Penalties[0]);
        Trial chosen = folds.Parts.Length == 0 ? new(Penalties[0], start, []) : Choose(data, folds, parameters, start, options);
        Coefficients model = parameters.Model(descent.From(chosen.Point, chosen.Penalty, isFinal: true));
        options.Progress?.Report(1);
        int[] scarce = [.. Enumerable.Range(0, data.States).Where(state => counts.Segments[state] < FewestSegments)];
        return (
            new(data.Chain.Space, model.Initial, model.Transitions, data.Chain.DistanceScale),
            data.Emission(model.Weights),
            string.Join(' ', Describe(data, counts, folds, scarce)),
            scarce
        );
    }

    /// <summary>The strongest penalty whose held-out score is not clearly worse than the best.</summary>
    private static Trial Choose(LabelledScores data, Folds folds, Parameters parameters, double[] start, RunOptions options)
    {
        LabelledLanes[] parts = [.. folds.Parts.Select(pieces => new LabelledLanes(data, pieces))];
        Descent[] descents =
        [
            .. parts.Select(held => new Descent(parameters, [.. parts.Except([held])], data.States, options.CancellationToken)),
        ];
        double[][] points = [.. parts.Select(_ => start)],
            scores = new double[parts.Length][];
        var trials = new List<Trial>();
        var threads = new ParallelOptions { MaxDegreeOfParallelism = options.Threads, CancellationToken = options.CancellationToken };
        foreach (double penalty in Penalties.TakeWhile(_ => trials is not [.., var before, var last] || last.Total < before.Total))
        {
            Parallel.For(
                0,
                parts.Length,
                threads,
                fold =>
                {
                    points[fold] = descents[fold].From(points[fold], penalty);
                    scores[fold] = BySubject(descents[fold].Score, parts[fold], parameters.Model(points[fold]));
                }
            );
            double[] mean = [.. points[0].Select((_, i) => points.Average(point => point[i]))];
            trials.Add(new(penalty, mean, [.. scores.SelectMany(score => score)]));
            options.Progress?.Report(trials.Count / (Penalties.Length + 1.0));
        }

        Trial best = trials.MinBy(trial => trial.Total)!;
        double caution = Math.Min(1, (double)FewSubjects / best.Scores.Length);
        return trials.First(trial => trial == best || trial.Total - best.Total <= caution * StandardError(trial.Scores, best.Scores));
    }

    private static double[] BySubject(LabelScore score, LabelledLanes sites, Coefficients model)
    {
        score.Of(sites, model, gradient: null);
        return
        [
            .. sites.Places.GroupBy(
                place => place.Piece.Subject,
                (_, places) => places.Sum(place => score.Within(place.Lane, place.FirstRow, place.Piece.Sites.Length))
            ),
        ];
    }

    /// <summary>Of the difference between two totals.</summary>
    private static double StandardError(double[] first, double[] second) =>
        MathNet.Numerics.Statistics.Statistics.StandardDeviation(first.Zip(second, (a, b) => a - b)) * Math.Sqrt(first.Length);

    private static IEnumerable<string> Describe(LabelledScores data, LabelCounts counts, Folds folds, int[] scarce)
    {
        string[] names = data.Chain.Space.Names;
        if (ColumnOrder.Doubt(data) is { } doubt)
            yield return doubt;

        yield return Invariant(
            $"Calibrated on {counts.Sites.Sum()} labelled sites in {counts.Segments.Sum()} segments of {folds.Subjects} subject{(folds.Subjects == 1 ? "" : "s")}."
        );
        if (folds.Parts.Length == 0)
            yield return "That is too few labels to hold any out, so all states are trusted nearly alike, and nothing checks that trust.";
        else if (folds.Subjects < Folds.Count)
            yield return "That is too few subjects to hold any out, so stretches stood in for them. A new subject may be less sure than it seems.";

        foreach (int state in scarce)
        {
            yield return counts.Segments[state] == 0
                ? $"The labels never show {names[state]}, so it is taken to be very rare."
                : Invariant($"{names[state]} has too few labelled segments to learn it well: {counts.Segments[state]}.");
        }

        if (counts.Slips > 0)
            yield return Invariant($"{counts.FirstSlip} Such impossible steps were left out: {counts.Slips} in all.");

        if (BrokenConstraints.Ends(data.Chain.Space, data.Labels, data.Lengths) is { } ends)
            yield return ends;
    }

    /// <summary>A penalty, the mean of the points that the folds reached under it, and each subject's score while held out.</summary>
    private sealed record Trial(double Penalty, double[] Point, double[] Scores)
    {
        public double Total => TensorPrimitives.Sum<double>(Scores);
    }
}
