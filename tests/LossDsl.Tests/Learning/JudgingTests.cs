using LossDsl.Calibration;

namespace LossDsl.Tests.Learning;

/// <summary>Calibration with a loss as its judge.</summary>
public partial class JudgingTests
{
    private static readonly Classified Known = new(30, 300, seed: 1),
        Unseen = new(100, 300, seed: 2);

    public static TheoryData<string> Names => [.. Losses.Keys];

    private static Dictionary<string, MarkovLoss<Levels, Level>> Losses =>
        new()
        {
            ["unit"] = new UnitLoss(),
            ["smooth"] = new UnitLoss { TransitionWeight = 10 },
            ["uneven"] = new UnevenLoss { CallWeight = 2, HoldWeight = 0.5 },
            ["tolerant"] = new UnevenLoss { Tolerance = 2, NearMissCost = 0.3 },
            ["lengths"] = new LongLoss(),
        };

    [Theory]
    [MemberData(nameof(Names))]
    public void TrueLikelihoodsCalibrateToWithinThreePercentOfTheTrueModelsLoss(string name)
    {
        var loss = Losses[name];
        var result = loss.Calibrate(Classified.Truth, Known.Raw, Known.Labels);
        double Paid(Hmm<Levels, Level> model, Classified data) =>
            loss.RealizedLoss(data.Labels, loss.Decode(model, data.Raw).States, data.Lengths).Total;
        Assert.InRange(Paid(result.Model, Unseen) / Paid(Classified.Truth, Unseen), 0.97, 1.03);
        Assert.InRange(result.HeldOutLoss!.Value.Calibrated / Paid(Classified.Truth, Known), 0.97, 1.03);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void TheArgmaxPaysWhatAssessingItCharges(string name)
    {
        var (loss, random) = (Losses[name], new Random(3));
        Level[] argmax = [.. Known.Probabilities.Select(row => (Level)Array.IndexOf(row, row.Max()))];
        Close.Relative(
            loss.RealizedLoss(Known.Labels, argmax, Known.Lengths).Total,
            loss.Calibrate(Known.Scores, Known.Labels).HeldOutLoss!.Value.Argmax
        );

        if (name == "lengths")
            return;

        Level?[] some = [.. Known.Labels.Select(Level? (label) => random.Next(8) == 0 ? null : label)];
        var pins = new DecodeOptions<Level> { Pins = argmax.Index().ToDictionary() };
        Close.Relative(
            loss.Assess(Classified.Truth.Posterior(Known.Raw), some, pins).Realized.Total,
            loss.Calibrate(Known.Scores, some).HeldOutLoss!.Value.Argmax
        );
    }

    [Fact]
    public void ASpaceIsJudgedByUnitCostsAndAnotherLossGetsAnotherModel()
    {
        string unit = new UnitLoss().Calibrate(Known.Scores, Known.Labels).Model.ToJson();
        Assert.NotEqual(
            unit,
            new UnitLoss { TransitionWeight = 10 }
                .Calibrate(Known.Scores, Known.Labels)
                .Model.ToJson()
        );

        var result = Levels.Calibrate(Known.Scores, Known.Labels);
        Assert.Contains("under unit costs", result.Message);
        Close.Log(Levels.FromJson(unit).LogLikelihood(Unseen.Scores), result.Model.LogLikelihood(Unseen.Scores));
    }

    [Fact]
    public void AClassifiersDelayIsLearntAndTheGainIsSaid()
    {
        static double[][] Late(Classified data) => [.. data.Probabilities.Select((_, site) => data.Probabilities[Math.Max(0, site - 2)])];
        var result = new UnitLoss().Calibrate(Known.Of(Late(Known)), Known.Labels);
        var (argmax, viterbi, model) = result.HeldOutLoss!.Value;
        Assert.True(model < 0.9 * viterbi && viterbi < argmax, result.Message);
        Assert.Contains(
            Invariant(
                $"argmax pays {argmax:F0}, a tuned Viterbi {viterbi:F0} and this model {model:F0}: a gain of {1 - model / viterbi:0%} "
            ),
            result.Message
        );

        // No weight on a site's own evidence could undo the delay.
        double Paid(Hmm<Levels, Level> any, Observations given) =>
            new UnitLoss().Assess(any.Posterior(given), Unseen.Labels).Realized.Total;
        double[] late = [.. Unseen.Values.Select((_, site) => Unseen.Values[Math.Max(0, site - 2)])];
        Assert.True(Paid(result.Model, Unseen.Of(Late(Unseen))) < 0.9 * Paid(Classified.Truth, new(late) { Lengths = Unseen.Lengths }));
    }

    [Fact]
    public void APerfectClassifierLeavesNothingToGain()
    {
        double[][] sure = [.. Known.Labels.Select(label => Levels.States.Select(state => state == label ? 1.0 : 0).ToArray())];
        var result = new UnevenLoss().Calibrate(Known.Of(sure), Known.Labels);
        Assert.Equal(new HeldOutLoss(0, 0, 0), result.HeldOutLoss);
        Assert.Contains("there is no gain", result.Message);
        Assert.Equal(Known.Labels, new UnevenLoss().Decode(result.Model, Known.Of(sure)).States);
    }

    [Theory]
    [InlineData(3, 6, "shorter than their MinLength: 100. The first is High at site 6")]
    [InlineData(12, 6, "longer than their SegmentLength's Max: 100. The first is High at site 6")]
    public void LabelsThatBreakALengthAreBlamedForWhatItCosts(int high, int low, string cause)
    {
        Level[] labels = [.. Enumerable.Range(0, 100 * (low + high)).Select(site => site % (low + high) < low ? Level.Low : Level.High)];
        double[][] sure = [.. labels.Select(label => Levels.States.Select(state => state == label ? 1.0 : 0).ToArray())];
        string message = new BoundedLoss().Calibrate(sure, labels).Message;
        Assert.Contains(cause, message);
        Assert.Contains("only this model keeps to the declared lengths", message);
        Assert.DoesNotContain("no gain", message);
    }

    [Fact]
    public void TooFewLabelsGiveTheSimpleChain()
    {
        var result = new UnevenLoss().Calibrate(Known.Probabilities[..40], Known.Labels[..40]);
        Assert.Null(result.HeldOutLoss);
        Assert.Contains("the model is the simple chain", result.Message);
        Assert.False(((CalibratedEmission)result.Model.Emission).LooksAround);
    }

    [Fact]
    public void ALossThatChargesNothingOrEvidenceThatNeverVariesStillGivesAModel()
    {
        var free = new UnitLoss
        {
            CallWeight = 0,
            TransitionWeight = 0,
            HoldWeight = 0,
        };
        Assert.Equal(new HeldOutLoss(0, 0, 0), free.Calibrate(Known.Scores, Known.Labels).HeldOutLoss);

        double[][] flat = [.. Known.Labels.Select(double[] (_) => [0.2, 0.5, 0.3])];
        var result = new UnitLoss().Calibrate(Known.Of(flat), Known.Labels);
        Assert.StartsWith("The classifier carries next to no information", result.Message);
        Assert.All(new UnitLoss().Decode(result.Model, flat[..300]).States.Skip(20), state => Assert.Equal(Level.Middle, state));
    }

    [Fact]
    public void ClipsThatAreSortedByStateAreSpreadOverTheFolds()
    {
        short[] labels = [.. Enumerable.Range(0, 1800).Select(site => (short)(site / 600))];
        var folds = new Folds(labels, [.. Enumerable.Repeat(100, 18)], states: 3, subjects: null);
        Assert.All(folds.Parts, part => Assert.Equal([0, 0, 1, 1, 2, 2], part.Select(piece => (int)labels[piece.Sites.Start]).Order()));
    }

    [Fact]
    public void ASubjectIsHeldOutWholeUnlessItHasMostOfTheLabels()
    {
        string[] subjects = ["a", "b", "c", "d", "a", "b", "c", "d"];
        var folds = new Folds(new short[8 * 1500], [.. Enumerable.Repeat(1500, 8)], states: 2, subjects);
        Assert.Equal(4, folds.Parts.Sum(part => part.Select(piece => subjects[piece.Sites.Start / 1500]).Distinct().Count()));
        Assert.Equal(8 * 1500, folds.Parts.Sum(part => part.Sum(piece => piece.Sites.Length)));

        string message = Levels.Calibrate(Known.Scores with { Lengths = [8800, 100, 100] }, Known.Labels).Message;
        Assert.Contains("Most labels are one subject's, so stretches stood in", message);
    }

    [MarkovLoss<Levels>, MinLength(4, State = Level.High)]
    private sealed partial class LongLoss;

    [MarkovLoss<Levels>, SegmentLength(Min = 4, Max = 8, State = Level.High)]
    private sealed partial class BoundedLoss;
}
