using LossDsl.Tests.Oracles;

namespace LossDsl.Tests.Runtime;

public class StorageTests
{
    /// <summary>
    /// A file of format version 1, with its states in another order than the enum's. It must open in every later version.
    /// </summary>
    private const string Version1 = """
        {
          "format": "LossDsl.Hmm",
          "version": 1,
          "initial": { "High": 0.5, "Low": 0.2, "Middle": 0.3 },
          "transitions": {
            "High": { "High": 0.7, "Low": 0.1, "Middle": 0.2 },
            "Low": { "High": 0, "Low": 0.9, "Middle": 0.1 },
            "Middle": { "High": 0.05, "Low": 0.15, "Middle": 0.8 }
          },
          "distanceScale": 1000,
          "emission": {
            "family": "Independent",
            "dimension": 2,
            "channels": [
              { "family": "Gaussian", "dimension": 1, "parameters": { "High": { "sd": 3, "mean": 1 }, "Low": { "mean": -1, "sd": 1 }, "Middle": { "mean": 0, "sd": 2 } } },
              { "family": "Poisson", "dimension": 1, "parameters": { "High": { "mean": 30 }, "Low": { "mean": 10 }, "Middle": { "mean": 20 } } }
            ]
          }
        }
        """;

    public static TheoryData<string> Names => EmissionTests.Names;

    [Theory]
    [MemberData(nameof(Names))]
    public void ASavedModelComesBackToTheLastBit(string name)
    {
        Problem chain = RandomProblem.Draw(new(1), 3, 1, Temper.Ordinary);
        var model = Levels.Hmm(chain.Initial, chain.Transitions, EmissionTests.Kinds[name].Emission);
        var loaded = Levels.FromJson(model.ToJson(), model.Emission is ParametricEmission ? null : model.Emission);
        double[] y = model.Simulate(50, new(2)).Values;
        Assert.Equal(model.ToJson(), loaded.ToJson());
        Assert.Equal(model.Posterior(y).LogLikelihood, loaded.Posterior(y).LogLikelihood);
    }

    [Theory]
    [InlineData("0.1.0", "gaussian")]
    [InlineData("0.1.0", "shared gaussian")]
    [InlineData("0.1.0", "even t")]
    [InlineData("0.1.0", "odd t")]
    [InlineData("0.1.0", "poisson")]
    [InlineData("0.1.0", "negative binomial")]
    [InlineData("0.1.0", "categorical")]
    [InlineData("0.1.0", "multivariate")]
    [InlineData("0.1.0", "channels")]
    [InlineData("0.1.0", "continuous")]
    [InlineData("0.1.0", "log-likelihoods")]
    [InlineData("0.2.0", "gamma")]
    [InlineData("0.2.0", "gamma with zeros")]
    [InlineData("0.2.0", "mixture")]
    [InlineData("0.2.0", "log-likelihoods")]
    public void AFileThatAReleaseSavedOpensWhole(string release, string name)
    {
        string json = File.ReadAllText(Repository.In($"tests/LossDsl.Tests/Releases/{release}/Models/{name.Replace(' ', '-')}.json"));
        double[] initial = [0.2, 0.3, 0.5];
        var saved = EmissionTests.Kinds.TryGetValue(name, out var kind)
            ? Levels.Hmm(initial, FittingTests.Transitions, kind.Emission)
            : Levels.Chain(initial, FittingTests.Transitions).WithDistanceScale(250);
        var loaded = Levels.FromJson(json, name == "continuous" ? kind.Emission : null);
        var observations = new Observations([1, 2, 1, 3, 1, 2]) { Positions = saved.DistanceScale is null ? [] : [0, 100] };
        Assert.Equal(saved.ToJson(), loaded.ToJson());
        Assert.Equal(saved.Posterior(observations).LogLikelihood, loaded.Posterior(observations).LogLikelihood);
    }

    [Fact]
    public void AMisspeltCalibratedFamilyIsBlamedAndNotItsSource()
    {
        const string Json = """
            { "format": "LossDsl.Hmm", "version": 1, "initial": { "Low": 1, "Middle": 0, "High": 0 },
              "transitions": { "Low": ROW, "Middle": ROW, "High": ROW }, "emission": { "family": "calibrated", "source": {} } }
            """;
        string json = Json.Replace("ROW", """{ "Low": 1, "Middle": 0, "High": 0 }""", StringComparison.Ordinal);
        Assert.Contains("must be spelt 'Calibrated'", Assert.Throws<FormatException>(() => Levels.FromJson(json)).Message);
    }

    [Fact]
    public void FormatVersion1OpensByStateName()
    {
        var model = Levels.FromJson("\uFEFF// saved by hand\r\n" + Version1);
        Assert.Equal((0.2, 0.15, 1000), (model.Initial(Level.Low), model.Transition(Level.Middle, Level.Low), model.DistanceScale));
        Assert.Equal<double>([-1, 1, 10, 0, 2, 20, 1, 3, 30], ((ParametricEmission)model.Emission).Parameters);
    }

    [Theory]
    [InlineData("\"version\": 1", "\"version\": 99", "version 99")]
    [InlineData("LossDsl.Hmm", "Other", "not a saved model")]
    [InlineData("\"High\": 0.5", "\"Top\": 0.5", "initial has \"Top\"")]
    [InlineData("\"High\": 0.5", "\"Low\": 0.5", "\"Low\" twice")]
    [InlineData("\"High\": 0, ", "", "transitions.Low lacks \"High\"")]
    [InlineData("0.7", "0.4", "High sums to 0.7")]
    [InlineData("\"sd\": 3", "\"sd\": -3", "-3")]
    [InlineData("\"mean\": 30", "\"mean\": \"many\"", "emission.channels[1].parameters.High.mean is not a number")]
    [InlineData("Poisson", "Skellam", "'Skellam'")]
    [InlineData("Poisson", "poisson", "'poisson', which must be spelt 'Poisson'")]
    [InlineData("Independent", "independent", "must be spelt 'Independent'")]
    [InlineData("Independent", "Independant", "'Independant', which is not built in")]
    [InlineData("]\n  }\n}", "", "not valid")]
    public void ADamagedFileIsRefusedWithTheCause(string before, string after, string cause) =>
        Assert.Contains(
            cause,
            Assert.Throws<FormatException>(() => Levels.FromJson(Version1.Replace(before, after, StringComparison.Ordinal))).Message
        );
}
