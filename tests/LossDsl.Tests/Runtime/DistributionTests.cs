using MathNet.Numerics.Distributions;

namespace LossDsl.Tests.Runtime;

public class DistributionTests
{
    private static readonly IUnivariateDistribution[] All =
    [
        new Bernoulli(0.3),
        new Beta(2, 3),
        new Beta(0.5, 0.5),
        new BetaBinomial(10, 2, 3),
        new BetaScaled(2, 3, -1, 4),
        new Binomial(0.3, 12),
        new Binomial(0.3, 5000),
        new Binomial(1, 5),
        new Burr(2, 3, 1.5),
        new Burr(2, 200, 1.5),
        new Categorical([1, 0, 3, 2]),
        new Cauchy(1, 2),
        new Chi(1),
        new Chi(3.5),
        new ChiSquared(3),
        new ContinuousUniform(-1, 3),
        new ConwayMaxwellPoisson(3, 1.5),
        new ConwayMaxwellPoisson(200, 1),
        new DiscreteUniform(-3, 4),
        new Erlang(3, 2),
        new Exponential(2),
        new FisherSnedecor(5, 9),
        new FisherSnedecor(300, 400),
        new Gamma(3, 2),
        new Gamma(0.03, 2),
        new Geometric(0.3),
        new Geometric(1),
        new Hypergeometric(30, 12, 22),
        new InverseGamma(3, 2),
        new InverseGamma(300, 200),
        new InverseGaussian(2, 3),
        new InverseGaussian(1, 1000),
        new Laplace(1, 2),
        new Logistic(1, 2),
        new LogNormal(0.5, 0.7),
        new NegativeBinomial(3.5, 0.3),
        new NegativeBinomial(300, 0.3),
        new NegativeBinomial(3, 1),
        new Normal(1, 2),
        new Pareto(2, 3),
        new Poisson(4),
        new Poisson(5000),
        new Rayleigh(2),
        new SkewedGeneralizedError(1, 2, 0.4, 1.5),
        new SkewedGeneralizedError(0, 1, 0, 2),
        new SkewedGeneralizedT(1, 2, 0.4, 2, 5),
        new SkewedGeneralizedT(1, 2, -0.4, 1.5, double.PositiveInfinity),
        new Stable(2, 0, 2, 1),
        new Stable(1, 0, 2, 1),
        new Stable(0.5, 1, 2, -3),
        new StudentT(1, 2, 4),
        new Triangular(-1, 4, 1),
        new Triangular(0, 4, 0),
        new TruncatedPareto(2, 3, 9),
        new Weibull(2, 3),
        new Weibull(200, 100),
        new Zipf(1.5, 20),
    ];

    public static TheoryData<int> Indexes => [.. Enumerable.Range(0, All.Length)];

    /// <summary>At its scale a Weibull's density is shape / (e scale). The other two are their leading terms, worked out by hand.</summary>
    [Fact]
    public void ALogDensityIsRightWhereItsPowersOverflow()
    {
        static double Of(IUnivariateDistribution any, double x) =>
            Levels.Hmm(Levels.Uniform(), Levels.Sticky(0.5), Emissions.FromDistributions(any, any, any)).LogLikelihood([x]);
        Assert.Equal(-0.306852819440, Of(new Weibull(200, 100), 100), 1e-9);
        Assert.Equal(11.206072645530, Of(new Weibull(200, 1e-3), 1e-3), 1e-9);
        Assert.Equal(-922.178767083468, Of(new Cauchy(0, 1), 1e200), 1e-9);
        Assert.Equal(-921.034037197618, Of(new Zipf(200, 1000), 100), 1e-9);
    }

    [Fact]
    public void EveryDistributionOfMathNetIsTried() =>
        Assert.Empty(
            typeof(Normal)
                .Assembly.GetExportedTypes()
                .Where(type => type.IsClass && type.IsAssignableTo(typeof(IUnivariateDistribution)))
                .Except(All.Select(distribution => distribution.GetType()))
        );

    /// <summary>The mass that the scores put between two draws is the share of draws there, and what MathNet's distribution function says.</summary>
    [Theory]
    [MemberData(nameof(Indexes))]
    public void ScoresAndDrawsDescribeTheSameDistribution(int index)
    {
        IUnivariateDistribution distribution = All[index];
        Emission emission = Emissions.FromDistributions(distribution, distribution);
        double[] draws = [.. Sides.Hmm(Sides.Uniform(), Sides.Sticky(0.9), emission).Simulate(2000, new(index)).Values.Order()];
        Assert.All(draws, draw => Assert.True(double.IsFinite(Score(emission, draw))));
        foreach (var (low, high) in ((double, double)[])[(draws[100], draws[900]), (draws[900], draws[1800])])
        {
            double mass =
                distribution is IDiscreteDistribution
                    ? Enumerable.Range((int)low + 1, (int)(high - low)).Sum(count => Math.Exp(Score(emission, count)))
                    : Integral(emission, low, high);
            Assert.Equal(mass, draws.Count(draw => draw > low && draw <= high) / 2000.0, tolerance: 0.04);
            double stated = distribution.CumulativeDistribution(high) - distribution.CumulativeDistribution(low);
            if (!double.IsNaN(stated) && distribution is not Gamma { Shape: < 1 })
                Assert.Equal(stated, mass, tolerance: 1e-6);
        }
    }

    [Theory]
    [MemberData(nameof(Indexes))]
    public void EveryValueGetsAScoreOrIsRuledOut(int index)
    {
        Emission emission = Emissions.FromDistributions(All[index]);
        foreach (double value in (double[])[-1e200, -1e5, -3, -1, 0, 1e-200, 0.5, 1, 2, 4, 11, 1e5, 1e200])
        {
            bool isPole = value == 0 && All[index] is Gamma { Shape: < 1 };
            Assert.True(Score(emission, value) < double.PositiveInfinity || isPole, Invariant($"{All[index]} at {value}"));
        }

        Assert.Equal(double.NegativeInfinity, Score(emission, double.PositiveInfinity));
        Assert.Equal(0, Score(emission, double.NaN));
    }

    [Fact]
    public void AValueOutsideTheSupportRulesTheStateOut()
    {
        (IUnivariateDistribution, double)[] outside =
        [
            (new LogNormal(0, 1), 0),
            (new InverseGamma(3, 2), 0),
            (new InverseGaussian(2, 3), 0),
            (new FisherSnedecor(5, 9), 0),
            (new Stable(0.5, 1, 2, 1), 0.5),
            (new BetaBinomial(10, 2, 3), 11),
            (new ConwayMaxwellPoisson(3, 1.5), -1),
            (new Poisson(4), 0.5),
        ];
        foreach (var (distribution, value) in outside)
        {
            var model = Sides.Hmm(Sides.Uniform(), Sides.Sticky(0.9), Emissions.FromDistributions(distribution, new Normal()));
            Assert.Equal(0, model.Posterior([value]).Probability(0, Side.A));
        }
    }

    [Fact]
    public void FarTailsAndBoundsKeepTheirDensity()
    {
        (IUnivariateDistribution, double, double)[] known =
        [
            (new Logistic(0, 1), -1000, -1000),
            (new InverseGamma(1, 1), 1e-3, 2 * Math.Log(1000) - 1000),
            (new Burr(1, 200, 1), 100, Math.Log(200) - 201 * Math.Log(100)),
            (new TruncatedPareto(1, 200, 1000), 100, Math.Log(200) - 201 * Math.Log(100)),
            (new ChiSquared(2), 0, Math.Log(0.5)),
            (new FisherSnedecor(2, 9), 0, 0),
            (new Triangular(0, 4, 0), 0, Math.Log(0.5)),
            (new Geometric(1), 1, 0),
        ];
        foreach (var (distribution, value, expected) in known)
            Close.Log(expected, Score(Emissions.FromDistributions(distribution), value), $"{distribution}");
    }

    [Fact]
    public void AForecastMeanIsThatOfTheSimulatedValuesOrElseIsNotGiven()
    {
        IUnivariateDistribution[] heavy =
        [
            new Pareto(2, 1),
            new InverseGamma(1, 2),
            new FisherSnedecor(3, 2),
            new Burr(2, 0.5, 1),
            new StudentT(0, 1, 1),
        ];
        Assert.All(heavy, distribution => Assert.Null(Model(distribution).Forecast([], 1).Mean(1)));
        Assert.All(
            All,
            distribution =>
            {
                double[] values = Model(distribution).Simulate(3000, new(1)).Values;
                double error = MathNet.Numerics.Statistics.Statistics.StandardDeviation(values) / Math.Sqrt(values.Length);
                if (distribution is Cauchy or Stable { Alpha: <= 1 })
                    Assert.Null(Model(distribution).Forecast([], 1).Mean(1));
                else
                    Assert.Equal(values.Average(), Model(distribution).Forecast([], 1).Mean(1)!.Value, tolerance: 4 * error);
            }
        );

        static Hmm<Sides, Side> Model(IUnivariateDistribution each) =>
            Sides.Hmm(Sides.Uniform(), Sides.Sticky(0.9), Emissions.FromDistributions(each, each));
    }

    [Fact]
    public void AnInverseGammaSimulatesAroundItsMean()
    {
        var density = new InverseGamma(3, 2);
        var model = Sides.Hmm(Sides.Uniform(), Sides.Sticky(0.9), Emissions.FromDistributions(density, density));
        Assert.Equal(1, model.Simulate(3000, new(1)).Values.Average(), tolerance: 0.06);
    }

    [Fact]
    public void WhatCannotBeComputedIsRefusedByName()
    {
        IUnivariateDistribution[] refused =
        [
            new Stable(1.5, 0.3, 2, 1),
            new Poisson(3e9),
            new Geometric(0),
            new ConwayMaxwellPoisson(1000, 1),
            new ConwayMaxwellPoisson(0.999, 0),
            new Normal(0, 0),
            new Gamma(0.5, 1),
        ];
        foreach (IUnivariateDistribution distribution in refused)
        {
            var error = Assert.Throws<ArgumentException>(() =>
                Sides.Hmm(Sides.Uniform(), Sides.Sticky(0.9), Emissions.FromDistributions(new Normal(), distribution)).Posterior([0])
            );
            Assert.Matches($"{distribution.GetType().Name}.* state 1", error.Message);
        }
    }

    private static double Score(Emission emission, double value)
    {
        var logs = new double[emission.StateCount];
        emission.LogLikelihoods(new([value]), 0, logs);
        return logs[0];
    }

    /// <summary>The midpoint rule, in equal ratios where the values are positive and may span many orders.</summary>
    private static double Integral(Emission emission, double low, double high)
    {
        const int Steps = 20_000;
        double At(double step) => low > 0 ? low * Math.Pow(high / low, step / Steps) : low + (high - low) * step / Steps;
        return Enumerable.Range(0, Steps).Sum(step => Math.Exp(Score(emission, At(step + 0.5))) * (At(step + 1) - At(step)));
    }
}
