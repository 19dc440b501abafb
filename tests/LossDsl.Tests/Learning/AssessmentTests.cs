namespace LossDsl.Tests.Learning;

public class AssessmentTests
{
    [Fact]
    public void AShortSequenceIsAssessedAsByHand()
    {
        // Three paths: LLL with 0.65, LLH with 0.2 and LHH with 0.15. The report is LLL.
        var average = Levels.Accumulator(3);
        average.Add([Level.Low, Level.Low, Level.Low], 0.65);
        average.Add([Level.Low, Level.Low, Level.High], 0.2);
        average.Add([Level.Low, Level.High, Level.High], 0.15);
        Assessment whole = new UnitLoss().Assess(average.ToPosterior(), [Level.Low, Level.Low, Level.High]);
        Assert.Equal(new(1, 0, 1), whole.Realized);
        Close.Relative(0.5, whole.Expected.Calls);
        Close.Relative(0.35, whole.Expected.FalseHolds);
        Close.Relative(-Math.Log(0.85 * 0.35) / 3, whole.LogLoss);
        Assert.Equal([(0.6, 1, 0.0), (0.8, 1, 1), (0.9, 1, 1)], whole.Calls.Select(bin => (bin.From, bin.Count, bin.Realized)));
        Assert.Equal([(0.15, 0.0), (0.2, 1)], whole.Changes.Select(bin => (Math.Round(bin.Expected, 9), bin.Realized)));

        Assessment partial = new UnitLoss().Assess(average.ToPosterior(), [Level.Low, null, Level.High]);
        Assert.Equal((new(1, 0, 0), 0), (partial.Realized, partial.Changes.Length));
        Close.Relative(0.35, partial.Expected.Total);
    }

    [Fact]
    public void TheTruePosteriorIsReliableAndATripledOneIsNot()
    {
        var data = new Classified(100, 300, seed: 8);
        Assessment honest = new UnevenLoss().Assess(Classified.Truth.Posterior(data.Raw), data.Labels);
        Assert.InRange(honest.Expected.Total / honest.Realized.Total, 0.95, 1.05);
        Assert.All(
            honest.Calls.Concat(honest.Changes),
            bin => Assert.Equal(bin.Expected, bin.Realized, tolerance: 2 / Math.Sqrt(bin.Count))
        );
        Assert.Equal((30_000, 29_900), (honest.Calls.Sum(bin => bin.Count), honest.Changes.Sum(bin => bin.Count)));

        var tripled = Levels.Chain(Levels.Uniform(), Runtime.FittingTests.Transitions).Posterior(data.Of(data.Logits));
        Assessment proud = new UnitLoss().Assess(tripled, data.Labels);
        Assert.InRange(proud.Expected.Calls / proud.Realized.Calls, 0, 0.6);
    }
}
