using LossDsl.Tests.Oracles;

namespace LossDsl.Tests.Runtime;

public class LongExplorationTests
{
    private static readonly Hmm<Levels, Level> Model = Levels.Hmm(
        Levels.Uniform(),
        Levels.Sticky(0.985),
        Emissions.Gaussian([-1, 0, 1], 0.6)
    );
    private static readonly double[] Values = Model.Simulate(6000, new(1)).Values;
    private static readonly Posterior<Levels, Level> Posterior = Model.Posterior(new(Values) { Lengths = [4000, 1, 1999] });

    [Fact]
    public void PinsThatCannotBeKeptAreToldApartFromABudgetThatIsTooSmall()
    {
        var model = CopyNumber.Hmm(CopyNumber.Uniform(), CopyNumber.Sticky(0.9), Emissions.Gaussian([-4, -1, 0, 1], 1));
        var posterior = model.Posterior(Values);
        var loss = new ScreeningLoss();
        static DecodeOptions<Copy> Pinning(int gain) =>
            new()
            {
                Pins = new Dictionary<int, Copy> { [3000] = Copy.Deleted, [gain] = Copy.Gain },
            };

        Action[] forbidden =
        [
            () => loss.Decode(model, Values, Pinning(3001)),
            () => loss.Decode(posterior, Pinning(3001) with { MaxSegments = 9 }),
            () => loss.Explore(posterior, 1, 10, options: Pinning(3001)),
        ];
        Assert.All(forbidden, call => Assert.Contains("reach site 3001", Assert.Throws<ArgumentException>(call).Message));
        Assert.Contains(
            "MaxSegments of 2",
            Assert.Throws<ArgumentException>(() => loss.Decode(posterior, Pinning(3002) with { MaxSegments = 2 })).Message
        );
        Assert.Equal(3, loss.Decode(posterior, Pinning(3002) with { MaxSegments = 3 }).Segments.Length);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(3)]
    public void DecodingAtRandomWeightsGivesWhatThePathPredicts(int tolerance)
    {
        var path = new UnevenLoss { Tolerance = tolerance }.Explore(Posterior, 0, 1e4);
        var random = new Random(2);
        Assert.True(path.IsComplete && path.Steps.Length > 50);
        for (int trial = 0; trial < 60; trial++)
        {
            double weight = Math.Pow(10, 6 * random.NextDouble() - 2);
            Report<Level> direct = new UnevenLoss { Tolerance = tolerance, TransitionWeight = weight }.Decode(Posterior),
                predicted = path.ReportAt(weight);
            Close.Relative(direct.ExpectedLoss, predicted.ExpectedLoss);
            Assert.Equal<Level>(direct.States, predicted.States);
        }
    }

    [Fact]
    public void ABreakpointsWeightIsTheLargestAtWhichItIsReported()
    {
        var path = new UnitLoss().Explore(Posterior, 0.5, 300);
        var largest = new Dictionary<int, double>();
        foreach (SegmentationStep step in path.Steps)
        {
            foreach (
                Segment<Level> segment in new UnitLoss { TransitionWeight = (step.From + step.To) / 2 }
                    .Decode(Posterior)
                    .Segments.Where(segment => segment.Start is not (0 or 4000 or 4001))
            )
            {
                largest[segment.Start] = step.To;
            }
        }

        Assert.Equal(
            largest.OrderByDescending(pair => pair.Value).ThenBy(pair => pair.Key).Select(pair => (pair.Key, pair.Value)),
            path.Breakpoints.Select(found => (found.Site, found.Weight))
        );
    }

    [Theory]
    [InlineData(0, 6000)]
    [InlineData(3999, 3)]
    [InlineData(4000, 2)]
    [InlineData(6000, 0)]
    public void ProbabilitiesCopyAcrossSequences(int start, int sites)
    {
        var copied = new double[3 * sites];
        Posterior.CopyProbabilities(start, copied);
        Assert.All(copied, (probability, i) => Close.Relative(Posterior.Probability(start + i / 3, (Level)(i % 3)), probability));
    }

    [Fact]
    public void ACapKeepsAnEvenSubsetAndSaysSo()
    {
        var all = new UnitLoss().Explore(Posterior, 1, 1e4);
        var some = new UnitLoss().Explore(Posterior, 1, 1e4, maxSteps: 12);
        Assert.Equal((12, false), (some.Steps.Length, some.IsComplete));
        Assert.Subset(all.Steps.Select(step => step.Slope).ToHashSet(), some.Steps.Select(step => step.Slope).ToHashSet());
        Assert.All(some.Steps.Zip(some.Steps.Skip(1)), pair =>
            Assert.InRange(pair.First.SegmentCount - pair.Second.SegmentCount, -1, all.Steps[0].SegmentCount / 4)
        );
        Assert.True(new UnitLoss().Explore(Posterior, 1, 1e4, maxSteps: all.Steps.Length).IsComplete);
    }

    [Theory]
    [InlineData(3)]
    [InlineData(4)]
    [InlineData(37)]
    public void ABudgetAgreesWithAPlainRecursionOverSegmentCounts(int budget)
    {
        // By segments so far and state; unit costs.
        double[][] best =
        [
            .. Enumerable.Range(0, budget + 1).Select(count => Enumerable.Repeat(count == 0 ? 0 : double.PositiveInfinity, 3).ToArray()),
        ];
        for (int site = 0; site < Values.Length; site++)
        {
            bool starts = site is 0 or 4000 or 4001;
            double change = starts ? 0 : Posterior.ChangeProbability(site - 1);
            best =
            [
                .. best.Select(
                    (row, count) =>
                        row.Select(
                                (held, k) =>
                                    count == 0
                                        ? double.PositiveInfinity
                                        : 1
                                            - Posterior.Probability(site, (Level)k)
                                            + (
                                                starts
                                                    ? best[count - 1].Min()
                                                    : Math.Min(held + change, best[count - 1].Where((_, j) => j != k).Min() + 1 - change)
                                            )
                            )
                            .ToArray()
                ),
            ];
        }

        Report<Level> report = new UnitLoss().Decode(Posterior, new() { MaxSegments = budget });
        Close.Relative(best.Min(row => row.Min()), report.ExpectedLoss);
        Close.Relative(new UnitLoss().ExpectedLoss(Posterior, report.States).Total, report.ExpectedLoss);
        Assert.InRange(report.Segments.Length, 3, budget);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(17)]
    [InlineData(int.MaxValue)]
    public void AToleranceAgreesWithEachWindowMultipliedOut(int tolerance)
    {
        Problem problem = RandomProblem.Draw(new(3), 3, 150, Temper.Sticky);
        Marginals truth = new LogSpace(problem).Marginals;
        double expected = Enumerable
            .Range(0, 149)
            .Sum(site =>
            {
                int left = Math.Max(0, site - tolerance),
                    right = (int)Math.Min(149, site + 1L + tolerance);
                double steady = Enumerable
                    .Range(0, 3)
                    .Sum(k =>
                        Enumerable
                            .Range(left, right - left)
                            .Aggregate(truth.Site(left, k), (p, at) => p * truth.Pair(at, k, k) / truth.Site(at, k))
                    );
                return 9 * steady + 0.1 * (1 - truth.Change(site) - steady);
            });

        Level[] restless = [.. Enumerable.Range(0, 150).Select(site => (Level)(site % 2))];
        double[] logs = [.. problem.LogLikelihoods.Select((log, i) => log + (i < 3 ? Math.Log(problem.Initial[i]) : 0))];
        Posterior<Levels, Level>[] sources =
        [
            Levels.Chain(problem.Initial, problem.Transitions).Posterior(problem.LogLikelihoods),
            Levels.FromLogPotentials(logs, [.. problem.Transitions.Cast<double>().Select(p => Math.Log(p))]),
        ];
        Assert.All(sources, posterior => Close.Relative(
                expected,
                new UnitLoss { Tolerance = tolerance, TransitionWeight = 9 }
                    .ExpectedLoss(posterior, restless)
                    .FalseTransitions
            ));
    }

    [Fact]
    public void AToleranceKeepsASureChangeWhosePositionIsUnsure()
    {
        double[] y = [.. Enumerable.Repeat(-1.0, 40), double.NaN, double.NaN, double.NaN, .. Enumerable.Repeat(1.0, 40)];
        var sharp = Levels.Hmm(Levels.Uniform(), Levels.Sticky(0.999), Emissions.Gaussian([-1, 0, 1], 0.2));
        Assert.Single(
            new UnitLoss { TransitionWeight = 1000 }
                .Decode(sharp, y)
                .Segments
        );
        Assert.Equal(
            2,
            new UnitLoss { TransitionWeight = 1000, Tolerance = 2 }
                .Decode(sharp, y)
                .Segments.Length
        );
    }

    [Fact]
    public void AStreamWithALagAsLongAsTheSequenceEqualsTheBatchAnswer()
    {
        var model = Model.WithDistanceScale(2);
        double[] positions = [.. Values.Select((value, site) => site + Math.Abs(value) % 1)],
            weights = [.. Values.Select((_, site) => site % 3 / 2.0)];
        var observations = new Observations(Values) { Positions = positions, Weights = weights };
        var (stream, calls) = (new UnevenLoss().Stream(model, lag: Values.Length), new Level[Values.Length]);
        for (int sequence = 0; sequence < 2; sequence++)
        {
            Assert.Equal((0, Values.Length), (stream.Push(observations, calls), stream.Flush(calls)));
            Assert.Equal(new UnevenLoss().Decode(model, observations).States, calls);
        }
    }

    [Fact]
    public void AStreamAllocatesNothingAndGoesOnAfterAnImpossibleSite()
    {
        var (stream, calls) = (new UnevenLoss().Stream(Model, lag: 20), new Level[Values.Length]);
        stream.Push(Values, calls);
        long before = GC.GetAllocatedBytesForCurrentThread();
        for (int site = 0; site < Values.Length; site++)
            stream.Push(Values.AsSpan(site, 1), calls);

        Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
        Assert.Equal(12_001, Assert.Throws<ImpossibleDataException>(() => stream.Push([0, double.PositiveInfinity, 0], calls)).Site);
        Assert.Equal((1, 11_982), (stream.Push([0], calls), stream.Called));
    }

    [Fact]
    public void WhatCannotBeDoneIsRefusedWithTheReason()
    {
        var tolerant = new UnitLoss { Tolerance = 1 };
        Assert.Contains(
            "site and pair marginals only",
            Assert.Throws<NotSupportedException>(() => tolerant.Decode(Levels.FromMarginals([1, 0, 0], []))).Message
        );
        Assert.Throws<NotSupportedException>(() => tolerant.Stream(Model, 5));
        ContractTests.Fails(() => new UnitLoss().Decode(Posterior, new() { MaxSegments = 2 }), "MaxSegments is 2", "3 sequences");
        ContractTests.Fails(() => new UnitLoss().Decode(Posterior, new() { SiteWeights = new double[5] }), "SiteWeights", "6000");
        ContractTests.Fails(
            () => new UnitLoss().Decode(Posterior, new() { Pins = new Dictionary<int, Level> { [6000] = Level.Low } }),
            "Pins",
            "6000"
        );
        ContractTests.Fails(() => new UnitLoss().Stream(Model, 0).Push([1, 2], new Level[1]), "room for 1");

        var restless = Levels.Hmm(Levels.Uniform(), Levels.Sticky(0.3), Model.Emission);
        ContractTests.Fails(
            () => new UnitLoss().Decode(restless, restless.Simulate(200_000, new(1)).Values, new() { MaxSegments = 50_000 }),
            "MaxSegments of 50000",
            "limits"
        );
    }
}
