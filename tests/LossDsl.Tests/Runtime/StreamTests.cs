using System.Threading.Channels;

namespace LossDsl.Tests.Runtime;

/// <summary>A stream of a plain model does not stick, and tells of its segments as they happen.</summary>
[Trait("Width", "Every")]
public partial class StreamTests
{
    private static readonly Hmm<Sides, Side> Lamp = Sides.Hmm(Sides.Uniform(), Sides.Sticky(0.99), Emissions.Gaussian([0, 10], 1));

    [Theory]
    [InlineData(1, 0)]
    [InlineData(10, 2)]
    [InlineData(10, 4)]
    [InlineData(10, 8)]
    public void ASoftEdgeDelaysAChangeByNoMoreThanTheLag(double cost, int lag)
    {
        double[] y = [.. new double[50], 5, 5, 5, .. Enumerable.Repeat(10.0, 1000), .. new double[50]];
        Assert.InRange(Calls(new PricedBreak { Break = cost }.Stream(Lamp, lag), y).Count(Side.B), 1000 - lag, 1003);
    }

    /// <summary>Every site leans a little more or less to B, and the longest run that is allowed has 20.</summary>
    [Theory]
    [InlineData(0)]
    [InlineData(4)]
    [InlineData(16)]
    [InlineData(19)]
    public void AnUnbrokenRunIsBrokenNoMoreOftenThanItsGreatestLengthNeeds(int lag)
    {
        var (model, random) = (Sides.Hmm(Sides.Uniform(), Sides.Sticky(0.99), Emissions.Gaussian([0, 2], 1)), new Random(1));
        double[] y = [.. Enumerable.Range(0, 2100).Select(_ => 1.5 + random.NextDouble())];
        Assert.InRange(Calls(new BriefB().Stream(model, lag), y).Count(Side.A), 2100 / 21 - 1, 2100 / 21 + 1);
    }

    /// <summary>The least sticky model expects no segment to repay a change, and the noisiest is never sure of a site.</summary>
    [Theory]
    [InlineData(0.99, 1)]
    [InlineData(0.999, 3)]
    [InlineData(0.8, 1)]
    [InlineData(0.9, 4)]
    public void BehindBlurredEdgesAStreamTrailsTheBatchByAboutTheCostOfAChange(double hold, double sd)
    {
        var (model, random) = (Sides.Hmm(Sides.Uniform(), Sides.Sticky(hold), Emissions.Gaussian([0, 10], sd)), new Random(1));
        double[] y =
        [
            .. Enumerable
                .Range(0, 600)
                .Select(site => Enumerable.Range(site - 3, 7).Average(near => near / 150 % 2 * 10.0) + random.NextDouble() - 0.5),
        ];
        y = y[..590];
        for (int cost = 1; cost <= 25; cost += 3)
        {
            var loss = new PricedBreak { Break = cost };
            StatePath<Side> batch = loss.Decode(model, y).States;
            for (int lag = 0; lag <= 10; lag++)
                Assert.InRange(Calls(loss.Stream(model, lag), y).Where((call, site) => call != batch[site]).Count(), 0, 3 * (cost + 8));
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(3)]
    public void AStreamCatchesUpThroughAStateThatItMustPass(int lag)
    {
        var model = Rising.Hmm([1, 0, 0], Rising.Sticky(0.9), Emissions.Gaussian([0, 5, 10], 1));
        Level[] calls = Calls(
            new RisingLoss().Stream(model, lag),
            [.. new double[30], .. Enumerable.Repeat(2.5, 5), 5, .. Enumerable.Repeat(10.0, 200)]
        );
        Assert.Equal((6, Level.High), (calls.Count(Level.Middle), calls[120]));
    }

    [Fact]
    public void AtFlushOnlyASegmentThatHasBegunIsCutShort()
    {
        double[] y = [.. new double[20], 10, 10, 10];
        Assert.Equal(3, Calls(new LongSides().Stream(Lamp, lag: 1), y).Count(Side.B));
        Assert.Equal(5, Calls(new LongSides().Stream(Lamp, lag: 6), y).Count(Side.B));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(3)]
    [InlineData(40)]
    public void EventsAreTheSegmentsOfTheCallsWithTheProbabilitiesKnownThen(int lag)
    {
        var model = Sides.Hmm(Sides.Uniform(), Sides.Sticky(0.9), Emissions.Gaussian([0, 2], 1));
        double[] y = [.. model.Simulate(200, new(2)).Values.Select(value => (double)(float)value)];
        StreamingDecoder<Side> stream = new SideLoss().Stream(model, lag);
        Side[] calls = Calls(stream, y);
        double Known(int site) => model.Posterior(y.AsSpan(0, Math.Min(y.Length, site + lag + 1))).Probability(site, calls[site]);
        SegmentEvent<Side>[] expected =
        [
            .. model
                .Posterior(y)
                .Segments(calls)
                .SelectMany(
                    IEnumerable<SegmentEvent<Side>> (run) =>
                        [
                            new(true, run.State, run.Start, Known(run.Start)),
                            new(false, run.State, run.End, Enumerable.Range(run.Start, run.Length).Average(Known)),
                        ]
                ),
        ];
        SegmentEvent<Side>[] found = [.. y.SelectMany(value => stream.Push(value).ToArray()), .. stream.Flush()];

        Assert.Equal(expected.Select(news => news with { Probability = 0 }), found.Select(news => news with { Probability = 0 }));
        Assert.All(expected.Zip(found), both => Close.Relative(both.First.Probability, both.Second.Probability));
        Assert.Equal(found, (SegmentEvent<Side>[])[.. stream.Push(y.Select(value => (float)value).ToArray()).ToArray(), .. stream.Flush()]);
        Assert.Equal(found, stream.EventsAsync(y.Chunk(7).ToAsyncEnumerable()).ToBlockingEnumerable());
    }

    [Fact]
    public async Task EventsComeWhileTheSourceIsOpenAndCancellingLeavesTheStreamAsItIs()
    {
        var (channel, stream) = (Channel.CreateUnbounded<float>(), new SideLoss().Stream(Lamp, lag: 1));
        using var cancel = new CancellationTokenSource();
        await using var events = stream.EventsAsync(channel.Reader.ReadAllAsync(), cancel.Token).GetAsyncEnumerator();
        await channel.Writer.WriteAsync(10);
        await channel.Writer.WriteAsync(10);

        Assert.True(await events.MoveNextAsync());
        Assert.Equal("B began at site 0, probability 1.00", events.Current.ToString());
        ValueTask<bool> waiting = events.MoveNextAsync();
        await cancel.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(waiting.AsTask);
        Assert.Equal((1, 1), (stream.Called, stream.Pending));
    }

    [Fact]
    public void ABadValueNamesItsSiteFromTheStartAndLosesNothing()
    {
        var stream = new SideLoss().Stream(Sides.Hmm(Sides.Uniform(), Sides.Sticky(0.9), Emissions.Poisson([1, 30])), lag: 2);
        stream.Push(new double[20]);
        ContractTests.Fails(() => stream.Push(-1).Length, "site 20");
        ContractTests.Fails(() => stream.Push([0, 0, 2.5]).Length, "site 22");
        ContractTests.Fails(() => stream.Push(new Observations([0, 0]) { Weights = [1, -1] }).Length, "site 21");
        Assert.Equal((18, 2), (stream.Called, stream.Pending));

        stream = new SideLoss().Stream(Lamp, lag: 0);
        Assert.Equal(2, Assert.Throws<ImpossibleDataException>(() => stream.Push([0, 10, double.PositiveInfinity]).Length).Site);
        Assert.Equal([0, 1, 1], stream.Push(10).ToArray().Select(news => news.Site));
    }

    [Fact]
    public async Task ALoopThatIsBrokenOffLosesNoEventAndACancelledOneDoesNotFlush()
    {
        var stream = new SideLoss().Stream(Lamp, lag: 0);
        await foreach (SegmentEvent<Side> news in stream.EventsAsync(((double[])[0, 0, 10, 10]).ToAsyncEnumerable()))
        {
            if (!news.Began)
                break;
        }

        Assert.Equal("B began at site 2, probability 1.00", Assert.Single(stream.Push(10).ToArray()).ToString());
        await Assert.ThrowsAsync<OperationCanceledException>(async () =>
            await stream.EventsAsync(AsyncEnumerable.Empty<double>(), new(canceled: true)).ToArrayAsync()
        );
        Assert.Equal(4, stream.Called);
    }

    /// <summary>Nothing may follow High, which lasts five sites at most.</summary>
    [Fact]
    public void ADebtForcesNoCallThatTheWindowShowsToBeADeadEnd()
    {
        var model = Rising.Hmm([1, 0, 0], Rising.Sticky(0.9), Emissions.Gaussian([0, 5, 10], 1));
        double[] y =
        [
            .. Enumerable
                .Range(0, 100)
                .Select(site =>
                    site < 20 ? 0
                    : site < 40 ? 5
                    : 10.0
                ),
        ];
        Assert.Equal(new BriefEnd().Decode(model, y).States, Calls(new BriefEnd().Stream(model, lag: 8), y));

        var hasty = new BriefEnd().Stream(model, lag: 0);
        ContractTests.Fails(() => hasty.Push(y).Length, "site 45", "dropped");
        Assert.Equal([true, false, true, false, true, false, true], hasty.Push(0).ToArray().Select(news => news.Began));
    }

    [Fact]
    public void PushingAllocatesNothingWithLengthsAndEventsToo()
    {
        double[] y = Lamp.Simulate(3000, new(3)).Values;
        foreach (
            StreamingDecoder<Side> stream in (StreamingDecoder<Side>[])[new SideLoss().Stream(Lamp, 4), new LongSides().Stream(Lamp, 4)]
        )
        {
            stream.Push(y.Select(value => (float)value).ToArray());
            long before = GC.GetAllocatedBytesForCurrentThread();
            foreach (double value in y)
                stream.Push([(float)value]);

            Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
        }
    }

    internal static TState[] Calls<TState>(StreamingDecoder<TState> stream, double[] values, int width = 1)
        where TState : struct, Enum
    {
        var calls = new TState[values.Length / width];
        stream.Flush(calls.AsSpan(stream.Push(values, calls)));
        return calls;
    }

    [MarkovLoss<Sides>(FalseTransitionName = nameof(Break))]
    private sealed partial class PricedBreak
    {
        public double Break { get; init; }
    }

    [MarkovLoss<Sides>(FalseTransition = 0.1), SegmentLength(Min = 5, Max = 300)]
    private sealed partial class LongSides;

    [MarkovLoss<Sides>(FalseTransition = 5), SegmentLength(Max = 20, State = Side.B)]
    private sealed partial class BriefB;

    [StateSpace<Level>, Allow(From = Level.Low, To = Level.Middle), Allow(From = Level.Middle, To = Level.High)]
    private sealed partial class Rising;

    [MarkovLoss<Rising>, SegmentLength(Max = 5, State = Level.High)]
    private sealed partial class BriefEnd;

    [MarkovLoss<Rising>(FalseTransition = 20), SegmentLength(Min = 6, State = Level.Middle)]
    private sealed partial class RisingLoss;
}
