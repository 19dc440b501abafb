using System.Text.Json.Nodes;
using LossDsl.Tests.Runtime;

namespace LossDsl.Tests.Learning;

public class CalibrationTests
{
    private static readonly Classified Known = new(120, 300, seed: 1),
        Unseen = new(10, 300, seed: 2);
    private static readonly Hmm<Levels, Level> Calibrated = Levels.Calibrate(Known.Scores, Known.Labels).Model;

    [Fact]
    public void TripledScoresGiveBackTheTruePosterior()
    {
        var untamed = Levels.Chain([0.2, 0.3, 0.5], FittingTests.Transitions).Posterior(Unseen.Of(Unseen.Logits));
        Assert.InRange(Unseen.DistanceFromTruth(untamed).Sites, 0.08, 1);
        IsNearTruth(Calibrated.Posterior(Unseen.Scores), 0.02);
        IsNearTruth(
            Levels.Calibrate(Known.Of(Known.Logits), Known.Labels, new() { Logits = true }).Model.Posterior(Unseen.Of(Unseen.Logits)),
            0.02
        );
    }

    [Fact]
    public void AModelOfOnesOwnIsCalibratedAndTakesTheSameObservations()
    {
        var tooSure = Levels.Hmm(Levels.Uniform(), Levels.Sticky(0.5), Emissions.Gaussian([-1, 0, 1.5], 0.5));
        var model = tooSure.Calibrate(Known.Raw, Known.Labels).Model;
        IsNearTruth(model.Posterior(Unseen.Raw), 0.02);
        Assert.Equal(model.ToJson(), Levels.FromJson(model.ToJson()).ToJson());
    }

    [Theory]
    [InlineData(1, 12_000)]
    [InlineData(3000, 4)]
    public void OneLongSequenceOrManyShortOnesWillDo(int sequences, int length)
    {
        var known = new Classified(sequences, length, seed: 3);
        var result = Levels.Calibrate(known.Scores, known.Labels);
        IsNearTruth(result.Model.Posterior(Unseen.Scores), 0.03);
        Assert.Equal(sequences == 1, result.Message.Contains("too few subjects", StringComparison.Ordinal));
    }

    [Fact]
    public void SparseLabelsAndMissingRowsStillTeach()
    {
        Level?[] labels = [.. Known.Labels.Select(Level? (label, site) => site % 4 == 0 ? label : null)];
        double[]?[] rows = [.. Known.Probabilities.Select((row, site) => site % 10 == 3 ? null : row)];
        var model = Levels.Calibrate(Known.Of(rows), labels).Model;
        IsNearTruth(model.Posterior(Unseen.Scores), 0.05);

        // Far from any data, the chain's own shares are left: 0.31, 0.57 and 0.12.
        var blank = model.Posterior(Enumerable.Repeat(double.NaN, 3 * 200).ToArray());
        Assert.Equal([0.31, 0.57, 0.12], Levels.States.Select(state => blank.Probability(199, state)), (a, b) => Math.Abs(a - b) < 0.1);
    }

    [Fact]
    public void RowsRoundedToTwoDigitsWithExactZerosAndOnesRuleNothingOut()
    {
        static double[][] Rounded(Classified data) => [.. data.Probabilities.Select(row => row.Select(p => Math.Round(p, 2)).ToArray())];
        var posterior = Levels.Calibrate(Known.Of(Rounded(Known)), Known.Labels).Model.Posterior(Unseen.Of(Rounded(Unseen)));
        Assessment assessment = new UnitLoss().Assess(posterior, Unseen.Labels);
        Assert.InRange(assessment.Expected.Total / assessment.Realized.Total, 0.85, 1.15);
        Assert.InRange(assessment.LogLoss, 0, 1.15 * new UnitLoss().Assess(Classified.Truth.Posterior(Unseen.Raw), Unseen.Labels).LogLoss);
    }

    [Fact]
    public void AClassifierThatSaysNothingLeavesTheLabelsShares()
    {
        var random = new Random(4);
        double[][] Noise(int sites) => [.. Enumerable.Range(0, sites).Select(_ => Known.Probabilities[random.Next(Known.Labels.Length)])];
        var few = new Classified(4, 100, seed: 5);
        var posterior = Levels.Calibrate(few.Of(Noise(400)), few.Labels).Model.Posterior(Unseen.Of(Noise(3000)));
        Assert.InRange(new UnitLoss().Assess(posterior, Unseen.Labels).LogLoss, 0.9, Math.Log(3) + 0.1);
    }

    [Fact]
    [Trait("Width", "Every")]
    public void TheResultIsAnOrdinaryModel()
    {
        var (loss, scores) = (new UnevenLoss(), Unseen.Probabilities[..300].SelectMany(row => row).ToArray());
        scores.AsSpan(30, 3).Fill(double.NaN);
        var posterior = Calibrated.Posterior(scores);
        Report<Level> report = loss.Decode(Calibrated, scores);
        Assert.Equal(report.States, loss.Decode(posterior).States);
        Assert.Equal(report.States, loss.Explore(posterior, 0.5, 2).ReportAt(1).States);
        Assert.InRange(
            new UnevenLoss { Tolerance = 2 }
                .Decode(Calibrated, scores)
                .ExpectedLoss,
            1,
            report.ExpectedLoss
        );

        var (stream, calls) = (loss.Stream(Calibrated, lag: 300), new Level[300]);
        Assert.Equal((0, 300), (stream.Push(scores, calls), stream.Flush(calls)));
        Assert.Equal(report.States, calls);

        var logs = new double[scores.Length];
        Calibrated.Emission.LogLikelihoods(new(scores, 3), 0, logs);
        var oneByOne = new Hmm<Levels, Level>(Calibrated.Chain, new SuppliedLogLikelihoods(["", "", ""])).Posterior(logs);
        Exactness.Agreement.Posterior(Uneven.Marginals(oneByOne), Uneven.Marginals(posterior), 3, 300);
    }

    [Fact]
    public void ASavedModelDecodesTheSameAndTakesReorderedStatesOnceItsColumnsFollow()
    {
        Report<Level> report = new UnitLoss().Decode(Calibrated, Unseen.Scores),
            again = new UnitLoss().Decode(Levels.FromJson(Calibrated.ToJson()), Unseen.Scores);
        Assert.Equal(report.States, again.States);
        Assert.Equal(report.ExpectedLoss, again.ExpectedLoss);

        ContractTests.Fails<FormatException>(() => Downward.FromJson(Calibrated.ToJson()), "order Low, Middle, High", "are High, Middle");
        var file = JsonNode.Parse(Calibrated.ToJson())!;
        file["emission"]!["source"]!["columns"] = new JsonArray("High", "Middle", "Low");
        var reversed = Downward
            .FromJson(file.ToJsonString())
            .Posterior(Unseen.Of([.. Unseen.Probabilities.Select(double[] (row) => [row[2], row[1], row[0]])]));
        Close.Relative(Calibrated.Posterior(Unseen.Scores).Probability(77, Level.Low), reversed.Probability(77, Falling.Low));
    }

    [Fact]
    public void ThreadsChangeNoBitAndProgressRisesAndCancellationStops()
    {
        var (data, progress) = (new Classified(6, 100, seed: 6), new Recorder());
        string json = Levels.Calibrate(data.Scores, data.Labels, new() { Progress = progress }).Model.ToJson();
        Assert.Equal(json, Levels.Calibrate(data.Scores, data.Labels, new() { Threads = 3 }).Model.ToJson());
        Assert.True(progress.Shares is [< 1, .., 1] && progress.Shares.SequenceEqual(progress.Shares.Order()));

        using var cancel = new CancellationTokenSource();
        var options = new CalibrationOptions { Progress = new Recorder(_ => cancel.Cancel()), CancellationToken = cancel.Token };
        Assert.ThrowsAny<OperationCanceledException>(() => Levels.Calibrate(data.Scores, data.Labels, options));
    }

    [Fact]
    public void ForbiddenTransitionsStayZeroAndAnUnseenStateIsNamed()
    {
        Copy[] labels = [.. Known.Labels.Select(level => (Copy)(level + 1))];
        var result = CopyNumber.Calibrate(Known.Of([.. Known.Probabilities.Select(double[] (row) => [0, .. row])]), labels);
        Assert.Equal(0, result.Model.Transition(Copy.Deleted, Copy.Gain));
        Assert.InRange(result.Model.Transition(Copy.Normal, Copy.Deleted), 1e-12, 1e-3);
        Assert.Equal(Copy.Deleted, Assert.Single(result.ScarceStates));
        Assert.Contains("never show Deleted", result.Message);
    }

    [Fact]
    public void ARareSlipInTheLabelsIsReportedAndACommonOneIsRefused()
    {
        double[][] rows = [.. Known.Probabilities.Select(double[] (row) => [0, .. row])];
        Copy[] labels = [.. Known.Labels.Select(level => (Copy)(level + 1))];
        (labels[500], labels[501]) = (Copy.Deleted, Copy.Gain);
        Assert.Contains(
            "from Deleted at site 500 (site 200 of sequence 1) to Gain",
            CopyNumber.Calibrate(Known.Of(rows), labels).Message
        );
        ContractTests.Fails(() => CopyNumber.Calibrate(rows[490..510], labels[490..510]), "from Deleted at site 10 to Gain", "forbids");
    }

    [Fact]
    public void TooFewLabelsOrSubjectsAreSaid()
    {
        Assert.Contains("too few labels", Levels.Calibrate(Known.Probabilities[..20], Known.Labels[..20]).Message);
        Assert.Equal(3, Levels.Calibrate(Known.Probabilities[..1], Known.Labels[..1]).ScarceStates.Length);

        var data = new Classified(6, 100, seed: 7);
        string message = Levels.Calibrate(data.Scores, data.Labels, new() { Subjects = ["a", "b", "a", "b", "a", "b"] }).Message;
        Assert.Contains("of 2 subjects. That is too few subjects", message);
        ContractTests.Fails(() => Levels.Calibrate(data.Scores, data.Labels, new() { Subjects = ["a"] }), "Subjects has 1", "6");
    }

    private static void IsNearTruth(Posterior<Levels, Level> posterior, double within)
    {
        var (sites, changes) = Unseen.DistanceFromTruth(posterior);
        Assert.InRange(sites, 0, within);
        Assert.InRange(changes, 0, within / 2);
    }
}

internal enum Falling
{
    High,
    Middle,
    Low,
}

[StateSpace<Falling>]
internal sealed partial class Downward;
