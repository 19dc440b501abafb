using MathNet.Numerics.Distributions;

namespace LossDsl.Tests.Runtime;

public class MixtureTests
{
    private static readonly double[,] Weights =
    {
        { 0.3, 0.7 },
        { 0.6, 0.4 },
    };
    private static readonly Hmm<Sides, Side> Truth = Mixed(Emissions.Gaussian([100, 130], 1), Emissions.Gaussian([106, 138], [1.5, 2]));

    [Fact]
    public void TheMixtureAndGammaCompileAgainstThePublicRuntime()
    {
        const string Usings = """
            global using System;
            global using System.Collections.Generic;
            global using System.Collections.Immutable;
            global using System.Linq;
            global using System.Numerics;
            global using System.Runtime.CompilerServices;
            global using static System.FormattableString;
            global using Vec = System.Numerics.Vector<double>;
            """;
        string[] sources =
        [
            .. ((string[])["MixtureEmission.cs", "MixtureEmission.Fitting.cs", "Gamma*.cs", "SaddlePoint.cs"])
                .SelectMany(name => Directory.GetFiles(Repository.In("src/LossDsl.Runtime"), name, SearchOption.AllDirectories))
                .Select(File.ReadAllText),
        ];
        Assert.Equal(5, sources.Length);
        Assert.NotEmpty(new Build(Build.Compile([Usings, .. sources])).Image());
    }

    [Fact]
    public void OneStepSharesEachSiteByItsComponentsDensities()
    {
        double[] y = [99, 103, double.NaN, 102.5, 107, 131, 134, 133, 139],
            weights = [1, 2, 1, 0.5, 1, 1, 3, 1, 1];
        var observations = new Observations(y) { Weights = weights };
        var fit = Truth.Fit(observations, new() { MaxIterations = 1, Pseudocount = 0.5, FixedParameters = ["component1.mean"] });
        var posterior = Truth.Posterior(observations);
        int[] seen = [0, 1, 3, 4, 5, 6, 7, 8];
        double squares = 0,
            total = 0;
        foreach (Side side in Sides.States)
        {
            double Density(int site, int c) =>
                Weights[(int)side, c]
                * Normal.PDF(Truth.Parameter(side, $"component{c}.mean"), Truth.Parameter(side, $"component{c}.sd"), y[site]);
            double Sum(int c, Func<double, double> of) =>
                seen.Sum(i => of(y[i]) * weights[i] * posterior.Probability(i, side) * Density(i, c) / (Density(i, 0) + Density(i, 1)));

            double mean = Sum(0, value => value) / Sum(0, _ => 1);
            Close.Relative(mean, fit.Model.Parameter(side, "component0.mean"));
            Close.Relative((Sum(0, _ => 1) + 0.5) / (Sum(0, _ => 1) + Sum(1, _ => 1) + 1), fit.Model.Parameter(side, "weight[0]"));
            Assert.Equal(Truth.Parameter(side, "component1.mean"), fit.Model.Parameter(side, "component1.mean"));
            (squares, total) = (squares + Sum(0, value => Math.Pow(value - mean, 2)), total + Sum(0, _ => 1));
        }

        Assert.All(Sides.States, side => Close.Relative(Math.Sqrt(squares / total), fit.Model.Parameter(side, "component0.sd")));
    }

    [Theory]
    [InlineData(9)]
    [InlineData(7, "weight")]
    [InlineData(6, "sd")]
    [InlineData(8, "component0.sd")]
    public void FreeParametersAreTheComponentsAndTheWeights(int expected, params string[] pinned) =>
        Assert.Equal(expected, Truth.Fit([100, 131], new() { Parts = ModelParts.Emission, FixedParameters = pinned }).FreeParameters);

    [Fact]
    public void AComponentWithoutWeightInAStateStaysOutOfIt()
    {
        var emission = Emissions.Mixture(new[,] { { 1, 0 }, { 0.5, 0.5 } }, [.. ((ParametricEmission)Truth.Emission).Components]);
        var fit = Model(emission)
            .Fit(Truth.Simulate(300, new(1)).Values, new() { Parts = ModelParts.Emission, Pseudocount = 1, StartFromData = true });
        Assert.Equal((0, 106), (fit.Model.Parameter(Side.A, "weight[1]"), fit.Model.Parameter(Side.A, "component1.mean")));
        Assert.Equal(6, fit.FreeParameters);
    }

    /// <summary>The second component starts either the same as the first, or so much nearer the data that it takes every site.</summary>
    [Theory]
    [InlineData(0, 1000)]
    [InlineData(3, 1000)]
    [InlineData(0, 1)]
    public void AStartFromTheDataPartsTheComponents(double shift, int length)
    {
        var data = Truth.Simulate(1000, new(2));
        var observations = new Observations(data.Values) { Lengths = [.. Enumerable.Repeat(length, 1000 / length)] };
        var start = Mixed(Emissions.Gaussian([0, 1], [1, 1]), Emissions.Gaussian([shift, 1 + shift], [1, 1]));
        var fit = length > 1 ? start.Fit(observations, new() { StartFromData = true }) : start.FitToLabels(observations, data.States);
        double[] Means(Side side) => [.. Enumerable.Range(0, 2).Select(c => fit.Model.Parameter(side, $"component{c}.mean")).Order()];
        Assert.Equal(FitStatus.Converged, fit.Status);
        Assert.Equal([100, 106, 130, 138], [.. Means(Side.A), .. Means(Side.B)], (double a, double b) => Math.Abs(a - b) < 0.5);
    }

    [Theory]
    [MemberData(nameof(FittingTests.Fittable), MemberType = typeof(FittingTests))]
    public void TwoCopiesOfAnyEmissionAreOneUntilAFitPartsThem(string name)
    {
        var emission = (ParametricEmission)EmissionTests.Kinds[name].Emission;
        var single = Levels.Hmm(Levels.Uniform(), Levels.Sticky(0.9), emission);
        var halves = new[,]
        {
            { 0.5, 0.5 },
            { 0.5, 0.5 },
            { 0.5, 0.5 },
        };
        var twice = Levels.Hmm(Levels.Uniform(), Levels.Sticky(0.9), Emissions.Mixture(halves, emission, emission));
        double[] y = [.. twice.Simulate(400, new(6)).Values.Select((value, i) => i % 7 == 0 ? double.NaN : value)];
        Close.Relative(single.Posterior(y).LogLikelihood, twice.Posterior(y).LogLikelihood);

        var fit = twice.Fit(y, new() { StartFromData = true, MaxIterations = 15, Pseudocount = 0.5 });
        Assert.True(fit.Status != FitStatus.Failed, fit.Message);
        Assert.All(fit.History.Zip(fit.History.Skip(1)), step => Assert.True(step.Second >= step.First - 1e-9 * Math.Abs(step.First)));
        double[] Row(Level level, int c) => [.. emission.ParameterNames.Select(key => fit.Model.Parameter(level, $"component{c}.{key}"))];
        Assert.All(Levels.States, level => Assert.Contains(Row(level, 0).Zip(Row(level, 1)), x => Math.Abs(x.First - x.Second) > 1e-3));
    }

    /// <summary>Equal groups of the data can leave a component of the rare state on the common one's values.</summary>
    [Fact]
    public void APlainFitMixedWithItselfFindsTheModesOfARareState()
    {
        double[] y = Sides.Hmm([1, 0], new[,] { { 0.99, 0.01 }, { 0.08, 0.92 } }, Truth.Emission).Simulate(3000, new(7)).Values;
        var plain = (ParametricEmission)Model(Emissions.Gaussian([0, 1], [1, 1])).Fit(y, new() { StartFromData = true }).Model.Emission;
        var fitted = Mixed(plain, plain).Fit(y).Model;
        foreach (string name in (string[])["component0.mean", "component1.mean"])
            Assert.All(Sides.States, side => Assert.Equal(Truth.Parameter(side, name), fitted.Parameter(side, name), tolerance: 0.5));
    }

    [Fact]
    public void APoissonWithMeanZeroInflatesTheZeros()
    {
        double[] y = Mixed(Emissions.Poisson([0, 0]), Emissions.Poisson([5, 30])).Simulate(2000, new(3)).Values;
        var fit = Mixed(Emissions.Poisson([0, 0]), Emissions.Poisson([1, 2])).Fit(y, new() { StartFromData = true, Restarts = 1 });
        Assert.All(Sides.States, side => Assert.Equal(0, fit.Model.Parameter(side, "component0.mean")));
        Assert.All(Sides.States, side => Assert.Equal(Weights[(int)side, 0], fit.Model.Parameter(side, "weight[0]"), tolerance: 0.05));
    }

    [Fact]
    public void AComponentOnOneValueIsReported()
    {
        double[] y = [.. Truth.Simulate(400, new(4)).Values.Select(value => value > 134 ? 138 : value)];
        Assert.Equal(Side.B, Assert.Single(Truth.Fit(y).CollapsedStates));
    }

    [Fact]
    public void AMixtureOfAnOwnEmissionIsFittedAndSavedAloneOrNested()
    {
        ParametricEmission own = new Waiting([1, 50]),
            other = new Waiting([7, 7]),
            pair = Emissions.Independent(own, other),
            mixture = Emissions.Mixture(Weights, Emissions.Gamma([9, 300], [20, 20]), own);
        (Emission Saved, Emission Like)[] cases =
        [
            (mixture, other),
            (mixture, Emissions.Mixture(Weights, other, other)),
            (Emissions.Mixture(Weights, mixture, Emissions.Gamma([3, 4], [1, 1])), other),
            (Emissions.Independent(Truth.Emission, mixture), Emissions.Independent(other, mixture)),
            (Emissions.Mixture(Weights, pair, Emissions.Independent(mixture, own)), pair),
        ];
        foreach (var (saved, like) in cases)
        {
            double[] y = Model(saved).Simulate(200, new(5)).Values;
            var fit = Model(saved).Fit(y, new() { MaxIterations = 3 });
            var loaded = Sides.FromJson(fit.Model.ToJson(), like);
            Assert.True(fit.Status == FitStatus.IterationLimit && fit.History[^1] > fit.History[0], fit.Message);
            Assert.Equal(fit.Model.ToJson(), loaded.ToJson());
            Close.Relative(fit.LogLikelihood, loaded.Posterior(y).LogLikelihood);
            Assert.Contains("'Mixture'", Assert.Throws<FormatException>(() => Sides.FromJson(fit.Model.ToJson())).Message);
        }

        Assert.Equal(Model(own).ToJson(), Sides.FromJson(Model(own).ToJson(), other).ToJson());
    }

    [Fact]
    public void BadPartsAndObservationsAreRefused()
    {
        ParametricEmission counts = Emissions.Poisson([1, 2]);
        ContractTests.Fails(() => Mixed(counts, counts).Posterior([1, 2.5]), "2.5", "site 1", "whole number");
        ContractTests.Fails(() => Emissions.Mixture(Weights), "number of components");
        ContractTests.Fails(() => Emissions.Mixture(Weights, counts), "components has 1", "column of weights");
        ContractTests.Fails(() => Mixed(counts, null!), "component 1 is null");
        ContractTests.Fails(() => Mixed(counts, Emissions.Poisson([1, 2, 3])), "component 1 has 3 states");
        ContractTests.Fails(() => Mixed(counts, Emissions.Independent(counts, counts)), "component 1 has 2 numbers");
        ContractTests.Fails(() => Emissions.Mixture(new[,] { { 1 }, { 0.5 } }, counts), "weights for state 1 sums to 0.5");
        string damaged = Truth.ToJson().Replace("\"component1\": 0.7", "\"component2\": 0.7", StringComparison.Ordinal);
        Assert.Contains("emission.weights.A has \"component2\"", Assert.Throws<FormatException>(() => Sides.FromJson(damaged)).Message);
    }

    private static Hmm<Sides, Side> Mixed(params ParametricEmission[] components) => Model(Emissions.Mixture(Weights, components));

    private static Hmm<Sides, Side> Model(Emission emission) => Sides.Hmm(Sides.Uniform(), Sides.Sticky(0.95), emission);

    /// <summary>Exponential times. Its family has the name of a built-in one, as an author's may have had first.</summary>
    private sealed class Waiting(double[] means) : ParametricEmission("Mixture", means.Length, ["mean"], means)
    {
        public override int StatisticCount => 2;

        public override ParametricEmission WithParameters(ReadOnlySpan<double> parameters) => new Waiting(parameters.ToArray());

        public override void LogLikelihoods(Series series, int start, Span<double> destination)
        {
            for (int i = 0; i < destination.Length; i++)
                destination[i] = Exponential.PDFLn(1 / Parameters[i % StateCount], series[start + i / StateCount]);
        }

        public override void Sample(Random random, int state, Series before, Span<double> observation) =>
            observation[0] = Exponential.Sample(random, 1 / Parameters[state]);

        public override void Accumulate(Series series, int start, ReadOnlySpan<double> weights, Span<double> statistics)
        {
            for (int i = 0; i < weights.Length; i++)
            {
                statistics[i % StateCount * 2] += weights[i];
                statistics[i % StateCount * 2 + 1] += weights[i] * series[start + i / StateCount];
            }
        }

        public override void Maximize(ReadOnlySpan<double> statistics, Span<double> parameters, FitLimits limits)
        {
            for (int k = 0; k < StateCount; k++)
                parameters[k] = statistics[2 * k] > 0 ? statistics[2 * k + 1] / statistics[2 * k] : parameters[k];
        }
    }
}
