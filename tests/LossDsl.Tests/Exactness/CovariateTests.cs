using LossDsl.Tests.Oracles;

namespace LossDsl.Tests.Exactness;

[Trait("Width", "Every")]
public partial class CovariateTests
{
    [Theory]
    [InlineData(Temper.Ordinary, 1.5)]
    [InlineData(Temper.Extreme, 1.5)]
    [InlineData(Temper.Ordinary, 900)]
    public void EveryDecoderAgreesWithEnumeration(Temper temper, double size)
    {
        var random = new Random((int)size + (int)temper);
        for (int round = 0; round < 20; round++)
        {
            int sites = 1 + round % 5;
            var drawn = CovariateCase.Draw(random, sites, temper, size);
            var (model, truth) = (drawn.Model, new Enumeration(drawn.Problem));
            var posterior = model.Posterior(drawn.Data);
            Agreement.Posterior(truth.Marginals, Uneven.Marginals(posterior), 3, sites);
            Close.Log(truth.LogLikelihood, model.LogLikelihood(drawn.Data));

            double least = truth.LeastExpectedLoss(Uneven.Costs, new(), _ => true);
            Close.Relative(least, new UnevenLoss().Decode(model, drawn.Data).ExpectedLoss);
            Close.Relative(least, new UnevenLoss().Decode(posterior).ExpectedLoss);
            Close.Relative(
                truth.LeastExpectedLoss(Uneven.Costs, new(), report => Enumeration.Segments(report) <= 2),
                new UnevenLoss().Decode(model, drawn.Data, new() { MaxSegments = 2 }).ExpectedLoss
            );

            double[] ranked =
            [
                .. Enumeration.Paths(3, sites).Select(drawn.Problem.LogJoint).Where(double.IsFinite).OrderDescending().Take(3),
            ];
            Close.Log(ranked[0], drawn.Problem.LogJoint(Uneven.Positions(model.Viterbi(drawn.Data).States)));
            Assert.All(ranked.Zip(model.BestPaths(drawn.Data, 3)), pair => Close.Log(pair.First, pair.Second.Score));
        }
    }

    [Fact]
    public void TheHybridAgreesWithEnumerationAndTheFusedLassoIgnoresCovariates()
    {
        var drawn = CovariateCase.Draw(new(4), 5, Temper.Ordinary, size: 2);
        Marginals truth = new Enumeration(drawn.Problem).Marginals;
        double Score(int[] path) =>
            0.7 * drawn.Problem.LogJoint(path) + 0.3 * path.Select((k, site) => Math.Log(truth.Site(site, k))).Sum();
        Close.Log(Enumeration.Paths(3, 5).Max(Score), drawn.Model.Hybrid(drawn.Data, 0.7).Score);
        Assert.Equal(
            Levels.Chain(drawn.Plain.Initial, drawn.Plain.Transitions).FusedLasso(drawn.Plain.LogLikelihoods, 0.5).Score,
            drawn.Model.FusedLasso(drawn.Data, 0.5).Score
        );
    }

    [Theory]
    [InlineData(Temper.Ordinary, 1.5)]
    [InlineData(Temper.LongMemory, 1.5)]
    [InlineData(Temper.Extreme, 1.5)]
    [InlineData(Temper.Ordinary, 500)]
    public void LongInputAgreesWithAPlainRecursionAndHasTheSameBitsOnAnyThreadCount(Temper temper, double size)
    {
        const int Sites = 12_000;
        var drawn = CovariateCase.Draw(new(7), Sites, temper, size);
        var (model, truth) = (drawn.Model, new LogSpace(drawn.Problem));
        Agreement.Posterior(truth.Marginals, Uneven.Marginals(model.Posterior(drawn.Data)), 3, Sites);
        Close.Log(truth.BestLogJoint(), model.Viterbi(drawn.Data).Score);
        Assert.All(truth.Filtered.Zip(model.Filter(drawn.Data)), pair => Close.Relative(pair.First, pair.Second, "filtered"));

        Report<Level> report = new UnevenLoss().Decode(model, drawn.Data);
        Close.Relative(truth.LeastExpectedLoss(Uneven.Costs, new()), report.ExpectedLoss);
        foreach (int threads in (int[])[2, 5])
        {
            Report<Level> again = new UnevenLoss().Decode(model, drawn.Data, new() { Threads = threads });
            Assert.Equal(report.ExpectedLoss, again.ExpectedLoss);
            Assert.Equal(report.States, again.States);
            Assert.Equal(model.LogLikelihood(drawn.Data), model.LogLikelihood(drawn.Data, new() { Threads = threads }));
        }
    }

    [Fact]
    public void SequencesEndToEndAreIndependent()
    {
        int[] lengths = [1, 0, 2500, 7, 1, 40];
        var drawn = CovariateCase.Draw(new(2), lengths.Sum(), Temper.Ordinary, size: 2);
        var posterior = drawn.Model.Posterior(drawn.Data with { Lengths = lengths });
        var (start, total) = (0, 0.0);
        foreach (int length in lengths.Where(length => length > 0))
        {
            Marginals alone = new LogSpace(drawn.Slice(start, length).Problem).Marginals;
            for (int site = 0; site < length; site++)
                Close.Relative(alone.Site(site, 1), posterior.Probability(start + site, Level.Middle));

            (start, total) = (start + length, total + alone.LogLikelihood);
        }

        Close.Log(total, posterior.LogLikelihood);
    }

    [Theory]
    [InlineData(1.5)]
    [InlineData(500)]
    public void AStreamFiltersExactlyAndWithALongLagCallsAsTheBatchDoes(double size)
    {
        const int Sites = 700;
        var drawn = CovariateCase.Draw(new(3), Sites, Temper.Ordinary, size);
        var (truth, stream, calls, written) = (
            new LogSpace(drawn.Problem),
            new UnevenLoss().Stream(drawn.Model, lag: 80),
            new Level[Sites],
            0
        );
        for (int site = 0; site < Sites; site += 2)
        {
            written += stream.Push(drawn.Slice(site, 2).Data, calls.AsSpan(written));
            Close.Relative(truth.Filtered[3 * (site + 1) + 2], stream.Filtered(Level.High));
        }

        stream.Flush(calls.AsSpan(written));
        Close.Relative(truth.LeastExpectedLoss(Uneven.Costs, new()), truth.ExpectedLoss(Uneven.Costs, new(), Uneven.Positions(calls)));
    }

    [Fact]
    public void ASimulationTakesEachStepAsOftenAsItsCovariatesSay()
    {
        const int Sites = 60_000;
        var drawn = CovariateCase.Draw(new(5), 2, Temper.Ordinary, size: 1.5);
        var model = drawn.ModelOf(Levels.Hmm(drawn.Plain.Initial, drawn.Plain.Transitions, Emissions.Gaussian([0, 1, 2], 1)));
        int[] path = Uneven.Positions(model.Simulate([.. Enumerable.Range(0, 2 * Sites).Select(i => drawn.Z[i % 4])], new(1)).States);
        foreach (var from in Enumerable.Range(0, Sites - 1).GroupBy(site => (Parity: site % 2, State: path[site])))
        {
            for (int to = 0; to < 3; to++)
            {
                double expected = from.Count() * Math.Exp(drawn.Problem.LogTransition(from.Key.Parity, from.Key.State, to));
                Assert.Equal(expected, from.Count(site => path[site + 1] == to), tolerance: 4 * Math.Sqrt(expected));
            }
        }
    }

    [Fact]
    public void ASpaceTooLargeToUnrollAgreesWithAPlainRecursion()
    {
        var random = new Random(8);
        Problem plain = RandomProblem.Draw(random, 18, 60, Temper.Sticky);
        double[] z = [.. Enumerable.Range(0, 60).Select(_ => 4 * random.NextDouble())];
        var model = Enumerable
            .Range(1, 17)
            .Aggregate(
                Floors.Chain(plain.Initial, plain.Transitions).WithCovariates("z"),
                (model, from) => model.WithEffect(Floors.States[from], Floors.States[0], "z", 1)
            );
        double Weight(int site, int from, int to) => plain.Transitions[from, to] * (from > 0 && to == 0 ? Math.Exp(z[site]) : 1);
        var truth = new LogSpace(
            plain with
            {
                LogSteps = (site, from, to) => Math.Log(Weight(site, from, to) / (1 - plain.Transitions[from, 0] + Weight(site, from, 0))),
            }
        );
        var data = new Observations(plain.LogLikelihoods) { Covariates = z };
        var posterior = model.Posterior(data);
        Close.Log(truth.LogLikelihood, posterior.LogLikelihood);
        Close.Relative(truth.Marginals.Change(20), posterior.ChangeProbability(20));
        Close.Log(truth.BestLogJoint(), model.Viterbi(data).Score);
    }

    [StateSpace<Floor>]
    private sealed partial class Floors;

    private enum Floor
    {
        F0,
        F1,
        F2,
        F3,
        F4,
        F5,
        F6,
        F7,
        F8,
        F9,
        F10,
        F11,
        F12,
        F13,
        F14,
        F15,
        F16,
        F17,
    }
}
