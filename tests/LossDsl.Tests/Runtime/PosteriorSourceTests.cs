using LossDsl.Tests.Exactness;
using LossDsl.Tests.Oracles;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace LossDsl.Tests.Runtime;

public class PosteriorSourceTests
{
    private const int Sites = 5;
    private static readonly double[] Means = [-1, 0, 1.5];

    public static TheoryData<int> Seeds => [1, 2, 3, 4];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void ASemiMarkovModelAgreesWithEnumeration(int seed)
    {
        var (chain, y) = Draw(seed);
        double[,] table =
        {
            { 0.2, 0.5, 0.3 },
            { 0, 1, 0 },
            { 0.6, 0, 0.4 },
        };
        double[] lambdas = [0.7, 2, 4];
        Func<int, int, double> lasting =
            seed % 2 == 0
                ? (k, d) => d > 3 ? 0 : table[k, d - 1]
                : (k, d) => d > 4 ? 0 : Poisson.PMF(lambdas[k], d) / Enumerable.Range(1, 4).Sum(other => Poisson.PMF(lambdas[k], other));
        var model = Levels.SemiMarkov(
            chain.Initial,
            chain.Transitions,
            Emissions.Gaussian(Means, 0.8),
            seed % 2 == 0 ? Durations.Tabulated(table) : Durations.Poisson(lambdas, 4)
        );
        Agrees(
            new(3, Sites, path =>
                Math.Log(
                    Segmentations(chain, path, 0, lasting, (k, from, to) =>
                        y[from..to].Aggregate(1.0, (p, value) => p * Normal.PDF(Means[k], 0.8, value))
                    )
                )
            ),
            model.Posterior(y)
        );
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void AChangePointModelAgreesWithEnumeration(int seed)
    {
        var (chain, y) = Draw(seed);
        double[] spreads = [0.5, 0, 2];
        y[seed] = double.NaN;
        var model = Levels.ChangePoint(chain.Initial, chain.Transitions, Means, spreads, 0.6, Durations.Geometric([0.5, 0.5, 0.5], 3));
        Agrees(
            new(3, Sites, path => Math.Log(Segmentations(chain, path, 0, (_, d) => d > 3 ? 0 : Math.Pow(0.5, d) / 0.875, Marginal))),
            model.Posterior(y)
        );

        // With the mean integrated out, a segment is jointly normal.
        double Marginal(int k, int from, int to)
        {
            double[] seen = [.. y[from..to].Where(double.IsFinite)];
            var build = Matrix<double>.Build;
            int n = seen.Length;
            return n == 0
                ? 1
                : new MatrixNormal(
                    build.Dense(n, 1, Means[k]),
                    build.Dense(n, n, spreads[k] * spreads[k]) + 0.36 * build.DenseIdentity(n),
                    build.DenseIdentity(1)
                ).Density(build.Dense(n, 1, seen));
        }
    }

    [Fact]
    public void ASemiMarkovModelWithGeometricDurationsIsTheHmm()
    {
        var hmm = Levels.Hmm(Levels.Uniform(), Levels.Sticky(0.7), Emissions.Gaussian(Means, 0.8));
        var observations = new Observations(hmm.Simulate(1500, new(1)).Values) { Lengths = [1100, 1, 399] };
        var posterior = Levels
            .SemiMarkov(Levels.Uniform(), Levels.Sticky(0), hmm.Emission, Durations.Geometric([0.7, 0.7, 0.7], 300))
            .Posterior(observations);
        Agreement.Posterior(Uneven.Marginals(hmm.Posterior(observations)), Uneven.Marginals(posterior), 3, 1500);
        Assert.Equal<Level>(new UnevenLoss().Decode(hmm, observations).States, new UnevenLoss().Decode(posterior).States);
    }

    [Fact]
    public void ASegmentModelSimulatesItsDurationsAndNamesAnImpossibleSite()
    {
        var model = Levels.SemiMarkov(
            Levels.Uniform(),
            Levels.Sticky(0),
            Emissions.Categorical(
                new double[,]
                {
                    { 1, 0, 0 },
                    { 0, 1, 0 },
                    { 0, 0, 1 },
                }
            ),
            Durations.Tabulated(
                new double[,]
                {
                    { 0, 1, 0 },
                    { 0, 0, 1 },
                    { 1, 0, 0 },
                }
            )
        );
        Simulation<Level> data = model.Simulate(200, new(2));
        Assert.All(model.Posterior(data.Values).Segments(data.States).SkipLast(1), segment =>
            Assert.Equal(((int[])[2, 3, 1])[(int)segment.State], segment.Length)
        );
        Assert.Equal(4, Assert.Throws<ImpossibleDataException>(() => model.Posterior([0, 0, 1, 1, 2, 0])).Site);
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void LogPotentialsAgreeWithEnumeration(int seed)
    {
        var random = new Random(seed);
        double Score() => random.Next(12) == 0 ? double.NegativeInfinity : 900 + (seed > 2 ? 100 : 3) * random.NextDouble();
        double[] sites = [.. Enumerable.Range(0, 3 * Sites).Select(_ => Score())],
            pairs = [.. Enumerable.Range(0, seed % 2 == 0 ? 9 : 9 * (Sites - 1)).Select(_ => Score())];
        Agrees(
            new(3, Sites, path =>
                path.Select((k, i) => sites[3 * i + k] + (i == 0 ? 0 : pairs[(9 * (i - 1) + 3 * path[i - 1] + k) % pairs.Length])).Sum()
            ),
            Levels.FromLogPotentials(sites, pairs)
        );
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void WeightedPathsAveragedPosteriorsAndSuppliedMarginalsAgreeWithEnumeration(int seed)
    {
        Problem one = RandomProblem.Draw(new(seed), 3, Sites, Temper.Ordinary),
            other = RandomProblem.Draw(new(-seed - 9), 3, Sites, Temper.Sticky);
        var (first, second) = (new Enumeration(one), new Enumeration(other));
        double Mixture(int[] path) =>
            0.25 * Math.Exp(one.LogJoint(path) - first.LogLikelihood) + 0.75 * Math.Exp(other.LogJoint(path) - second.LogLikelihood);
        var mixture = new Enumeration(3, Sites, path => Math.Log(Mixture(path)));

        var (paths, posteriors) = (Levels.Accumulator(Sites), Levels.Accumulator(Sites));
        foreach (int[] path in Enumeration.Paths(3, Sites))
            paths.Add([.. path.Select(state => (Level)state)], 7 * Mixture(path));

        posteriors.Add(Levels.Chain(one.Initial, one.Transitions).Posterior(one.LogLikelihoods));
        posteriors.Add(Levels.Chain(other.Initial, other.Transitions).Posterior(other.LogLikelihoods), weight: 3);
        var supplied = Levels.FromMarginals(
            [.. Enumerable.Range(0, 3 * Sites).Select(i => mixture.Marginals.Site(i / 3, i % 3))],
            [.. Enumerable.Range(0, 9 * (Sites - 1)).Select(i => mixture.Marginals.Pair(i / 9, i / 3 % 3, i % 3))]
        );
        Assert.All([paths.ToPosterior(), posteriors.ToPosterior(), supplied], posterior =>
            Agrees(mixture, posterior, knowsLikelihood: false)
        );
    }

    [Theory]
    [InlineData(Temper.Ordinary)]
    [InlineData(Temper.Extreme)]
    public void SampledPathsConvergeToTheExactMarginals(Temper temper)
    {
        const int Draws = 40_000;
        Problem problem = RandomProblem.Draw(new(3), 3, 12, temper);
        var exact = Levels.Chain(problem.Initial, problem.Transitions).Posterior(problem.LogLikelihoods);
        var (sampled, random) = (Levels.Accumulator(12), new Random(1));
        for (int draw = 0; draw < Draws; draw++)
            sampled.Add(exact.SamplePath(random));

        Marginals expected = new LogSpace(problem).Marginals,
            actual = Uneven.Marginals(sampled.ToPosterior());
        Assert.All(Enumerable.Range(0, 11 * 9), i =>
        {
            double p = expected.Pair(i / 9, i / 3 % 3, i % 3);
            Assert.Equal(p, actual.Pair(i / 9, i / 3 % 3, i % 3), tolerance: 5 * Math.Sqrt(Math.Abs(p * (1 - p)) / Draws) + 1e-12);
        });
    }

    [Fact]
    public void APosteriorOfOnesOwnMayDipBelowZeroButNotBeNaN()
    {
        Assert.Equal(Level.Middle, Assert.Single(new UnitLoss().Decode(new AlwaysMiddle(-1e-17)).Segments).State);
        ContractTests.Fails(() => new UnitLoss().Decode(new AlwaysMiddle(double.NaN)), "not a probability");
    }

    [Fact]
    public void InconsistentInputIsRefused()
    {
        double[] sites = [1, 0, 0, 0, 0, 0, 0.5, 0.5],
            pairs = new double[16];
        (pairs[2], pairs[3]) = (0.5, 0.5);
        ContractTests.Fails(() => CopyNumber.FromMarginals(sites, pairs), "Deleted", "Gain", "forbids");
        ContractTests.Fails(() => Levels.FromMarginals([1, 0, 0, 0, 1, 0], [0.5, 0.5, 0, 0, 0, 0, 0, 0, 0]), "0.5 into Low", "site 1");
        ContractTests.Fails(() => Levels.FromMarginals([1, 0, 0.2], []), "site 0", "1.2");
        ContractTests.Fails(() => Levels.FromLogPotentials([0, 0, double.NaN], []), "sites", "NaN");
        Assert.Equal(0, CopyNumber.FromLogPotentials(new double[8], new double[16]).PairProbability(0, Copy.Deleted, Copy.Gain));
        Assert.Throws<InvalidOperationException>(() => Levels.Accumulator(2).ToPosterior());
        Assert.Throws<NotSupportedException>(() => Levels.FromMarginals([1, 0, 0], []).SamplePath(new(1)));
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void TheOtherDecodersAgreeWithEnumeration(int seed)
    {
        Problem problem = RandomProblem.Draw(new(seed), 3, Sites, Temper.Ordinary);
        var model = Levels.Chain(problem.Initial, problem.Transitions);
        Marginals truth = new Enumeration(problem).Marginals;
        double[,] sites = new double[Sites, 3];
        foreach (int i in Enumerable.Range(0, 3 * Sites))
            sites[i / 3, i % 3] = Math.Log(truth.Site(i / 3, i % 3));

        double Sitewise(int[] path) => path.Select((state, site) => sites[site, state]).Sum();
        Assert.Equal(
            Enumeration.Paths(3, Sites).MaxBy(Sitewise),
            Uneven.Positions(model.Posterior(problem.LogLikelihoods).MostProbableStates())
        );
        foreach (double setting in (double[])[0, 0.1, 0.6, 1])
        {
            Maximises(model.Hybrid(problem.LogLikelihoods, setting), path =>
                setting * problem.LogJoint(path) + (1 - setting) * Sitewise(path)
            );
            Maximises(model.FusedLasso(problem.LogLikelihoods, 3 * setting), path =>
                path.Select((state, site) => problem.LogLikelihoods[3 * site + state]).Sum()
                - 3 * setting * (Enumeration.Segments(path) - 1)
            );
        }

        static void Maximises(ScoredPath<Level> found, Func<int[], double> score)
        {
            Close.Log(Enumeration.Paths(3, Sites).Max(score), found.Score);
            Close.Log(score(Uneven.Positions(found.States)), found.Score);
        }
    }

    [Theory]
    [InlineData(0.5)]
    [InlineData(4)]
    public void LambdaConvertsToThePapersAlpha(double lambda)
    {
        double beta = Math.Exp(-2 * lambda);
        Close.Relative((beta - Math.Sqrt(beta)) / (beta - 1), FusedLasso.ChangeProbability(lambda));
        Assert.Equal(0.5, FusedLasso.ChangeProbability(0));
    }

    [Fact]
    public void SegmentErrorsWeighEverySegmentAlike()
    {
        Level[] truth = [Level.Low, Level.Low, Level.Low, Level.High, Level.Low],
            report = [Level.Low, Level.Middle, Level.Low, Level.Low, Level.Low];
        Close.Relative(2 / 5.0, Metrics.SiteError(truth, report));
        Close.Relative((0 + 1 + 1 / 3.0) / 3, Metrics.ReportedSegmentError(truth, report));
        Close.Relative((0 + 1 + 0) / 3.0, Metrics.TrueSegmentError(truth, [.. truth.Select(_ => Level.Low)]));
    }

    private static (Problem Chain, double[] Values) Draw(int seed)
    {
        var random = new Random(seed);
        return (
            RandomProblem.Draw(random, 3, 1, Temper.Ordinary),
            [.. Enumerable.Range(0, Sites).Select(_ => Normal.Sample(random, 0, 1.2))]
        );
    }

    /// <summary>The probability of a path from a site on, summed over every way to cut it into segments.</summary>
    private static double Segmentations(
        Problem chain,
        int[] path,
        int from,
        Func<int, int, double> lasting,
        Func<int, int, int, double> likelihood
    )
    {
        double sum = 0,
            enter = from == 0 ? chain.Initial[path[0]] : chain.Transitions[path[from - 1], path[from]];
        for (int to = from + 1; to <= path.Length && path[to - 1] == path[from]; to++)
        {
            sum +=
                enter
                * likelihood(path[from], from, to)
                * (
                    to == path.Length
                        ? Enumerable.Range(to - from, 10).Sum(length => lasting(path[from], length))
                        : lasting(path[from], to - from) * Segmentations(chain, path, to, lasting, likelihood)
                );
        }

        return sum;
    }

    private static void Agrees(Enumeration truth, Posterior<Levels, Level> posterior, bool knowsLikelihood = true)
    {
        Agreement.Posterior(
            knowsLikelihood ? truth.Marginals : truth.Marginals with { LogLikelihood = double.NaN },
            Uneven.Marginals(posterior),
            3,
            Sites
        );
        Report<Level> report = new UnevenLoss().Decode(posterior);
        Close.Relative(truth.LeastExpectedLoss(Uneven.Costs, new(), _ => true), report.ExpectedLoss);
        Close.Relative(truth.ExpectedLoss(Uneven.Costs, new(), Uneven.Positions(report.States)), report.ExpectedLoss);
    }

    private sealed class AlwaysMiddle(double elsewhere) : Posterior<Levels, Level>(900)
    {
        protected override void ReadSites(int start, Span<double> probabilities) => Fill(probabilities, 3);

        protected override void ReadPairs(int start, Span<double> probabilities) => Fill(probabilities, 9);

        private void Fill(Span<double> probabilities, int width)
        {
            for (int i = 0; i < probabilities.Length; i++)
                probabilities[i] = i % width == width / 2 ? 1 : elsewhere;
        }
    }
}
