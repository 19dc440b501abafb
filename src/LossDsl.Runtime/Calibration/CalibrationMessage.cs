namespace LossDsl.Calibration;

/// <summary>Puts into words what a calibration gained, and what its data could not teach it. The gravest doubts come first.</summary>
internal static class CalibrationMessage
{
    /// <summary>Fewer labelled segments of a state, or changes in all, are too few.</summary>
    public const int FewestSegments = 5;

    /// <summary>A smaller share of the rival's loss is no gain.</summary>
    private const double LeastGain = 0.005;

    /// <param name="data">What was learnt from.</param>
    /// <param name="verdict">Null if no labels were held out.</param>
    /// <param name="declared">The loss that judged, if the user declared it.</param>
    /// <param name="lag">The one that was asked for, if any.</param>
    /// <param name="paidLive">What a stream paid at that lag on held-out labels.</param>
    public static string Of(LabelledScores data, Verdict? verdict, DeclaredLoss? declared, int? lag, double? paidLive)
    {
        var (counts, folds, names) = (data.Counts, data.Folds, data.Chain.Space.Names);
        string source = data.Source is ClassifierScores ? "classifier" : "emission";
        var bounds = declared?.Pricing.Loss.Bounds;
        string? tooShort = BrokenConstraints.TooShort(data.Chain.Space, bounds?.Min, data.Labels, data.Lengths),
            tooLong = BrokenConstraints.TooLong(data.Chain.Space, bounds?.Max, data.Labels, data.Lengths);
        string?[] sentences =
        [
            data.Source is DetectorScores ? null : ColumnOrder.Doubt(data),
            verdict is { IsInformative: false }
                ? $"The {source} carries next to no information about held-out labels. Check that its rows and the labels line up."
                : null,
            Changes(counts, data.States),
            Invariant($"Calibrated on {counts.Sites.Sum()} labelled sites in {counts.Segments.Sum()} segments ")
                + Invariant($"of {folds.Subjects} subject{(folds.Subjects == 1 ? "" : "s")}."),
            verdict is null ? "That is too few labels to hold any out, so the model is the simple chain, and nothing checks it."
            : !folds.HasStretches ? null
            : (folds.Subjects < Folds.Count ? "That is too few subjects to hold any out" : "Most labels are one subject's")
                + ", so stretches stood in for subjects. A new subject may be less sure than it seems.",
            data.Source is DetectorScores detector ? $"The one number at each site is taken to speak for {detector.Columns[0]}." : null,
            verdict is null ? null : Gain(verdict, source, declared is not null, isFair: (tooShort ?? tooLong) is null),
            paidLive is { } paid ? Invariant($"As a stream with a lag of {lag}, it pays {Amount(paid)}.") : null,
            .. counts.Segments.Select(
                (segments, state) =>
                    segments == 0 ? $"The labels never show {names[state]}, so it is taken to be very rare."
                    : segments < FewestSegments ? Invariant($"{names[state]} has too few labelled segments to learn it well: {segments}.")
                    : null
            ),
            counts.Slips > 0 ? Invariant($"{counts.FirstSlip} Such impossible steps were left out: {counts.Slips} in all.") : null,
            BrokenConstraints.Ends(data.Chain.Space, data.Labels, data.Lengths),
            tooShort,
            tooLong,
        ];
        return string.Join(' ', sentences.OfType<string>());
    }

    private static string? Changes(LabelCounts counts, int states)
    {
        const string Consequence = "so the model will be slow to report a change. Label some sequences that go from state to state.";
        double changes = counts.Transitions.Where((_, cell) => cell % (states + 1) != 0).Sum();
        return counts.Transitions.Sum() == 0 ? "No sequence has two labelled sites, so no transition was learnt."
            : changes == 0 ? $"The labels never change within a sequence, {Consequence}"
            : changes < FewestSegments && counts.Segments.Sum() > 4 * FewestSegments
                ? $"The labels almost never change within a sequence, {Consequence}"
            : null;
    }

    /// <summary>The rivals keep to no lengths, so the race is unfair if the labels do not either.</summary>
    private static string Gain(Verdict verdict, string source, bool isDeclared, bool isFair)
    {
        var (argmax, viterbi, model, _) = verdict;
        Bill rival = argmax.Total < viterbi.Total ? argmax : viterbi;
        string paid =
            $"On held-out labels, under {(isDeclared ? "this loss" : "unit costs")}, "
            + $"the {source}'s argmax pays {Amount(argmax.Total)}, "
            + $"a tuned Viterbi {Amount(viterbi.Total)} and this model {Amount(model.Total)}";
        if (model.Total >= (1 - LeastGain) * rival.Total)
        {
            return isFair
                ? $"{paid}, so there is no gain."
                : $"{paid}. These cannot be compared, because only this model keeps to the declared lengths, and the labels break them.";
        }

        string doubt = rival.Excess(model) < 2 ? ", which may be chance" : "";
        return Invariant($"{paid}: a gain of {Math.Max(0.01, 1 - model.Total / rival.Total):0%} on the better of those{doubt}.");
    }

    private static string Amount(double paid) => paid is >= 100 and < 1e15 ? Invariant($"{paid:F0}") : Invariant($"{paid:G3}");
}
