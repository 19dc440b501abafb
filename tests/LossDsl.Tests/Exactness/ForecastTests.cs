using LossDsl.Tests.Oracles;
using static LossDsl.Tests.Runtime.ContractTests;

namespace LossDsl.Tests.Exactness;

public class ForecastTests
{
    /// <summary>A forecast is the posterior of further sites that show nothing.</summary>
    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(3)]
    public void AForecastAgreesWithEnumeration(int seen)
    {
        var drawn = CovariateCase.Draw(new(seen), 6, Temper.Ordinary, size: 2);
        drawn.Plain.LogLikelihoods.AsSpan(3 * seen).Clear();
        var (plain, horizon) = (Levels.Chain(drawn.Plain.Initial, drawn.Plain.Transitions), 6 - seen);
        double[] logs = drawn.Plain.LogLikelihoods[..(3 * seen)],
            places = [0, 0.3, 0.3, 2, 2.5, 9];
        Agrees(drawn.Plain, plain.Forecast(logs, horizon));
        Agrees(drawn.Problem, drawn.Model.Forecast(drawn.Slice(0, seen).Data, horizon, drawn.Z.AsSpan(2 * seen)));
        Agrees(drawn.Problem, drawn.Model.Forecast(drawn.Slice(0, seen).Data, horizon, drawn.Z.AsSpan((2 * seen)..^2)));
        Agrees(drawn.Plain, plain.Forecast(new([-1, -2, -3, .. logs]) { Lengths = [1, seen] }, horizon));
        Agrees(
            drawn.Plain with
            {
                Distances = [0.3, 0, 1.7, 0.5, 6.5],
            },
            plain.WithDistanceScale(1).Forecast(new(logs) { Positions = places.AsSpan(0, seen) }, horizon, places.AsSpan(seen))
        );

        void Agrees(Problem problem, Forecast<Levels, Level> forecast)
        {
            Marginals truth = new Enumeration(problem).Marginals;
            for (int cell = 3 * seen; cell < 18; cell++)
                Close.Relative(truth.Site(cell / 3, cell % 3), forecast.Probability(cell / 3 - seen + 1, (Level)(cell % 3)));

            Assert.Null(forecast.Mean(1));
        }
    }

    [Fact]
    public void TheMeanObservationIsThatOfSimulatedSequences()
    {
        const int Draws = 20_000;
        double[,] spread =
        {
            { 1, 0.5 },
            { 0.5, 2 },
        };
        Emission emission = Emissions.Independent(
            Emissions.Poisson([1, 6]),
            Emissions.NegativeBinomial([2, 9], [3, 3]),
            Emissions.Gamma([1, 5], [2, 2], [0.5, 0.2]),
            Emissions.MultivariateGaussian(
                new double[,]
                {
                    { 0, -4 },
                    { 2, 1 },
                },
                [spread, spread]
            ),
            Emissions.Mixture(
                new[,]
                {
                    { 0.3, 0.7 },
                    { 1, 0 },
                },
                Emissions.Gaussian([0, 3], 1),
                Emissions.StudentT([5, 9], 1, 6)
            ),
            Emissions.Categorical(
                new[,]
                {
                    { 0.5, 0.5 },
                    { 0.1, 0.9 },
                }
            ),
            Emissions.StudentT([0, 1], 1, 1)
        );
        var (model, random) = (
            Sides.Hmm(
                [1, 0],
                new[,]
                {
                    { 0.6, 0.4 },
                    { 0.1, 0.9 },
                },
                emission
            ),
            new Random(1)
        );
        double[][] thirds = [.. Enumerable.Range(0, Draws).Select(_ => model.Simulate(3, random).Values[16..])];
        var forecast = model.Forecast(Enumerable.Repeat(double.NaN, 8).ToArray(), horizon: 2);
        for (int column = 0; column < 6; column++)
            Assert.Equal(thirds.Average(site => site[column]), forecast.Mean(2, column)!.Value, tolerance: 0.12);

        Assert.Equal((null, null), (forecast.Mean(2, column: 6), forecast.Mean(2, column: 7)));
    }

    [Fact]
    public void WhatAForecastNeedsIsChecked()
    {
        Observations Data() => new([1, 2]) { Covariates = [1, 2, 3, 4] };
        Fails(() => Moving.Truth.Forecast(Data(), 3), "sites 2 to 4", "missing is tide at site 2");
        Fails(() => Moving.Truth.Forecast(Data(), 2, [1, double.NaN]), "heat is NaN at site 2");
        Fails(() => Moving.Plain.Forecast([1, 2], 2, [1, 2]), "no covariates");
        Fails(() => Moving.Plain.WithDistanceScale(1).Forecast(new([1, 2]) { Positions = [0, 5] }, 1, [4]), "fall from 5 to 4 at site 2");
        Fails(() => Moving.Plain.Forecast([1, 2], 0), "horizon is 0");
        Fails(() => Moving.Truth.Forecast(Data(), 1).Probability(0, Side.A), "from 1 to 1");
    }
}
