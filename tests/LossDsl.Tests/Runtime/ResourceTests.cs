namespace LossDsl.Tests.Runtime;

public class ResourceTests
{
    private static readonly Hmm<CopyNumber, Copy> Model = CopyNumber.Hmm(
        CopyNumber.Uniform(),
        CopyNumber.Sticky(0.99),
        Emissions.Gaussian([-2, -1, 0, 1], 0.5)
    );
    private static readonly double[] Values = Model.Simulate(300_000, new(1)).Values;

    [Theory]
    [InlineData(0.99, 0.5)]
    [InlineData(1 - 1e-9, 300)]
    [InlineData(1, 0.5)]
    public void DecodingIntoASpanWithAReusedWorkspaceAllocatesNothing(double hold, double sd)
    {
        var model = CopyNumber.Hmm(CopyNumber.Uniform(), CopyNumber.Sticky(hold), Emissions.Gaussian([-2, -1, 0, 1], sd));
        var (loss, states, options) = (new ScreeningLoss(), new Copy[Values.Length], new DecodeOptions<Copy> { Workspace = new() });
        loss.DecodeInto(model, Values, states, options);
        long before = GC.GetAllocatedBytesForCurrentThread();
        double expectedLoss = loss.DecodeInto(model, Values, states, options);
        Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);

        Report<Copy> report = loss.Decode(model, Values);
        Assert.Equal(report.ExpectedLoss, expectedLoss);
        Assert.True(report.States.SequenceEqual(states));
    }

    [Fact]
    public void AFurtherSiteTakesLessThanTwoBytesOfWorkspace()
    {
        long Allocated(int sites)
        {
            var (states, options) = (new Copy[sites], new DecodeOptions<Copy> { Workspace = new() });
            long before = GC.GetAllocatedBytesForCurrentThread();
            new ScreeningLoss().DecodeInto(Model, Values.AsSpan(0, sites), states, options);
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Allocated(10);
        Assert.InRange(Allocated(294_912) - Allocated(147_456), 147_456, 2 * 147_456);
    }

    [Fact]
    public void EveryResultHasTheSameBitsOnAnyNumberOfThreads()
    {
        (double, double, double, int) Results(int threads)
        {
            var posterior = Model.Posterior(Values, new() { Threads = threads });
            Report<Copy> report = new ScreeningLoss().Decode(posterior, new() { Threads = threads });
            return (
                posterior.LogLikelihood,
                report.ExpectedLoss,
                Model.Viterbi(Values, new() { Threads = threads }).Score,
                report.Segments.Aggregate(0, HashCode.Combine)
            );
        }

        Assert.All([2, 7], threads => Assert.Equal(Results(1), Results(threads)));
    }

    [Fact]
    public void LongWorkReportsProgressCanBeCancelledAndLeavesItsWorkspaceUsable()
    {
        using var cancel = new CancellationTokenSource();
        var (interrupted, whole) = (new Recorder(_ => cancel.Cancel()), new Recorder());
        var options = new DecodeOptions<Copy> { Workspace = new(), Threads = 2 };
        Assert.ThrowsAny<OperationCanceledException>(() =>
            new ScreeningLoss().Decode(Model, Values, options with { Progress = interrupted, CancellationToken = cancel.Token })
        );
        Assert.InRange(interrupted.Shares.Max(), 0.01, 0.2);

        Assert.Equal(
            new ScreeningLoss().Decode(Model, Values).ExpectedLoss,
            new ScreeningLoss().Decode(Model, Values, options with { Progress = whole }).ExpectedLoss
        );
        Assert.Equal(whole.Shares.Order(), whole.Shares);
        Assert.True(whole.Shares.Count > 10 && whole.Shares[^1] == 1);
    }

    [Fact]
    public void AWorkspaceServesOneCallAtATime()
    {
        var options = new DecodeOptions<Copy> { Workspace = new() };
        var again = new Recorder(_ => new ScreeningLoss().Decode(Model, [0], options));
        Assert.Throws<InvalidOperationException>(() => new ScreeningLoss().Decode(Model, [0], options with { Progress = again }));
    }
}
