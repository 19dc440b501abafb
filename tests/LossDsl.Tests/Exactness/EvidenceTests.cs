using LossDsl.Tests.Oracles;
using LossDsl.Tests.Runtime;

namespace LossDsl.Tests.Exactness;

[Trait("Width", "Every")]
public class EvidenceTests
{
    private static readonly Level[][] Sets =
    [
        [Level.Low],
        [Level.High],
        [Level.High, Level.Middle],
    ];

    public enum Source
    {
        Chain,
        Distances,
        Potentials,
    }

    public static TheoryData<Source, Temper> Cases =>
        new()
        {
            { Source.Chain, Temper.Ordinary },
            { Source.Chain, Temper.LongMemory },
            { Source.Chain, Temper.Extreme },
            { Source.Distances, Temper.Sticky },
            { Source.Distances, Temper.Extreme },
            { Source.Potentials, Temper.Ordinary },
            { Source.Potentials, Temper.Extreme },
        };

    [Theory]
    [MemberData(nameof(Cases))]
    public void EveryRangeAndBoundaryOfAShortSequenceAgreesWithEnumeration(Source source, Temper temper)
    {
        var random = new Random(3);
        foreach (int[] lengths in (int[][])[[1], [5], [5], [2, 0, 1, 2]])
        {
            var (posterior, truth) = Draw(random, source, temper, lengths);
            for (int start = 0; start <= posterior.Length; start++)
            {
                for (int end = start; end <= posterior.Length; end++)
                {
                    Assert.All(Sets, set => CheckRange(posterior, truth, start, end, set));
                    if (lengths.Length == 1 && end - start > 1)
                        CheckBoundary(posterior, truth, new(start, 1, Level.High, 0), new(start + 1, end - start - 1, (Level)(end % 2), 0));
                }
            }

            int[] starts = [.. lengths.Select((_, i) => lengths.Take(i).Sum())];
            double segments = Enumerable
                .Range(0, posterior.Length)
                .Sum(i => Math.Exp(truth.Logs((site, j, k) => site == i && (j != k || starts.Contains(i)) ? 1 : 0)[1]));
            Close.Relative(segments, posterior.ExpectedSegmentCount());
        }
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void ALongSequenceAgreesWithAPlainRecursionAroundItsChunks(Source source, Temper temper)
    {
        var (posterior, truth) = Draw(new(5), source, temper, [4100, 1, 40]);
        (int Start, int End)[] ranges = [(2040, 2048), (2047, 2049), (2048, 2060), (1990, 2110), (4090, 4110), (0, 4141)];
        foreach (var (i, (start, end)) in ranges.Index())
            CheckRange(posterior, truth, start, end, Sets[i % Sets.Length]);

        Segment<Level>[] segments = [.. new UnevenLoss().Decode(posterior).Segments.Where(segment => segment.End <= 4100)];
        if (segments.Length > 1)
        {
            int next = Math.Max(1, Array.FindIndex(segments, segment => segment.End > 2048));
            CheckBoundary(posterior, truth, segments[next - 1], segments[next]);
        }

        CheckBoundary(posterior, truth, new(2030, 18, Level.Low, 0), new(2048, 12, Level.Middle, 0));
    }

    [Fact]
    public void TheExpectedSegmentsOfALongSequenceAreOneAndTheChanges()
    {
        Problem problem = RandomProblem.Draw(new(2), 3, 2305, Temper.Ordinary);
        Marginals truth = new LogSpace(problem).Marginals;
        Close.Relative(
            1 + Enumerable.Range(0, 2304).Sum(site => truth.Change(site)),
            Levels.Chain(problem.Initial, problem.Transitions).Posterior(problem.LogLikelihoods).ExpectedSegmentCount()
        );
    }

    [Fact]
    public void ARareStateKeepsItsRelativeAccuracy()
    {
        var posterior = Sides.FromLogPotentials([.. Enumerable.Range(0, 6000).Select(i => i % 2 * -300.0)], [0, 0, 0, 0]);
        Close.Relative(3000 * Math.Exp(-300), posterior.ProbabilityAnywhere(.., Side.B), floor: 0);
        Close.Relative(Math.Exp(-600), posterior.ProbabilityThroughout(^2.., Side.B), floor: 0);
        Assert.Equal((1, 0), (posterior.ProbabilityThroughout(.., Side.A), posterior.ProbabilityThroughout(.., Side.B)));
    }

    /// <summary>Of the equally probable paths, t (n - t) change from A to B only at t: B* A+ before it, and B+ A* after.</summary>
    [Fact]
    public void ABoundaryIsPlacedEvenIfItsConditionIsBelowTheLeastDouble()
    {
        const int Sites = 2000;
        var posterior = Sides.FromLogPotentials(new double[2 * Sites], [0, 0, 0, 0]);
        double Share(int first, int last) =>
            Enumerable.Range(first, last - first + 1).Sum(t => 6.0 * t * (Sites - t)) / (Math.Pow(Sites, 3) - Sites);

        BoundaryInterval found = posterior.LocateBoundary(new(0, 5, Side.A, 0), new(5, Sites - 5, Side.B, 0), coverage: 0.5);
        int earliest = Enumerable.Range(1, Sites).First(t => Share(1, t) > 0.25);
        Assert.Equal((earliest, Sites - earliest, 0), (found.Earliest, found.Latest, found.ConditionProbability));
        Close.Relative(Share(earliest, Sites - earliest), found.Coverage);
    }

    [Fact]
    public void MarginalsAloneAnswerForOnePairAndNoMore()
    {
        var posterior = Sides.FromMarginals([0.9, 0.1, 0.6, 0.4, 0.6, 0.4, 0.5, 0.5], [0.6, 0.3, 0, 0.1, 0.6, 0, 0, 0.4], lengths: [3, 1]);
        Close.Relative(0.6, posterior.ProbabilityThroughout(new Segment<Side>(0, 2, Side.A, 0)));
        Close.Relative(0.4, posterior.ProbabilityAnywhere(new Segment<Side>(0, 2, Side.B, 0)));
        Close.Relative(2.3, posterior.ExpectedSegmentCount());
        Close.Relative(0.3, posterior.LocateBoundary(new(0, 1, Side.A, 0), new(1, 1, Side.B, 0)).ConditionProbability);
        Assert.Throws<NotSupportedException>(() => posterior.ProbabilityThroughout(..3, Side.A));
        Assert.Throws<NotSupportedException>(() => posterior.ProbabilityAnywhere(2..4, Side.A));
        Assert.Throws<NotSupportedException>(() => posterior.LocateBoundary(new(0, 1, Side.A, 0), new(1, 2, Side.B, 0)));
    }

    [Fact]
    public void ABadQuestionIsRefusedWithItsCause()
    {
        var posterior = Sides.FromLogPotentials(new double[12], [0, 0, 0, 0], lengths: [4, 2]);
        Segment<Side> first = new(0, 2, Side.A, 0),
            second = new(2, 2, Side.B, 0);
        ContractTests.Fails(() => posterior.ProbabilityAnywhere(2..7, Side.A), "2..7", "0..6");
        ContractTests.Fails(() => posterior.ProbabilityAnywhere(^7.., Side.A), "^7");
        ContractTests.Fails(() => posterior.ProbabilityThroughout(3..2, Side.A), "3..2", "forwards");
        ContractTests.Fails(() => posterior.ProbabilityThroughout(..), "at least one state");
        ContractTests.Fails(() => posterior.ProbabilityThroughout(.., (Side)7), "7 is not a state");
        ContractTests.Fails(() => posterior.ProbabilityThroughout(second with { Length = int.MaxValue }), "segment", "from site 2");
        ContractTests.Fails(() => posterior.LocateBoundary(first with { Length = 0 }, second), "before has 0 sites");
        ContractTests.Fails(() => posterior.LocateBoundary(second, first), "starts at site 0");
        ContractTests.Fails(() => posterior.LocateBoundary(first, second with { State = Side.A }), "both are A");
        ContractTests.Fails(() => posterior.LocateBoundary(second, first with { Start = 4 }), "not in one sequence");
        ContractTests.Fails(() => posterior.LocateBoundary(first, second, coverage: 95), "coverage is 95");
        Assert.Equal(0, Sides.FromLogPotentials([], [0, 0, 0, 0]).ExpectedSegmentCount());
    }

    private static void CheckRange(Posterior<Levels, Level> posterior, MarkCount truth, int start, int end, Level[] set)
    {
        double[] Sites(bool areIn) =>
            [.. truth.Logs((site, _, k) => start <= site && site < end && set.Contains((Level)k) == areIn ? 1 : 0).Select(Math.Exp)];
        Close.Relative(Sites(areIn: false)[0], posterior.ProbabilityThroughout(start..end, set), $"throughout {start}..{end}");
        Close.Relative(Sites(areIn: true)[1..].Sum(), posterior.ProbabilityAnywhere(start..end, set), $"anywhere in {start}..{end}");
    }

    private static void CheckBoundary(Posterior<Levels, Level> posterior, MarkCount truth, Segment<Level> before, Segment<Level> after)
    {
        // A change at a place that is not wanted counts twice.
        double LogOnlyChange(Func<int, bool> isWanted) =>
            truth.Logs((site, j, k) =>
                site <= before.Start || site >= after.End || ((Level)j, (Level)k) != (before.State, after.State) ? 0
                : isWanted(site) ? 1
                : 2
            )[1];

        double condition = LogOnlyChange(_ => true);
        double Given(Func<int, bool> isWanted) => Math.Exp(LogOnlyChange(isWanted) - condition);

        BoundaryInterval found = posterior.LocateBoundary(before, after, coverage: 0.8);
        Close.Relative(Math.Exp(condition), found.ConditionProbability, "condition");
        if (found.ConditionProbability > 1e-170)
        {
            Close.Relative(Given(site => found.Earliest <= site && site <= found.Latest), found.Coverage, "coverage");
            Assert.InRange(0.1, Given(site => site < found.Earliest), Given(site => site <= found.Earliest));
            Assert.InRange(0.1, Given(site => site > found.Latest), Given(site => site >= found.Latest));
        }
        else if (double.IsNegativeInfinity(condition) && posterior.ProbabilityAnywhere(before.Start..after.End, after.State) == 0)
        {
            Assert.Equal(new(before.Start + 1, after.End - 1, 1, 0), found);
        }
    }

    private static (Posterior<Levels, Level> Posterior, MarkCount Truth) Draw(Random random, Source source, Temper temper, int[] lengths)
    {
        int sites = lengths.Sum();
        HashSet<int> starts = [.. lengths.Select((_, i) => lengths.Take(i).Sum())];
        Problem problem = RandomProblem.Draw(random, 3, sites, temper);
        double[] positions = [.. Enumerable.Range(0, sites).Select(site => site + random.Next(4) / 4.0)],
            noise = [.. Enumerable.Range(0, 9 * sites).Select(_ => source == Source.Potentials ? random.NextDouble() : 0)];
        problem = problem with
        {
            Initial = [0.2, 0.5, 0.3],
            Distances = source == Source.Distances ? [.. positions.Skip(1).Zip(positions, (to, from) => (to - from) / 2)] : null,
        };
        double Site(int site, int k) => problem.LogLikelihoods[3 * site + k] + (starts.Contains(site) ? Math.Log(problem.Initial[k]) : 0);
        double Pair(int site, int j, int k) =>
            starts.Contains(site) ? 0 : problem.LogTransition(site - 1, j, k) + noise[9 * site + 3 * j + k];

        double[] pairs = [.. noise.Select((_, i) => Pair(i / 9, i / 3 % 3, i % 3))];
        var truth = new MarkCount(3, sites, (site, j, k) => Site(site, k) + pairs[9 * site + 3 * j + k]);
        if (source == Source.Potentials)
        {
            double[] scores = [.. problem.LogLikelihoods.Select((_, i) => Site(i / 3, i % 3))];
            return (Levels.FromLogPotentials(scores, [.. pairs.Where((_, i) => !starts.Contains(i / 9))], lengths), truth);
        }

        var model = Levels.Chain(problem.Initial, problem.Transitions);
        model = source == Source.Distances ? model.WithDistanceScale(2) : model;
        return (model.Posterior(new(problem.LogLikelihoods) { Lengths = lengths, Positions = positions }), truth);
    }
}
