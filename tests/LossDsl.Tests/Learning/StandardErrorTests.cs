using LossDsl.Tests.Oracles;
using MathNet.Numerics.LinearAlgebra;
using static LossDsl.EstimateStatus;
using static LossDsl.Tests.Harness.Side;

namespace LossDsl.Tests.Learning;

public class StandardErrorTests(Xunit.Abstractions.ITestOutputHelper output)
{
    private static readonly Moving Drawn = Moving.Draw(1500, seed: 1);

    [Fact]
    public void IntervalsCoverTheTruthAsOftenAsTheySay()
    {
        const int Runs = 300;
        double[] truth = [0, 1, 3, 1.3, 0.85, 0.15, 0.25, 0.75, 1, -0.5, 0, 0.8];
        var fits = Enumerable
            .Range(100, Runs)
            .AsParallel()
            .Select(seed => Moving.Start.Fit(Moving.Draw(500, seed).Data).Estimates())
            .ToList();
        for (int i = 0; i < truth.Length; i++)
        {
            double covered = fits.Count(fit => fit[i].Interval() is var (low, high) && low <= truth[i] && truth[i] <= high) / (double)Runs;
            output.WriteLine(Invariant($"{fits[0][i].Name}: {covered:P1}"));
            Assert.InRange(covered, 0.9, 0.99);
        }
    }

    /// <summary>With labels, these are the textbook errors of a mean, a standard deviation, a proportion and a log odds ratio.</summary>
    [Theory]
    [InlineData(1, 0)]
    [InlineData(1e-12, 0)]
    [InlineData(1e6, 1e13)]
    public void LabelsGiveTheTextbookErrorsInAnyUnits(double unit, double offset)
    {
        Moving data = Drawn.With((tide, _) => [tide > 0 ? unit : 0]) with { Y = [.. Drawn.Y.Select(y => offset + unit * y)] };
        var start = Sides.Hmm(Sides.Uniform(), Sides.Sticky(0.9), Emissions.Gaussian([offset, offset + unit], [unit, unit]));
        var fit = start.WithCovariates("high").FitToLabels(data.Data, data.States);
        double Count(bool isHigh, Side to) =>
            Enumerable.Range(0, 1499).Count(site => data.States[site] == A && data.Z[site] > 0 == isHigh && data.States[site + 1] == to);
        var (sites, sd, low) = (data.States.Count(state => state == B), fit.Model.Parameter(B, "sd"), Count(false, A) + Count(false, B));
        Near(sd / Math.Sqrt(sites), fit.Parameter(B, "mean"));
        Near(sd / Math.Sqrt(2 * sites), fit.Parameter(B, "sd"));
        Near(Math.Sqrt(Count(false, A) * Count(false, B) / (low * low * low)), fit.Transition(A, B));
        Near(
            Math.Sqrt(1 / Count(false, A) + 1 / Count(false, B) + 1 / Count(true, A) + 1 / Count(true, B)) / unit,
            fit.Effect(A, B, "high")
        );
    }

    /// <summary>The oracle differences a plain recursion twice, in the numbers that are reported.</summary>
    [Theory]
    [InlineData("stationary")]
    [InlineData("free start")]
    [InlineData("distances")]
    public void HiddenStatesGiveTheInverseOfThePlainLikelihoodsCurvature(string kind)
    {
        var model = Sides.Hmm(
            [0.7, 0.3],
            new[,]
            {
                { 0.8, 0.2 },
                { 0.3, 0.7 },
            },
            Emissions.Gaussian([0, 2.5], 1)
        );
        model = kind == "distances" ? model.WithDistanceScale(1) : model;
        var random = new Random(2);
        double[] places = [0, 0.5, 2, 2.3, 5];
        double[][] sequences = [.. Enumerable.Range(0, 120).Select(_ => model.Simulate(5, random, places).Values)];
        var fit = model.Fit(
            new([.. sequences.SelectMany(y => y)])
            {
                Lengths = [.. sequences.Select(y => 5)],
                Positions = [.. sequences.SelectMany(_ => places)],
            },
            new()
            {
                StationaryStart = kind == "stationary",
                MinGain = 1e-13,
                MaxIterations = 5000,
            }
        );
        ParameterEstimate[] estimates =
        [
            fit.Parameter(A, "mean"),
            fit.Parameter(B, "mean"),
            fit.Parameter(B, "sd"),
            fit.Transition(A, B),
            fit.Transition(B, A),
            fit.Initial(B),
        ];
        estimates = kind == "stationary" ? estimates[..5] : estimates;
        double LogLikelihood(int a, int b, double first, double second)
        {
            double[] x = [.. estimates.Select((one, i) => one.Value + (i == a ? first : 0) + (i == b ? second : 0))];
            double start = kind == "stationary" ? x[3] / (x[3] + x[4]) : x[5];
            double[] Logs(double[] y) =>
                [.. y.SelectMany(value => x[..2].Select(mean => -Math.Log(x[2]) - Math.Pow((value - mean) / x[2], 2) / 2))];
            var chain = new Problem(
                [1 - start, start],
                new[,]
                {
                    { 1 - x[3], x[3] },
                    { x[4], 1 - x[4] },
                },
                []
            )
            {
                Distances = kind == "distances" ? [0.5, 1.5, 0.3, 2.7] : null,
            };
            return sequences.Sum(y => new LogSpace(chain with { LogLikelihoods = Logs(y) }).LogLikelihood);
        }

        const double H = 1e-4;
        Matrix<double> covariance = Matrix<double>
            .Build.Dense(
                estimates.Length,
                estimates.Length,
                (a, b) =>
                    (LogLikelihood(a, b, H, -H) + LogLikelihood(a, b, -H, H) - LogLikelihood(a, b, H, H) - LogLikelihood(a, b, -H, -H))
                    / (4 * H * H)
            )
            .Inverse();
        Assert.All(estimates, (estimate, i) => Near(Math.Sqrt(covariance[i, i]), estimate));
    }

    [Fact]
    public void ProbabilitiesAndCovariancesMoveWithinTheirConstraints()
    {
        double[,] spread =
        {
            { 1, 0.5 },
            { 0.5, 2 },
        };
        Emission emission = Emissions.Independent(
            Emissions.Categorical(
                new[,]
                {
                    { 0.6, 0.3, 0.1 },
                    { 0.5, 0.5, 0 },
                }
            ),
            Emissions.MultivariateGaussian(
                new double[,]
                {
                    { 0, 0 },
                    { 1, 1 },
                },
                [spread, spread]
            ),
            Emissions.StudentT([0, 1], 1, 5)
        );
        var model = Sides.Hmm(Sides.Uniform(), Sides.Sticky(0.9), emission);
        Simulation<Side> drawn = model.Simulate(800, new(1));
        var fit = model.FitToLabels(drawn.Values, drawn.States, new() { FixedParameters = ["location"] });
        double Fitted(string name) => fit.Model.Parameter(A, name);
        double sites = drawn.States.Count(state => state == A);
        foreach (string name in Enumerable.Range(0, 3).Select(symbol => $"channel0.probability[{symbol}]"))
            Near(Math.Sqrt(Fitted(name) * (1 - Fitted(name)) / sites), fit.Parameter(A, name));

        double product =
            Fitted("channel1.covariance[0,0]") * Fitted("channel1.covariance[1,1]") + Math.Pow(Fitted("channel1.covariance[0,1]"), 2);
        Near(Math.Sqrt(product / sites), fit.Parameter(A, "channel1.covariance[1,0]"));
        Assert.Equal(fit.Parameter(A, "channel2.scale").StandardError, fit.Parameter(B, "channel2.scale").StandardError);
        Lacks(OnBoundary, fit.Parameter(B, "channel0.probability[2]"));
        Lacks(Fixed, fit.Parameter(A, "channel2.location"), fit.Parameter(A, "channel2.degreesOfFreedom"));
        Assert.InRange(fit.Parameter(A, "channel0.probability[2]").Interval(1 - 1e-15)!.Value.Low, 1e-3, 0.1);
    }

    [Fact]
    public void WhatIsOnABoundaryGetsNoNumber()
    {
        var start = Sides.Hmm(Sides.Uniform(), Sides.Sticky(0.9), Emissions.Poisson([0.5, 5]));
        double[] counts = [.. new double[60], .. Enumerable.Range(0, 60).Select(site => 6.0 + site % 7)];
        var fit = start.Fit(counts);
        Lacks(OnBoundary, fit.Initial(A), fit.Initial(B), fit.Transition(B, A), fit.Transition(B, B), fit.Parameter(A, "mean"));
        Near(Math.Sqrt(fit.Model.Parameter(B, "mean") / 60), fit.Parameter(B, "mean"));
        Assert.Matches("B to A +\\S+ +on a boundary", fit.ToString());

        var floored = Moving.Plain.Fit(Drawn.Y, new() { MinScale = 1.15 });
        Lacks(OnBoundary, floored.Parameter(A, "sd"));
        Assert.Equal((Estimated, Estimated), (floored.Parameter(A, "mean").Status, floored.Parameter(B, "sd").Status));
    }

    [Fact]
    public void WhatIsNotIdentifiedGetsNoNumber()
    {
        var aliased = Moving
            .Plain.WithCovariates("year", "tide", "heat", "twice")
            .Fit(Drawn.With((tide, heat) => [2024, tide, heat, 2 * heat]).Data);
        Lacks(
            NotIdentified,
            aliased.Effect(A, B, "year"),
            aliased.Effect(A, B, "heat"),
            aliased.Effect(B, A, "twice"),
            aliased.Transition(A, B)
        );
        Near(Moving.Start.Fit(Drawn.Data).Effect(A, B, "tide").StandardError!.Value, aliased.Effect(A, B, "tide"));

        Side[] states = [A, .. Enumerable.Range(0, 1499).Select(site => Drawn.Z[2 * site] > 0 ? B : A)];
        var separated = Moving.Start.FitToLabels(Drawn.Data, states);
        Lacks(NotIdentified, separated.Effect(A, B, "tide"), separated.Transition(A, A));

        // Nothing tells two states apart, and a third is never visited.
        var alike = Levels
            .Hmm(Levels.Uniform(), Levels.Sticky(0.9), Emissions.Gaussian([1, 1, 1e6], [2, 2, 1]))
            .Fit(Drawn.Y, new() { FixedParameters = ["mean", "sd"] });
        Lacks(NotIdentified, alike.Transition(Level.Low, Level.Middle), alike.Transition(Level.High, Level.Low));
        var unused = Levels.Hmm(Levels.Uniform(), Levels.Sticky(0.9), Emissions.Gaussian([0, 3, 1e6], [1, 1, 1])).Fit(Drawn.Y);
        Lacks(NotIdentified, unused.Parameter(Level.High, "mean"), unused.Parameter(Level.High, "sd"));
        Assert.Equal(Estimated, unused.Parameter(Level.Low, "mean").Status);
    }

    /// <summary>Only the mixed probability of each symbol shows, so the weights trade off against the components.</summary>
    [Fact]
    public void AMixtureOfCoinsIsNotIdentifiedThoughEachNumberAloneMatters()
    {
        ParametricEmission Coin(double a, double b) =>
            Emissions.Categorical(
                new[,]
                {
                    { a, 1 - a },
                    { b, 1 - b },
                }
            );
        var model = Sides.Hmm(
            Sides.Uniform(),
            Sides.Sticky(0.95),
            Emissions.Mixture(
                new[,]
                {
                    { 0.5, 0.5 },
                    { 0.4, 0.6 },
                },
                Coin(0.9, 0.3),
                Coin(0.7, 0.1)
            )
        );
        var fit = model.Fit(model.Simulate(2000, new(1)).Values);
        Lacks(NotIdentified, fit.Parameter(A, "weight[0]"), fit.Parameter(B, "component0.probability[1]"));
        Assert.Equal(Estimated, fit.Transition(A, B).Status);
    }

    [Fact]
    public void AFitWithoutStandardErrorsSaysWhy()
    {
        var early = Moving.Plain.Fit(Drawn.Y, new() { MaxIterations = 1 });
        Lacks(Unavailable, early.Parameter(A, "mean"), early.Transition(A, B));
        Assert.Contains("has not reached a maximum", early.ToString());

        double[] many = Moving.Plain.Simulate(100_001, new(1)).Values;
        Assert.Contains("KeepData", Moving.Plain.Fit(many, new() { Parts = ModelParts.Transitions }).ToString());
        Assert.Equal(Estimated, Moving.Plain.Fit(many, new() { Parts = ModelParts.Transitions, KeepData = true }).Transition(A, B).Status);
    }

    [Fact]
    public void APrintedFitShowsItsEstimatesWhateverBecomesOfTheData()
    {
        Moving data = Moving.Draw(1500, seed: 1);
        using var cancel = new CancellationTokenSource();
        var fit = Moving.Start.Fit(data.Data, new() { CancellationToken = cancel.Token });
        Array.Clear(data.Y);
        cancel.Cancel();
        output.WriteLine(fit.ToString());
        Assert.Equal(Moving.Start.Fit(Drawn.Data, new() { Threads = 2 }).ToString(), fit.ToString());
        Assert.Matches(@"tide on A to B +[01]\.\d+ +0\.1\d+ +0\.\d+ to 1\.\d+", fit.ToString());
    }

    private static void Near(double expected, ParameterEstimate estimate) =>
        Assert.True(Math.Abs(estimate.StandardError / expected - 1 ?? 1) < 1e-3, Invariant($"{estimate}, but expected {expected}"));

    private static void Lacks(EstimateStatus status, params ParameterEstimate[] estimates) =>
        Assert.All(
            estimates,
            estimate => Assert.Equal((status, null, null), (estimate.Status, estimate.StandardError, estimate.Interval()))
        );
}
