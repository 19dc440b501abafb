using LossDsl.Tests.Exactness;
using LossDsl.Tests.Oracles;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace LossDsl.Tests.Runtime;

[Trait("Width", "Every")]
public class EmissionTests
{
    private static readonly double[] Means = [2, 5, 9],
        Scales = [0.5, 1, 2],
        Shapes = [0.8, 6, 40],
        Zeros = [0.4, 0.1, 0];
    private static readonly double[,] Symbols =
        {
            { 0.7, 0.2, 0.1, 0 },
            { 0.1, 0.6, 0.2, 0.1 },
            { 0.1, 0.1, 0.2, 0.6 },
        },
        Shares =
        {
            { 0.3, 0.7 },
            { 0.1, 0.9 },
            { 0.2, 0.8 },
        },
        Centres =
        {
            { 0, 0 },
            { 2, 1 },
            { 4, -1 },
        };
    private static readonly double[][,] Covariances =
    [
        new[,]
        {
            { 1, 0.5 },
            { 0.5, 1 },
        },
        new[,]
        {
            { 0.5, -0.2 },
            { -0.2, 2 },
        },
        new[,]
        {
            { 1.0, 0 },
            { 0, 0.3 },
        },
    ];

    /// <summary>Each emission, and its log-density from MathNet.</summary>
    internal static Dictionary<string, (Emission Emission, Func<int, double[], double> LogDensity)> Kinds { get; } =
        new()
        {
            ["gaussian"] = (Emissions.Gaussian(Means, Scales), One((k, y) => Normal.PDFLn(Means[k], Scales[k], y))),
            ["shared gaussian"] = (Emissions.Gaussian(Means, 1.5), One((k, y) => Normal.PDFLn(Means[k], 1.5, y))),
            ["even t"] = (Emissions.StudentT(Means, Scales, 4), One((k, y) => StudentT.PDFLn(Means[k], Scales[k], 4, y))),
            ["odd t"] = (Emissions.StudentT(Means, 0.7, 1), One((k, y) => Cauchy.PDFLn(Means[k], 0.7, y))),
            ["fractional t"] = (Emissions.StudentT(Means, Scales, 2.5), One((k, y) => StudentT.PDFLn(Means[k], Scales[k], 2.5, y))),
            ["nearly normal t"] = (Emissions.StudentT(Means, 2, 1e14), One((k, y) => Normal.PDFLn(Means[k], 2, y))),
            ["poisson"] = (
                Emissions.Poisson([2, 12, 150]),
                One(
                    (k, y) =>
                        Poisson.PMFLn(
                            k == 0 ? 2
                                : k == 1 ? 12
                                : 150,
                            (int)y
                        )
                )
            ),
            ["negative binomial"] = (
                Emissions.NegativeBinomial([2, 15, 80], [3, 6, 9]),
                One(
                    (k, y) =>
                        NegativeBinomial.PMFLn(
                            3 * k + 3,
                            (3.0 * k + 3)
                                / (
                                    k == 0 ? 5
                                    : k == 1 ? 21
                                    : 89
                                ),
                            (int)y
                        )
                )
            ),
            ["categorical"] = (Emissions.Categorical(Symbols), One((k, y) => Math.Log(Symbols[k, (int)y]))),
            ["multivariate"] = (Emissions.MultivariateGaussian(Centres, Covariances), Bivariate),
            ["channels"] = (Emissions.Independent(Emissions.Gaussian(Means, Scales), Emissions.Poisson(Means)), (k, y) =>
                (double.IsNaN(y[0]) ? 0 : Normal.PDFLn(Means[k], Scales[k], y[0]))
                + (double.IsNaN(y[1]) ? 0 : Poisson.PMFLn(Means[k], (int)y[1]))
            ),
            ["gamma"] = (Emissions.Gamma(Means, Shapes), One((k, y) => Gamma.PDFLn(Shapes[k], Shapes[k] / Means[k], y))),
            ["gamma with zeros"] = (
                Emissions.Gamma(Means, Shapes, Zeros),
                One((k, y) => y == 0 ? Math.Log(Zeros[k]) : Math.Log(1 - Zeros[k]) + Gamma.PDFLn(Shapes[k], Shapes[k] / Means[k], y))
            ),
            ["von mises"] = (
                Emissions.VonMises([0, 2, -2], Shapes),
                One(
                    (k, y) =>
                        Shapes[k] * Math.Cos(y - (k == 2 ? -2 : 2 * k))
                        - Math.Log(Math.Tau * MathNet.Numerics.SpecialFunctions.BesselI0(Shapes[k]))
                )
            ),
            ["mixture"] = (
                Emissions.Mixture(Shares, Emissions.Gaussian([8, 9, 10], 10), Emissions.Gaussian(Means, Scales)),
                One((k, y) => Math.Log(Shares[k, 0] * Normal.PDF(8 + k, 10, y) + Shares[k, 1] * Normal.PDF(Means[k], Scales[k], y)))
            ),
            ["continuous"] = (
                Emissions.FromDistributions([.. Means.Select(mean => new Gamma(mean, 1))]),
                One((k, y) => Gamma.PDFLn(Means[k], 1, y))
            ),
            ["discrete"] = (
                Emissions.FromDistributions([.. Means.Select(mean => new Binomial(mean / 10, 8))]),
                One((k, y) => Binomial.PMFLn(Means[k] / 10, 8, (int)y))
            ),
        };

    public static TheoryData<string> Names => [.. Kinds.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void AnEmissionAgreesWithItsDensityWithGapsWeightsAndDistances(string name)
    {
        var (emission, logDensity) = Kinds[name];
        var random = new Random(name.Length);
        foreach (var (sites, isPlain) in ((int, bool)[])[(5, true), (5, false), (700, true), (700, false)])
        {
            Problem chain = RandomProblem.Draw(random, 3, 1, Temper.Ordinary);
            double[] gaps = [.. Enumerable.Range(0, sites).Select(_ => random.Next(4) == 0 ? 0 : 30 * random.NextDouble())];
            double[] positions = [.. gaps.Select((_, site) => gaps.Take(site).Sum())];
            double[] weights = [.. gaps.Select(_ => isPlain ? 1 : random.Next(3) * random.NextDouble())];
            var model = Levels.Hmm(chain.Initial, chain.Transitions, emission);
            model = isPlain ? model : model.WithDistanceScale(10);
            double[] y = [.. model.Simulate(sites, random, positions).Values.Select(value => random.Next(8) == 0 ? double.NaN : value)];

            Problem problem = chain with
            {
                LogLikelihoods =
                [
                    .. y.Chunk(emission.Dimension)
                        .SelectMany(
                            (site, i) => Enumerable.Range(0, 3).Select(k => weights[i] == 0 ? 0 : weights[i] * logDensity(k, site))
                        ),
                ],
                Distances = isPlain ? null : [.. gaps.Select(gap => gap / 10)],
            };
            var observations = new Observations(y) { Weights = isPlain ? [] : weights, Positions = positions };
            var truth = new LogSpace(problem);
            Agreement.Posterior(
                sites < 9 ? new Enumeration(problem).Marginals : truth.Marginals,
                Uneven.Marginals(model.Posterior(observations)),
                3,
                sites
            );
            Close.Relative(truth.LeastExpectedLoss(Uneven.Costs, new()), new UnevenLoss().Decode(model, observations).ExpectedLoss);
            Close.Log(truth.BestLogJoint(), model.Viterbi(observations).Score);
        }
    }

    [Fact]
    public void DistancesWorkOnTheWideRangePath()
    {
        var random = new Random(4);
        Problem problem = RandomProblem.Draw(random, 3, 900, Temper.Extreme) with
        {
            Distances = [.. Enumerable.Repeat(0.5, 900)],
        };
        var observations = new Observations(problem.LogLikelihoods)
        {
            Positions = [.. Enumerable.Range(0, 900).Select(site => (double)site)],
        };
        var model = Levels.Chain(problem.Initial, problem.Transitions).WithDistanceScale(2);
        var truth = new LogSpace(problem);
        Agreement.Posterior(truth.Marginals, Uneven.Marginals(model.Posterior(observations)), 3, 900);
        Close.Relative(truth.LeastExpectedLoss(Uneven.Costs, new()), new UnevenLoss().Decode(model, observations).ExpectedLoss);
    }

    [Theory]
    [InlineData(1e30)]
    [InlineData(1e200)]
    public void AHeavyTailExplainsAnyOutlier(double outlier)
    {
        var model = Levels.Hmm(Levels.Uniform(), Levels.Sticky(0.9), Emissions.StudentT(Means, 1, 4));
        double without = model.Posterior([2, double.NaN, 9, 9]).LogLikelihood;
        Close.Relative(without + Math.Log(0.375) - 5 * Math.Log(outlier / 2), model.Posterior([2, outlier, 9, 9]).LogLikelihood);
    }

    [Theory]
    [InlineData(Temper.Ordinary)]
    [InlineData(Temper.LongMemory)]
    public void SequencesEndToEndGiveWhatEachGivesAlone(Temper temper)
    {
        int[] lengths = [1, 0, 700, 3, 2500, 64, 65, 1, 130, 0];
        Problem problem = RandomProblem.Draw(new(8), 3, lengths.Sum(), temper);
        var (model, loss) = (Levels.Chain(problem.Initial, problem.Transitions), new UnevenLoss());
        double[][] parts =
        [
            .. lengths.Select((length, i) => problem.LogLikelihoods.AsSpan(3 * lengths.Take(i).Sum(), 3 * length).ToArray()),
        ];
        var all = new Observations(problem.LogLikelihoods) { Lengths = lengths };

        foreach (Report<Level> report in (Report<Level>[])[loss.Decode(model, all), loss.Decode(model.Posterior(all))])
        {
            Assert.Equal(parts.SelectMany(part => loss.Decode(model, part).States), report.States);
            Assert.Equal(parts.Sum(part => loss.Decode(model, part).Segments.Length), report.Segments.Length);
            Close.Relative(parts.Sum(part => loss.Decode(model, part).ExpectedLoss), report.ExpectedLoss);
        }

        Close.Relative(parts.Sum(part => model.Posterior(part).LogLikelihood), model.Posterior(all).LogLikelihood);
        Close.Relative(parts.Sum(part => model.Viterbi(part).Score), model.Viterbi(all).Score);
        Assert.Equal(parts.SelectMany(part => model.Viterbi(part).States), model.Viterbi(all).States);
    }

    [Fact]
    public void ObservationsOfTheWrongKindAreRefused()
    {
        Hmm<Levels, Level> Model(string name) => Levels.Hmm(Levels.Uniform(), Levels.Sticky(0.9), Kinds[name].Emission);
        ContractTests.Fails(() => Model("poisson").Posterior([1, 2.5]), "2.5", "site 1", "whole number");
        ContractTests.Fails(() => Model("categorical").Posterior([4]), "from 0 to 3");
        ContractTests.Fails(() => Model("channels").Posterior([0.5, 1, 0.5, -1]), "-1", "site 1");
        ContractTests.Fails(() => Model("gaussian").Posterior(new([1, 2]) { Weights = [1, -1] }), "Weights", "site 1");
        ContractTests.Fails(() => Model("gaussian").WithDistanceScale(1).Posterior([1, 2]), "Positions", "distance");
        ContractTests.Fails(() => Model("gaussian").WithDistanceScale(1).Posterior(new([1, 2]) { Positions = [5, 4] }), "from 5 to 4");
        ContractTests.Fails(
            () =>
                Emissions.MultivariateGaussian(
                    Centres,
                    [
                        Covariances[0],
                        new[,]
                        {
                            { 1.0, 2 },
                            { 2, 1 },
                        },
                        Covariances[0],
                    ]
                ),
            "positive definite",
            "state 1"
        );
    }

    private static Func<int, double[], double> One(Func<int, double, double> logDensity) =>
        (state, y) => double.IsNaN(y[0]) ? 0 : logDensity(state, y[0]);

    private static double Bivariate(int k, double[] y)
    {
        if (y.Any(double.IsNaN))
        {
            return Enumerable
                .Range(0, 2)
                .Where(i => !double.IsNaN(y[i]))
                .Sum(i => Normal.PDFLn(Centres[k, i], Math.Sqrt(Covariances[k][i, i]), y[i]));
        }

        var build = Matrix<double>.Build;
        return Math.Log(
            new MatrixNormal(
                build.Dense(2, 1, [Centres[k, 0], Centres[k, 1]]),
                build.DenseOfArray(Covariances[k]),
                build.DenseIdentity(1)
            ).Density(build.Dense(2, 1, y))
        );
    }
}
