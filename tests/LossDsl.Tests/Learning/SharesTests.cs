using LossDsl.Tests.Runtime;

namespace LossDsl.Tests.Learning;

/// <summary>New data in which the rarest state of the labels is the commonest.</summary>
public class SharesTests
{
    private static readonly double[] Before = [0.45, 0.5, 0.05],
        After = [0.2, 0.2, 0.6];

    [Fact]
    public void SharesInsideAChannelNeedVersion2OfTheFile()
    {
        var known = new Classified(3, 100, seed: 1, Drawing(Before));
        var channels = Emissions.Independent(Levels.Calibrate(known.Scores, known.Labels).Model.Emission, Emissions.Poisson([1, 2, 3]));
        string json = Levels.Hmm(Before, Levels.Sticky(0.9), channels).ToJson();
        Assert.Contains("\"version\": 2", json);
        Assert.Equal(json, Levels.FromJson(json).ToJson());
    }

    [Fact]
    public void StatedSharesWinBackMostOfWhatTheShiftCostsAndEstimatedOnesPartOfIt()
    {
        Classified known = new(30, 300, seed: 1, Drawing(Before)),
            shifted = new(60, 300, seed: 2, Drawing(After));
        var model = Levels.Calibrate(known.Scores, known.Labels).Model;
        double Paid(Posterior<Levels, Level> posterior) => new UnitLoss().Assess(posterior, shifted.Labels).Realized.Total;
        double least = Paid(Drawing(After).Posterior(shifted.Raw)),
            excess = Paid(model.Posterior(shifted.Scores)) - least;
        Assert.True(excess > 0.1 * least);
        Assert.InRange(Paid(model.WithShares(After).Posterior(shifted.Scores)) - least, 0, excess / 3);

        double[] estimate = model.EstimateShares(shifted.Scores);
        Assert.InRange(estimate[2], 0.25, After[2]);
        Assert.InRange(Paid(model.WithShares(estimate).Posterior(shifted.Scores)) - least, 0, 0.9 * excess);
    }

    [Fact]
    public void AShiftKeepsZerosIsSavedAndCanBeUndone()
    {
        var known = new Classified(10, 300, seed: 3);
        Copy[] labels = [.. known.Labels.Select(level => (Copy)(level + 1))];
        var model = CopyNumber.Calibrate(known.Of([.. known.Probabilities.Select(double[] (row) => [0, .. row])]), labels).Model;
        var moved = CopyNumber.FromJson(model.WithShares([0, 0.1, 0.1, 0.8]).ToJson());
        Assert.Equal(0, moved.Transition(Copy.Deleted, Copy.Gain));
        Assert.True(moved.Transition(Copy.Normal, Copy.Gain) > 2 * model.Transition(Copy.Normal, Copy.Gain));

        // With no data, the estimate is the shares that the model has: the labels', with two usual segments more of each state.
        double[] shares = model.EstimateShares([]);
        double segment = 3000.0 / (10 + Enumerable.Range(1, 2999).Count(site => site % 300 > 0 && labels[site] != labels[site - 1]));
        Close.Relative((labels.Count(label => label == Copy.Gain) + 2 * segment) / (3000 + 4 * 2 * segment), shares[3]);
        Assert.Equal(
            1,
            moved.WithShares(shares).Transition(Copy.Normal, Copy.Gain) / model.Transition(Copy.Normal, Copy.Gain),
            tolerance: 0.01
        );
    }

    [Fact]
    public void BadSharesAndOtherModelsAreRefused()
    {
        var known = new Classified(1, 50, seed: 3);
        var model = Levels.Calibrate(known.Scores, known.Labels).Model;
        ContractTests.Fails(() => model.WithShares([0.5, 0.5]), "shares has 2", "Low, Middle, High");
        ContractTests.Fails(() => model.WithShares([0.6, -0.1, 0.5]), "Middle", "-0.1");
        ContractTests.Fails(() => model.WithShares([0.2, 0.2, 0.2]), "sums to 0.6");
        ContractTests.Fails<NotSupportedException>(() => Classified.Truth.WithShares(After), "Only a calibrated model");

        var old = Levels.FromJson(File.ReadAllText(Repository.In("tests/LossDsl.Tests/Releases/0.2.0/Calibrated/logits.json")));
        ContractTests.Fails<NotSupportedException>(() => old.EstimateShares([]), "Calibrate it again");
    }

    /// <summary>Each site draws its state in these shares, so that its neighbours do not give the shift away.</summary>
    private static Hmm<Levels, Level> Drawing(double[] shares)
    {
        var transitions = new double[3, 3];
        for (int cell = 0; cell < 9; cell++)
            transitions[cell / 3, cell % 3] = shares[cell % 3];

        return Levels.Hmm(shares, transitions, Classified.Truth.Emission);
    }
}
