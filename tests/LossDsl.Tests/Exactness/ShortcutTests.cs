using LossDsl.Tests.Oracles;
using LossDsl.Tests.Runtime;

namespace LossDsl.Tests.Exactness;

/// <summary>Tables, special kernels and pieces give what the plain recursions give, on both sides of their limits.</summary>
[Trait("Width", "Every")]
public partial class ShortcutTests
{
    private static readonly double[,] Matrix =
    {
        { 0.9, 0.06, 0.04 },
        { 0.1, 0.7, 0.2 },
        { 0.01, 0.04, 0.95 },
    };

    /// <summary>The greatest count is below the rows that are filled ahead, within the table, or beyond it.</summary>
    [Theory]
    [InlineData(5, 30)]
    [InlineData(5, 400)]
    [InlineData(600, 700)]
    [InlineData(6500, 6600)]
    public void CountsAgreeWithASumOfLogarithms(double mean, int greatest)
    {
        var random = new Random(greatest);
        double[] means = [mean, mean + Math.Sqrt(mean), mean + 2 * Math.Sqrt(mean), mean - Math.Sqrt(mean)],
            counts =

            [
                .. Enumerable
                    .Range(0, 1100)
                    .Select(site =>
                        site % 97 == 3 ? double.NaN
                        : site % 150 == 7 ? greatest
                        : Math.Round(mean + (random.NextDouble() * 4 - 1) * Math.Sqrt(mean))
                    ),
            ],
            logs =

            [
                .. counts.SelectMany(count =>
                    means.Select(one => double.IsNaN(count) ? 0 : Enumerable.Range(1, (int)count).Sum(i => Math.Log(one / i)) - one)
                ),
            ];
        var problem = new Problem(CopyNumber.Uniform(), CopyNumber.Sticky(0.9), logs);
        var (model, truth) = (CopyNumber.Hmm(problem.Initial, problem.Transitions, Emissions.Poisson(means)), new LogSpace(problem));
        Agreement.Posterior(
            truth.Marginals,
            Subject<CopyNumber, Copy, ScreeningLoss>.MarginalsOf(model.Posterior(counts)),
            4,
            counts.Length,
            step: 3
        );
        Close.Log(truth.BestLogJoint(), model.Viterbi(counts).Score);
    }

    [Theory]
    [InlineData(3)]
    [InlineData(500)]
    [InlineData(2000)]
    public void OnePairMatrixOfAnyRangeAgreesWithEnumerationAndWithACopyAtEachBoundary(double range)
    {
        var random = new Random((int)range);
        double[] pairs = [.. Enumerable.Range(0, 9).Select(_ => 7 - range * random.NextDouble())],
            sites = [.. Enumerable.Range(0, 3 * 1306).Select(_ => range * random.NextDouble())];
        var truth = new Enumeration(3, 5, path =>
            path.Select((state, site) => sites[3 * site + state] + (site == 0 ? 0 : pairs[3 * path[site - 1] + state])).Sum()
        );
        Agreement.Posterior(truth.Marginals, Uneven.Marginals(Levels.FromLogPotentials(sites.AsSpan(0, 15), pairs)), 3, 5);

        int[] lengths = [5, 1, 1300];
        var each = Levels.FromLogPotentials(sites, [.. Enumerable.Repeat(pairs, 1303).SelectMany(one => one)], lengths);
        Agreement.Posterior(Uneven.Marginals(each), Uneven.Marginals(Levels.FromLogPotentials(sites, pairs, lengths)), 3, 1306);
    }

    /// <summary>A row of minus infinity is a dead end, and one far below the rest leaves the range of doubles.</summary>
    [Theory]
    [InlineData(double.NegativeInfinity)]
    [InlineData(-2000)]
    public void PotentialsWithABarredRowAtEveryBoundaryAgreeWithALogSpaceRecursion(double barred)
    {
        const int Sites = 9000;
        var random = new Random(3);
        double[] pairs =
        [
            .. Enumerable.Range(0, 9 * (Sites - 1)).Select(cell => cell / 3 % 3 == cell / 9 % 3 ? barred : -3 * random.NextDouble()),
        ];
        Problem problem = RandomProblem.Draw(random, 3, Sites, Temper.Ordinary) with
        {
            Initial = [1, 1, 1],
            LogSteps = (site, from, to) => pairs[9 * site + 3 * from + to],
        };
        Agreement.Posterior(
            new LogSpace(problem).Marginals,
            Uneven.Marginals(Levels.FromLogPotentials(problem.LogLikelihoods, pairs)),
            3,
            Sites
        );
    }

    [Fact]
    public void ABadNumberDeepInSuppliedLogarithmsIsNamedAndAMissingRowIsNot()
    {
        Problem problem = RandomProblem.Draw(new(1), 3, 3000, Temper.Ordinary);
        var model = Levels.Chain(problem.Initial, problem.Transitions);
        double[] logs = [.. problem.LogLikelihoods];
        problem.LogLikelihoods.AsSpan(3 * 1700, 3).Clear();
        logs.AsSpan(3 * 1700, 3).Fill(double.NaN);
        Close.Log(new LogSpace(problem).LogLikelihood, model.LogLikelihood(logs));
        logs[3 * 2100 + 1] = double.NaN;
        ContractTests.Fails(() => new UnitLoss().Decode(model, logs), "Middle at site 2100");
    }

    [Theory]
    [InlineData(1e-13)]
    [InlineData(0.7)]
    [InlineData(30)]
    public void DistancesAndALossThatReadsFewPairsAgreeWithALogSpaceRecursion(double unit)
    {
        var random = new Random(5);
        double[] positions = [.. Enumerable.Range(0, 1300).Select(site => unit * (site + random.NextDouble()))];
        Problem problem = RandomProblem.Draw(random, 3, 1300, Temper.Ordinary) with
        {
            Transitions = Matrix,
            Distances = [.. positions.Zip(positions.Skip(1), (a, b) => b - a)],
        };
        var (model, truth) = (Levels.Chain(problem.Initial, Matrix).WithDistanceScale(1), new LogSpace(problem));
        var observations = new Observations(problem.LogLikelihoods) { Positions = positions };
        var costs = new PlainLoss(
            3,
            (truth, called) => truth == called ? 0 : 1,
            (a, b, j, k) =>
                (a, b, j, k) switch
                {
                    (1, 1, 0, 2) => 6,
                    (0, 2, _, _) when j == k => 10,
                    _ => (a == b) == (j == k) ? 0 : 1,
                },
            (_, _) => true
        );
        Agreement.Posterior(truth.Marginals, Uneven.Marginals(model.Posterior(observations)), 3, 1300, step: 3);
        Close.Relative(truth.LeastExpectedLoss(costs, new()), new FewPairsLoss().Decode(model, observations).ExpectedLoss);
    }

    /// <summary>
    /// Given the data the states are a Markov chain, so a steady window is a product of pair probabilities over site probabilities.
    /// </summary>
    [Theory]
    [InlineData(2)]
    [InlineData(140)]
    public void AToleranceIsExactAcrossThePiecesOfALongSequence(int tolerance)
    {
        const int Sites = 1500;
        Problem problem = RandomProblem.Draw(new(6), 3, Sites, Temper.LongMemory);
        Marginals truth = new LogSpace(problem).Marginals;
        double expected = 0;
        for (int site = 0; site < Sites - 1; site++)
        {
            int left = Math.Max(0, site - tolerance);
            var window = Enumerable.Range(left, Math.Min(Sites - 1, site + 1 + tolerance) - left);
            expected +=
                (site + 1)
                * Enumerable
                    .Range(0, 3)
                    .Sum(k => window.Aggregate(truth.Site(left, k), (product, at) => product * truth.Pair(at, k, k) / truth.Site(at, k)));
        }

        var parts = new UnitLoss { Tolerance = tolerance, NearMissCost = 0 }.ExpectedLoss(
            Levels.Chain(problem.Initial, problem.Transitions).Posterior(problem.LogLikelihoods),
            [.. Enumerable.Range(0, Sites).Select(site => (Level)(site % 2))],
            new() { BoundaryWeights = Enumerable.Range(1, Sites - 1).Select(weight => (double)weight).ToArray() }
        );
        Close.Relative(expected, parts.FalseTransitions);
    }

    [SweepTheory]
    [InlineData(2, Temper.Ordinary)]
    [InlineData(3, Temper.LongMemory)]
    [InlineData(3, Temper.Extreme)]
    [InlineData(4, Temper.Ordinary)]
    [InlineData(5, Temper.Sticky)]
    [InlineData(9, Temper.Sticky)]
    public void EachCallOfALongStreamFollowsItsRule(int states, Temper temper)
    {
        const int Lag = 52;
        var (loss, costs, subject) = RandomLosses.Get(RandomLosses.FirstWith(states));
        Problem problem = RandomProblem.Draw(new(states), states, states > 5 ? 110 : 400, temper, loss.Allows);
        var rule = new LiveRule(costs, new([.. Enumerable.Repeat(1, states)]), problem, new());
        Assert.InRange(rule.Check(subject.Stream(problem, new(), Lag, stride: 1), Lag, stride: 1), 0.3, 1);
    }

    [MarkovLoss<Levels>, FalseHoldCost(10, From = Level.Low, To = Level.High)]
    [PairCost(6, TruthFrom = Level.Middle, TruthTo = Level.Middle, CalledFrom = Level.Low, CalledTo = Level.High)]
    private sealed partial class FewPairsLoss;
}
