using LossDsl.Tests.Runtime;

namespace LossDsl.Tests.Learning;

public class ClassifierInputTests
{
    private static readonly Level[] Labels = [Level.Low, Level.Low, Level.High];

    [Fact]
    public void ColumnsInAnotherOrderAreNamed()
    {
        var data = new Classified(sequences: 3, length: 200, seed: 1);
        string swapped = Levels
            .Calibrate(data.Of([.. data.Probabilities.Select(row => new[] { row[2], row[1], row[0] })]), data.Labels)
            .Message;

        Assert.Contains("agree far better with Low as column 2, High as column 0.", swapped);
        Assert.DoesNotContain("column", Levels.Calibrate(data.Scores, data.Labels).Message);
    }

    [Fact]
    public void APathIsNotTakenForASavedModel() =>
        ContractTests.Fails<FormatException>(() => Levels.FromJson("model.json"), "not its path");

    [Fact]
    public void EveryShapeOfArrayHoldsTheSameNumbers()
    {
        double[] flat = [0.5, 0.25, 0.25, double.NaN, double.NaN, double.NaN, 0, 0, 1];
        float[]?[] jagged =
        [
            [0.5f, 0.25f, 0.25f],
            null,
            [0, 0, 1],
        ];
        float[,] floats =
        {
            { 0.5f, 0.25f, 0.25f },
            { float.NaN, float.NaN, float.NaN },
            { 0, 0, 1 },
        };
        double[,] doubles =
        {
            { 0.5, 0.25, 0.25 },
            { double.NaN, double.NaN, double.NaN },
            { 0, 0, 1 },
        };
        string Json(Observations scores) => Levels.Calibrate(scores, Labels).Model.ToJson();
        Assert.All(
            [Json(jagged), Json(floats), Json(doubles), Json(floats.Cast<float>().ToArray()), Json(flat.Chunk(3).ToArray())],
            json => Assert.Equal(Json(flat), json)
        );
    }

    [Theory]
    [InlineData(-0.7, 0.2, false, "probability of Middle at site 1 is -0.7", "Logits")]
    [InlineData(2.5, 0.2, false, "probability of Middle at site 1 is 2.5", "Logits")]
    [InlineData(70, 29.8, false, "probability of Middle at site 1 is 70", "percentages")]
    [InlineData(double.NaN, 0.2, false, "Middle at site 1 is NaN", "every state")]
    [InlineData(0.1, 0.2, false, "at site 1 sum to 0.5", "Low, Middle, High")]
    [InlineData(double.PositiveInfinity, 0.2, true, "logit of Middle at site 1 is Infinity", "finite")]
    [InlineData(0.6, 0.2, true, "takes logits", "as probabilities do")]
    public void ABadRowIsRefusedWithItsSiteStateAndValue(double middle, double high, bool areLogits, string place, string advice) =>
        ContractTests.Fails(
            () => Levels.Calibrate([0.8, 0.1, 0.1, 0.2, middle, high, 0.1, 0.1, 0.8], Labels, new() { Logits = areLogits }),
            place,
            advice
        );

    [Fact]
    public void WrongShapesAndLabelsAreRefused()
    {
        double[][] rows =
        [
            [1, 0, 0],
            [0, 1, 0],
            [0, 0, 1],
        ];
        ContractTests.Fails(() => Levels.Calibrate(new double[3, 6], Labels), "rows of 6", "has 3");
        ContractTests.Fails(() => Levels.Calibrate(new[] { rows[0], [1, 0], rows[2] }, Labels), "site 1 has 2 numbers");
        ContractTests.Fails(() => Levels.Calibrate(rows, Labels[..2]), "labels has 2", "3");
        ContractTests.Fails(() => Levels.Calibrate(rows, new Level?[3]), "no site a state");
        ContractTests.Fails(() => Levels.Calibrate(rows, [Level.Low, (Level)7, Level.Low]), "labels is 7 at site 1");
        ContractTests.Fails(() => Levels.Calibrate(rows, Labels).Model.Posterior([-1, -2, -3]), "Low at site 0 is -1", "Logits");
    }

    [Fact]
    public void AChainRefusesProbabilitiesInPlaceOfTheirLogarithms()
    {
        double[] p = [.. "AAABBBAAA".SelectMany(call => "ABC".Select(state => state == call ? 0.998 : 0.001))];
        var chain = Levels.Chain(Levels.Uniform(), Levels.Sticky(0.95));
        ContractTests.Fails(() => new UnitLoss().Decode(chain, p), "as probabilities do", "logarithms");
        ContractTests.Fails(() => Levels.FromLogPotentials(p, new double[9]), "sites should be logarithms");
        Assert.Equal(
            [0, 0, 0, 1, 1, 1, 0, 0, 0],
            Uneven.Positions(new UnitLoss().Decode(chain, p.Select(x => Math.Log(x)).ToArray()).States)
        );
    }
}
