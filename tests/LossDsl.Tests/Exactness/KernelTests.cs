using LossDsl.Tests.Oracles;

namespace LossDsl.Tests.Exactness;

/// <summary>What the unrolled kernels put off, which is rescaling and finding a change's target, is done in time.</summary>
[Trait("Width", "Every")]
public partial class KernelTests
{
    public enum Face
    {
        One,
        Two,
        Three,
        Four,
        Five,
        Six,
    }

    /// <summary>The data change state at every site, so the messages sink by the chance of a change each time.</summary>
    [Theory]
    [InlineData(4, 1e-3)]
    [InlineData(4, 1e-44)]
    [InlineData(4, 1e-46)]
    [InlineData(5, 1e-20)]
    [InlineData(8, 1e-85)]
    [InlineData(9, 1e-30)]
    [InlineData(16, 1e-89)]
    public void MessagesThatSinkAtAnyRateAgreeWithALogSpaceRecursion(int states, double change)
    {
        var random = new Random(states);
        var transitions = new double[states, states];
        foreach (int[] pair in Enumeration.Paths(states, 2))
            transitions[pair[0], pair[1]] = pair[0] == pair[1] ? 1 - (states - 1) * change : change;

        double[] logs =
        [
            .. from site in Enumerable.Range(0, 700)
            from state in Enumerable.Range(0, states)
            select state == site % states ? 0 : Math.Log(change) * (0.5 + 2 * random.NextDouble()),
        ];
        var problem = new Problem([.. Enumerable.Repeat(1.0 / states, states)], transitions, logs);
        Subject subject = new Build(
            $"enum E {{ {Diagnostics.LocationTests.Members(states)} }} [StateSpace<E>] partial class S; [MarkovLoss<S>] partial class L;"
        ).Subject();
        var costs = new PlainLoss(
            states,
            (truth, called) => truth == called ? 0 : 1,
            (a, b, j, k) => a == b == (j == k) ? 0 : 1,
            (_, _) => true
        );
        Agreement.WithLogSpace(subject, costs, problem, new());
    }

    /// <summary>With every pair scored alike, the sum over paths grows sixfold at each site.</summary>
    [Fact]
    public void PotentialsWhoseSumGrowsDoNotOverflow()
    {
        const int Sites = 250;
        var posterior = Die.FromLogPotentials(new double[6 * Sites], [.. Enumerable.Repeat(2.0, 36)]);
        Close.Log(Sites * Math.Log(6) + 2 * (Sites - 1), posterior.LogLikelihood);
        Assert.All(Enumerable.Range(0, Sites - 1), site => Close.Relative(5.0 / 6, posterior.ChangeProbability(site)));
    }

    [Theory]
    [InlineData(40)]
    [InlineData(3000)]
    public void ViterbiChangesToTheTargetThatIsBestAtThatSite(int sites)
    {
        var random = new Random(sites);
        Problem problem = RandomProblem.Draw(random, 6, sites, Temper.Ordinary) with
        {
            LogLikelihoods = [.. Enumerable.Range(0, 6 * sites).Select(_ => -20 * random.NextDouble())],
        };
        double[] covariate = [.. Enumerable.Range(0, sites).Select(_ => 8 * random.NextDouble() - 4)];
        var model = Die.Chain(problem.Initial, problem.Transitions).WithCovariates("x");
        foreach (int[] pair in Enumeration.Paths(6, 2).Where(pair => pair[0] != pair[1]))
            model = model.WithEffect((Face)pair[0], (Face)pair[1], "x", Slope(pair[0], pair[1]));

        Problem varying = problem with
        {
            LogSteps = (site, from, to) => Math.Log(Odds(site, from, to) / Enumerable.Range(0, 6).Sum(any => Odds(site, from, any))),
        };
        var path = model.Viterbi(new(problem.LogLikelihoods) { Covariates = covariate });
        Assert.True(path.Segments.Length > sites / 10);
        Close.Log(new LogSpace(varying).BestLogJoint(), varying.LogJoint([.. path.States.Select(state => (int)state)]));

        static double Slope(int from, int to) => from == to ? 0 : Math.Sin(7 * from + 3 * to);

        double Odds(int site, int from, int to) => problem.Transitions[from, to] * Math.Exp(Slope(from, to) * covariate[site]);
    }

    /// <summary>Asking for progress sends a short sequence the way of a long one.</summary>
    [Fact]
    public void ALoneShortSequenceGetsTheSameBitsEitherWay()
    {
        var model = Die.Hmm(Die.Uniform(), Die.Sticky(0.9), Emissions.Gaussian([1, 2, 3, 4, 5, 6], 0.6));
        for (int sites = 1; sites <= 131; sites++)
        {
            double[] y = model.Simulate(sites, new(sites)).Values;
            y[sites / 2] = sites % 3 == 0 ? double.NaN : y[sites / 2];
            var (direct, scheduled) = (new DieLoss().Decode(model, y), new DieLoss().Decode(model, y, new() { Progress = new Recorder() }));
            Assert.Equal(scheduled.ExpectedLoss, direct.ExpectedLoss);
            Assert.Equal<Segment<Face>>(scheduled.Segments, direct.Segments);
        }
    }

    [StateSpace<Face>]
    private sealed partial class Die;

    [MarkovLoss<Die>]
    private sealed partial class DieLoss;
}
