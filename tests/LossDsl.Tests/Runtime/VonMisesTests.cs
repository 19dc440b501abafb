namespace LossDsl.Tests.Runtime;

public class VonMisesTests
{
    private static readonly double[] Means = [0, 3.1, -2];

    [Theory]
    [Trait("Width", "Every")]
    [InlineData(0, 1e-9, 0.3)]
    [InlineData(1, 14, 16)]
    [InlineData(80, 699, 720)]
    [InlineData(1999, 2001, 10_000)]
    [InlineData(1e5, 1e6, 1e7)]
    public void TheDensityAgreesWithOneThatIsNormalisedNumerically(double first, double second, double third)
    {
        double[] concentrations = [first, second, third],
            totals = [.. concentrations.Select(concentration => Integral(concentration, _ => 1))];
        DensityTests.AgreesEveryWay(
            Emissions.VonMises(Means, concentrations),
            (k, y) => Height(concentrations[k], y - Means[k]) - Math.Log(totals[k]),
            [0, 1e-4, 0.03, 3.1, Math.PI, -Math.PI, -2.001, 3.1 - Math.Tau, 5, Math.Tau]
        );
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.7)]
    [InlineData(1.5)]
    [InlineData(40)]
    [InlineData(10_000)]
    public void DrawsHaveTheDensitysMoments(double concentration)
    {
        double[] y = OneState(Emissions.VonMises([3, 0, 0], [concentration, 1, 1])).Simulate(20_000, new(1)).Values;
        Assert.All(y, angle => Assert.InRange(angle, -Math.PI, Math.PI));
        foreach (var moment in (Func<double, double>[])[Math.Sin, Math.Cos, angle => Math.Cos(3 * angle)])
        {
            double mean = Integral(concentration, moment) / Integral(concentration, _ => 1),
                variance = Integral(concentration, angle => Math.Pow(moment(angle) - mean, 2)) / Integral(concentration, _ => 1);
            Assert.InRange((y.Average(angle => moment(angle - 3)) - mean) / Math.Sqrt(variance / y.Length), -4, 4);
        }
    }

    /// <summary>At the maximum, the data's mean sine about the mean is 0, and their mean cosine is the density's.</summary>
    [Theory]
    [InlineData(0.2)]
    [InlineData(6)]
    [InlineData(10_000)]
    public void AFitSolvesTheLikelihoodEquationsAcrossTheSeam(double concentration)
    {
        double[] y = OneState(Emissions.VonMises([-3.14, 0, 0], [concentration, 1, 1])).Simulate(3000, new(2)).Values;
        var fitted = OneState(Emissions.VonMises([2.5, 0, 0], [1, 1, 1]))
            .Fit([.. y, double.NaN], new() { Parts = ModelParts.Emission })
            .Model;
        var (mean, found) = (fitted.Parameter(Level.Low, "mean"), fitted.Parameter(Level.Low, "concentration"));
        Assert.InRange(mean, 2.7, 3.6);
        Assert.Equal(0, y.Average(angle => Math.Sin(angle - mean)), 1e-12);
        Close.Relative(
            y.Average(angle => 1 - Math.Cos(angle - mean)),
            Integral(found, angle => 1 - Math.Cos(angle)) / Integral(found, _ => 1)
        );
        Assert.Equal(fitted.LogLikelihood(y), Levels.FromJson(fitted.ToJson()).LogLikelihood(y));
    }

    [Fact]
    public void DegreesArePointedOut()
    {
        var model = OneState(Emissions.VonMises(Means, [1, 1, 1]));
        ContractTests.Fails(() => model.Posterior([1, double.NaN, -45]), "-45 at site 2", "degrees");
        ContractTests.Fails(() => model.Posterior([1, 1000]), "1000 at site 1", "whole turns");
        ContractTests.Fails(() => Emissions.VonMises([0, 180], [1, 1]), "means is 180 for state 1", "degrees");
        ContractTests.Fails(() => Emissions.VonMises([0, 1], [1, -1]), "concentrations is -1 for state 1");
        Close.Relative(model.LogLikelihood([0]), model.LogLikelihood([6.283185307]));
    }

    [Fact]
    public void TracksAreFittedBackToWithinTheirStandardErrors()
    {
        var random = new Random(3);
        var truth = Track([0.2, 1, 4], [1, 2, 5], [Math.PI, 0.5, 0], [0.6, 2, 15]).WithEffect(Level.Low, Level.High, "heat", -1);
        var scores = new List<double>();
        for (int track = 0; track < 20; track++)
        {
            double[] heat = [.. Enumerable.Range(0, 1200).Select(_ => 4 * random.NextDouble() - 2)];
            var data = new Observations(truth.Simulate(heat, random).Values) { Covariates = heat };
            var fit = Track([0.1, 1.5, 3], [1, 1, 1], [3, 0, 0], [1, 1, 5]).Fit(data);
            scores.Add(Score(fit.Effect(Level.Low, Level.High, "heat"), -1));
            scores.AddRange(
                from state in Levels.States
                from name in ((ParametricEmission)truth.Emission).ParameterNames
                select Score(fit.Parameter(state, name), truth.Parameter(state, name))
            );
        }

        Assert.InRange(scores.Average(score => Math.Abs(score) < 1.96 ? 1 : 0), 0.9, 0.99);
        Assert.InRange(scores.Average(score => score * score), 0.75, 1.3);

        static double Score(ParameterEstimate estimate, double value) => (estimate.Value - value) / estimate.StandardError!.Value;

        static Hmm<Levels, Level> Track(double[] steps, double[] shapes, double[] turns, double[] concentrations) =>
            Levels
                .Hmm(
                    Levels.Uniform(),
                    Levels.Sticky(0.9),
                    Emissions.Independent(Emissions.Gamma(steps, shapes), Emissions.VonMises(turns, concentrations))
                )
                .WithCovariates("heat");
    }

    private static Hmm<Levels, Level> OneState(Emission emission) => Levels.Hmm([1, 0, 0], Levels.Sticky(1), emission);

    private static double Height(double concentration, double angle) => -2 * concentration * Math.Pow(Math.Sin(angle / 2), 2);

    /// <summary>The trapezoid rule, which for a smooth periodic function is exact to rounding.</summary>
    private static double Integral(double concentration, Func<double, double> factor)
    {
        const int Points = 20_000;
        return Enumerable
                .Range(-Points, 2 * Points)
                .Select(i => Math.PI * i / Points)
                .Sum(angle => factor(angle) * Math.Exp(Height(concentration, angle)))
            * Math.PI
            / Points;
    }
}
