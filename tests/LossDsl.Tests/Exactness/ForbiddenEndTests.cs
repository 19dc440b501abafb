using LossDsl.Tests.Oracles;
using LossDsl.Tests.Runtime;

namespace LossDsl.Tests.Exactness;

/// <summary>A forbidden end is a fact about the truth, so all but a filter take it in.</summary>
[Trait("Width", "Every")]
public partial class ForbiddenEndTests
{
    private static readonly Grammar Ends = new([1, 1, 1], NoStart: 2, NoEnd: 1);
    private static readonly double[,] Step =
    {
        { 0.9, 0.1 },
        { 0, 1 },
    };

    private static readonly Hmm<Jobs, Job> Model = Jobs.Hmm([1, 0], Step, Emissions.Gaussian([0, 1], 1));

    private enum Job
    {
        Open,
        Done,
    }

    [Fact]
    public void TheBoundaryMovesAndDecodePaysLessThanViterbi()
    {
        double[] y = [-0.3, -0.3, -0.3, -0.3, -0.3, -0.3, 0.6, 0.5, 0.5, 0.5];
        Assert.Equal([6, 4], new JobLoss().Decode(Model, y).Segments.Select(segment => segment.Length));
        Assert.Equal(0, Model.Posterior(y).Probability(9, Job.Open));

        var (random, decoded, viterbi) = (new Random(1), 0.0, 0.0);
        for (int trial = 0; trial < 5000; trial++)
        {
            var run = Model.Simulate(10, random);
            decoded += new JobLoss().RealizedLoss(run.States, new JobLoss().Decode(Model, run.Values).States).Total;
            viterbi += new JobLoss().RealizedLoss(run.States, Model.Viterbi(run.Values).States).Total;
        }

        // What 0.2.0 pays on the truths that end well, with a model that is told so through its likelihoods.
        Assert.Equal((12_289, 12_511), (decoded, viterbi));
    }

    [Fact]
    public void LogPotentialsAreConditionedAndRankTheirPaths()
    {
        var random = new Random(2);
        foreach (int matrices in (int[])[1, 4])
        {
            double[] sites = [.. Enumerable.Range(0, 15).Select(_ => -4 * random.NextDouble())],
                pairs = [.. Enumerable.Range(0, 9 * matrices).Select(_ => 2 * random.NextDouble())];
            double Score(int[] path) =>
                !Ends.Admits(path) || path.Zip(path[1..]).Contains((2, 0))
                    ? double.NegativeInfinity
                    : path.Select((k, i) => sites[3 * i + k] + (i == 0 ? 0 : pairs[(i - 1) % matrices * 9 + 3 * path[i - 1] + k])).Sum();
            var (truth, posterior) = (new Enumeration(3, 5, Score), Fenced.FromLogPotentials(sites, pairs));
            double[] logs =
            [
                .. Enumeration.Paths(3, 5).Select(path => Score(path) - truth.LogLikelihood).Where(double.IsFinite).OrderDescending(),
            ];
            var ranked = posterior.BestPaths(1000);

            Agreement.Posterior(truth.Marginals, Subject<Fenced, Level, FencedLoss>.MarginalsOf(posterior), 3, 5);
            Assert.Equal(logs.Length, ranked.Length);
            foreach (var (log, path) in logs.Zip(ranked))
            {
                Close.Log(log, path.Score);
                Close.Log(log, posterior.LogProbability(path.States));
                Close.Log(log, Score(Uneven.Positions(path.States)) - truth.LogLikelihood);
            }

            Assert.Equal(double.NegativeInfinity, posterior.LogProbability([.. Enumerable.Repeat(Level.Middle, 5)]));
        }

        Assert.Throws<NotSupportedException>(() => Levels.FromMarginals([1, 0, 0], []).BestPaths(1));
        Assert.Throws<NotSupportedException>(() => Levels.FromMarginals([1, 0, 0], []).LogProbability([Level.Low]));
    }

    [Fact]
    public void TheLikelihoodAndAFitAreConditionedButAFilterIsNot()
    {
        Problem problem = RandomProblem.Draw(new(3), 3, 6, Temper.Ordinary, (j, k) => (j, k) != (2, 0)) with { Initial = [0.3, 0.7, 0] };
        var (truth, model) = (new Enumeration(Ends.Told(problem)), Fenced.Chain(problem.Initial, problem.Transitions));
        var fitted = model
            .Fit(
                problem.LogLikelihoods,
                new()
                {
                    MaxIterations = 1,
                    Pseudocount = 0,
                    Parts = ModelParts.Transitions,
                }
            )
            .Model;
        double Expected(Func<int, int, bool> counts) =>
            truth.Expect(path => path.Zip(path[1..]).Count(pair => counts(pair.First, pair.Second)));

        Close.Log(truth.LogLikelihood, model.LogLikelihood(problem.LogLikelihoods));
        Close.Relative(Expected((j, k) => (j, k) == (1, 0)) / Expected((j, _) => j == 1), fitted.Transition(Level.Middle, Level.Low));
        Assert.All(new LogSpace(problem).Filtered.Zip(model.Filter(problem.LogLikelihoods)), both =>
            Close.Relative(both.First, both.Second)
        );
        Assert.DoesNotContain(
            Level.Middle,
            Enumerable.Range(0, 50).Select(seed => model.Posterior(problem.LogLikelihoods).SamplePath(new(seed))[^1])
        );
    }

    [Fact]
    public void ASegmentModelIsConditioned()
    {
        Problem problem = RandomProblem.Draw(new(4), 3, 9, Temper.Ordinary, (j, k) => j != k && (j, k) != (2, 0));
        var (durations, supplied) = (Durations.Poisson([2, 3, 2], 5), Levels.Chain(Levels.Uniform(), Levels.Sticky(0.9)).Emission);
        var told = Levels.SemiMarkov([0.3, 0.7, 0], problem.Transitions, supplied, durations).Posterior(Ends.Told(problem).LogLikelihoods);
        var fenced = Fenced.SemiMarkov([0.3, 0.7, 0], problem.Transitions, supplied, durations).Posterior(problem.LogLikelihoods);
        Agreement.Posterior(Uneven.Marginals(told), Subject<Fenced, Level, FencedLoss>.MarginalsOf(fenced), 3, 9);
    }

    /// <summary>
    /// So rare a change is as likely at one boundary as at another, or at one end of a segment of two sites as at another.
    /// </summary>
    [Fact]
    public void ASimulationEndsWellHoweverRarelyItsChainDoes()
    {
        double[,] rare =
        {
            { 1 - 1e-9, 1e-9 },
            { 0, 1 },
        };
        var (random, emission) = (new Random(5), Emissions.Gaussian([0, 1], 1));
        var chain = Jobs.Hmm([1, 0], rare, emission);
        var segments = Jobs.SemiMarkov(
            [1, 0],
            rare,
            emission,
            Durations.Tabulated(
                new double[,]
                {
                    { 0, 1 },
                    { 0, 1 },
                }
            )
        );
        void AreEven(Func<Simulation<Job>> simulate, params int[] places)
        {
            var counts = Enumerable.Range(0, 1200).CountBy(_ => simulate().States.Count(state => state == Job.Open)).ToDictionary();
            Assert.Equal(places, counts.Keys.Order());
            Assert.All(counts.Values, count => Assert.InRange(count, 330, 470));
        }

        AreEven(() => chain.Simulate(4, random), 1, 2, 3);
        AreEven(() => segments.Simulate(7, random), 2, 4, 6);
        ContractTests.Fails(() => chain.Simulate(1, random), "sites is 1", "ForbidEnd");
        ContractTests.Fails(() => segments.Simulate(2, random), "sites is 2", "ForbidEnd");
        ContractTests.Fails<ImpossibleDataException>(() => chain.Posterior([0.0]), "site 0", "ForbidEnd");
    }

    [Fact]
    public void AStreamTakesNoSiteForItsEndUntilItIsFlushed()
    {
        var (stream, calls) = (new JobLoss().Stream(Model, lag: 2), new Job[12]);
        int written = stream.Push([.. Enumerable.Repeat(-2.0, 12)], calls);
        stream.Flush(calls.AsSpan(written));
        Assert.Equal([.. Enumerable.Repeat(Job.Open, 11), Job.Done], calls);

        stream = new JobLoss().Stream(Model, lag: 0);
        stream.Push([-2.0, -2, -2], calls);
        ContractTests.Fails(() => stream.Flush(calls), "site 2", "ForbidEnd", "lag of 0");
    }

    /// <summary>The classifier knows nothing, and only each sequence's last site is Done.</summary>
    [Fact]
    public void ACalibrationKnowsWhereSequencesEnd()
    {
        var random = new Random(6);
        int[] lengths = [.. Enumerable.Range(0, 60).Select(_ => random.Next(2, 12))];
        Job[] labels = [.. lengths.SelectMany(length => Enumerable.Repeat(Job.Open, length - 1).Append(Job.Done))];
        double[] scores = [.. labels.Select(_ => 0.4 + 0.2 * random.NextDouble()).SelectMany(open => (double[])[open, 1 - open])];
        Assert.Equal(0, new JobLoss().Calibrate(new Observations(scores) { Lengths = lengths }, labels).HeldOutLoss?.Calibrated);
    }

    [StateSpace<Job>, Forbid(From = Job.Done), ForbidEnd(Job.Open)]
    private sealed partial class Jobs;

    [MarkovLoss<Jobs>]
    private sealed partial class JobLoss;
}
