using static LossDsl.Tests.Harness.Side;
using static LossDsl.Tests.Runtime.ContractTests;

namespace LossDsl.Tests.Runtime;

public class CovariateContractTests
{
    private static readonly double[] Y = [0, 1, 2];

    [Theory]
    [InlineData(new double[0], "missing is tide at site 0")]
    [InlineData(new double[] { 1, 2, 3, 4, 5 }, "missing is heat at site 2")]
    [InlineData(new double[] { 1, 2, 3, 4, 5, 6, 7, 8 }, "left over is tide at site 3")]
    [InlineData(new[] { 1, 2, 3, double.NaN, 5, 6 }, "heat is NaN at site 1")]
    [InlineData(new[] { 1, 2, 3, 4, double.PositiveInfinity, 6 }, "tide is Infinity at site 2")]
    [InlineData(new[] { 1e300, 2, 3, 4, 5, 6 }, "tide is 1E+300 at site 0")]
    public void BadCovariatesAreNamedWithTheirSiteByEveryCall(double[] z, string cause) =>
        Assert.All(Calls(Moving.Truth, z), call => Fails(call, cause));

    [Fact]
    public void CovariatesAreRefusedByAModelWithoutAny()
    {
        double[] z = [4, 5, 6];
        var segments = Sides.SemiMarkov(Sides.Uniform(), Sides.Sticky(0), Moving.Plain.Emission, Durations.Poisson([2, 2], longest: 5));
        Func<object>[] others =
        [
            () => Moving.Plain.FusedLasso(new(Y) { Covariates = z }, 1),
            () => Moving.Plain.Simulate(z, new(1)),
            () => Moving.Plain.Calibrate(new(Y) { Covariates = z }, (Side[])[A, B, A]),
            () => segments.Posterior(new(Y) { Covariates = z }),
        ];
        foreach (var call in Calls(Moving.Plain, z).Concat(Calls(Moving.Plain.WithDistanceScale(1), z)).Concat(others))
            Fails(call, "covariate 0 at site 0", "WithCovariates");
    }

    [Fact]
    public void AStreamCountsTheSiteOfABadCovariateFromItsStartAndLosesNothing()
    {
        var (stream, calls) = (new SideLoss().Stream(Moving.Truth, lag: 1), new Side[3]);
        stream.Push(new(Y) { Covariates = [1, 2, 3, 4, 5, 6] }, calls);
        Fails(() => stream.Push(new([1, 1]) { Covariates = [0, 0, 0, double.NaN] }, calls), "heat is NaN at site 4");
        Fails(() => stream.Push(new([1]), calls), "tide at site 3");
        Assert.Equal(3, stream.Called + stream.Pending);
    }

    [Fact]
    public void WhatCovariatesDoNotCombineWithIsRefused()
    {
        Moving data = Moving.Draw(50, seed: 1);
        Fails<NotSupportedException>(() => Moving.Truth.WithDistanceScale(1), "one more covariate");
        Fails<NotSupportedException>(() => Moving.Plain.WithDistanceScale(1).WithCovariates("tide"), "one more covariate");
        Fails<NotSupportedException>(() => Moving.Truth.Calibrate(data.Data, data.States), "FitToLabels");
        Fails(() => Moving.Truth.Fit(data.Data, new() { StationaryStart = true }), "StationaryStart", "covariates");
        Fails(() => Moving.Truth.Simulate(5, new(1)), "tide, heat", "Simulate(covariates, random)");
        Fails(() => Moving.Truth.Simulate([1, 2, 3], new(1)), "heat at site 1");
    }

    [Fact]
    public void NamesAndEffectsAreChecked()
    {
        Fails(() => Moving.Plain.WithCovariates("tide", "tide"), "'tide' is named twice");
        Fails(() => Moving.Plain.WithCovariates("tide", " "), "Covariate 1 has no name");
        Fails(() => Moving.Truth.WithCovariates("heat"), "leaves out 'tide'");
        Fails(() => Moving.Truth.Effect(A, B, "Tide"), "'Tide'", "tide, heat");
        Fails(() => Moving.Plain.Effect(A, B, "tide"), "no covariates");
        Fails(() => Moving.Truth.WithEffect(A, A, "tide", 1), "tide on A to A", "must be 0");
        Fails(() => Moving.Truth.WithEffect(A, B, "tide", double.NaN), "must be finite");
        Fails(() => Sides.Chain(Sides.Uniform(), Sides.Sticky(1)).WithCovariates("tide").WithEffect(A, B, "tide", 1), "impossible");
    }

    [Fact]
    public void AnAddedCovariateOrAChangedEffectLeavesTheRestOfAFittedModel()
    {
        var fitted = Moving.Start.Fit(Moving.Draw(400, seed: 2).With((tide, heat) => [tide + 3, heat]).Data).Model;
        var changed = fitted.WithCovariates("wind", "heat", "tide").WithEffect(A, B, "tide", -1);
        Assert.Equal<string>(["wind", "heat", "tide"], changed.CovariateNames);
        Assert.Equal((0, -1), (changed.Effect(A, B, "wind"), changed.Effect(A, B, "tide")));
        Assert.Equal(fitted.Effect(B, A, "heat"), changed.Effect(B, A, "heat"));
        Close.Relative(fitted.Transition(A, B), changed.Transition(A, B));
    }

    /// <summary>Releases up to 0.2.0 refuse any version but 1, and any name that they do not know.</summary>
    [Fact]
    public void CovariatesAreSavedAsVersion2AndOpenWhole()
    {
        string json = Moving.Truth.ToJson();
        Assert.Contains("\"version\": 2", json);
        Assert.Contains("\"version\": 1", Moving.Plain.ToJson());
        var loaded = Sides.FromJson(json);
        Assert.Equal((json, -0.5, 0.15), (loaded.ToJson(), loaded.Effect(A, B, "heat"), loaded.Transition(A, B)));
    }

    [Theory]
    [InlineData("\"heat\"", "\"tide\"", "'tide' is named twice")]
    [InlineData("\"centre\"", "\"center\"", "covariates[0] has \"center\"")]
    [InlineData("\"A\": 0,", "\"A\": 2,", "tide on A to A is 2")]
    [InlineData("-0.5", "\"-0,5\"", "covariates[1].effects.A.B is not a number")]
    [InlineData("-0.5", "1e999", "heat on A to B")]
    [InlineData("\"covariates\"", "\"distanceScale\": 1, \"covariates\"", "distanceScale")]
    public void DamagedCovariatesAreRefusedWithTheCause(string before, string after, string cause) =>
        Fails<FormatException>(() => Sides.FromJson(Moving.Truth.ToJson().Replace(before, after, StringComparison.Ordinal)), cause);

    private static Func<object>[] Calls(Hmm<Sides, Side> model, double[] z)
    {
        Observations Data() => new(Y) { Covariates = z };
        return
        [
            () => model.Posterior(Data()),
            () => model.LogLikelihood(Data()),
            () => model.Filter(Data()),
            () => model.Viterbi(Data()),
            () => model.BestPaths(Data(), 2),
            () => model.Hybrid(Data(), 0.5),
            () => model.Fit(Data()),
            () => model.FitToLabels(Data(), (Side[])[A, B, A]),
            () => new SideLoss().Decode(model, Data()),
            () => new SideLoss().Stream(model, lag: 1).Push(Data(), new Side[3]),
        ];
    }
}
