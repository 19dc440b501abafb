using System.Globalization;
using LossDsl.Tests.Oracles;
using MathNet.Numerics.Statistics;
using static LossDsl.Tests.Harness.Side;

namespace LossDsl.Tests.Learning;

public class CovariateFitTests
{
    private const string Speed = "data/covariates/speed.csv";

    private static readonly Moving Drawn = Moving.Draw(1500, seed: 1);

    /// <summary>The vignette of depmixS4, section 3.3. Its slopes are all on the odds of the second state.</summary>
    [SharedFact(Speed)]
    public void TheSpeedDataGiveThePublishedFit()
    {
        var (rt, _, pay) = SpeedData();
        var (mean, sd) = (pay.Mean(), pay.StandardDeviation());
        var fit = Sides
            .Hmm(Sides.Uniform(), Sides.Sticky(0.9), Emissions.Gaussian([5.5, 6.4], [0.3, 0.3]))
            .WithCovariates("Pacc")
            .Fit(new(rt) { Covariates = [.. pay.Select(value => (value - mean) / sd)] });
        Assert.Equal(-44.1995, fit.LogLikelihood, tolerance: 0.002);
        Assert.Equal(1.3924, fit.Model.Effect(A, B, "Pacc"), tolerance: 0.02);
        Assert.Equal(3.581, -fit.Model.Effect(B, A, "Pacc"), tolerance: 0.02);
        Assert.Equal(-0.9518, Math.Log(fit.Model.Transition(A, B) / fit.Model.Transition(A, A)), tolerance: 0.02);
        Assert.Equal(2.472, Math.Log(fit.Model.Transition(B, B) / fit.Model.Transition(B, A)), tolerance: 0.02);
    }

    /// <summary>Number 4 of depmixS4's tests.</summary>
    [SharedFact(Speed)]
    public void TheSpeedDataHaveThePublishedLikelihood()
    {
        var (rt, correct, pay) = SpeedData();
        Emission emission = Emissions.Independent(
            Emissions.Gaussian([5.52, 6.39], [0.202, 0.24]),
            Emissions.Categorical(
                new[,]
                {
                    { 0.472, 0.528 },
                    { 0.098, 0.902 },
                }
            )
        );
        var model = Sides
            .Hmm(
                [0, 1],
                new[,]
                {
                    { 0.896, 0.104 },
                    { 0.084, 0.916 },
                },
                emission
            )
            .WithCovariates("Pacc")
            .WithEffect(A, B, "Pacc", 0.01)
            .WithEffect(B, A, "Pacc", -0.01);
        var data = new Observations([.. rt.SelectMany((time, site) => (double[])[time, correct[site]])])
        {
            Lengths = [168, 134, 137],
            Covariates = pay,
        };
        Assert.Equal(-296.0333, model.LogLikelihood(data), tolerance: 0.002);
    }

    [Fact]
    public void NoSmallChangeOfAnyEffectImprovesAFitOfThreeStates()
    {
        var truth = CovariateCase.Draw(new(3), 3000, Temper.Ordinary, size: 1);
        var emission = Emissions.Gaussian([0, 2.5, 5], 1);
        double[] y = truth.ModelOf(Levels.Hmm(truth.Plain.Initial, truth.Plain.Transitions, emission)).Simulate(truth.Z, new(2)).Values;
        var data = new Observations(y) { Covariates = truth.Z, Lengths = [.. Enumerable.Repeat(10, 300)] };
        var start = Levels.Hmm(Levels.Uniform(), Levels.Sticky(0.8), emission).WithCovariates(CovariateCase.Names);
        var fit = start.Fit(data, new() { MinGain = 1e-12 });
        Assert.Equal((FitStatus.Converged, 2 + 6 * 3 + 4), (fit.Status, fit.FreeParameters));
        Assert.All(fit.History.Zip(fit.History.Skip(1)), step => Assert.True(step.Second >= step.First - 1e-9));
        Assert.Equal(fit.Model.ToJson(), start.Fit(data, new() { MinGain = 1e-12, Threads = 3 }).Model.ToJson());
        foreach (var (from, to) in Levels.States.SelectMany(from => Levels.States.Remove(from).Select(to => (from, to))))
        {
            foreach (var (name, change) in CovariateCase.Names.SelectMany(name => new[] { (name, -0.003), (name, 0.003) }))
            {
                Assert.True(
                    fit.Model.WithEffect(from, to, name, fit.Model.Effect(from, to, name) + change).LogLikelihood(data) < fit.LogLikelihood
                );
            }
        }
    }

    [Theory]
    [InlineData(1e-9, 0)]
    [InlineData(1e150, 0)]
    [InlineData(10, 2000)]
    [InlineData(-3600, 1.7e9)]
    [InlineData(1, 1e9)]
    public void TheFitDoesNotDependOnUnitsOrOffsets(double unit, double offset)
    {
        Moving moved = Drawn.With((tide, heat) => [offset + unit * tide, heat]);
        var (usual, fit) = (Moving.Start.Fit(Drawn.Data), Moving.Start.Fit(moved.Data));
        Assert.Equal((FitStatus.Converged, usual.Message), (fit.Status, fit.Message));
        Assert.Equal(usual.LogLikelihood, fit.LogLikelihood, tolerance: 1e-5);
        Assert.Equal(usual.Model.Effect(A, B, "tide"), unit * fit.Model.Effect(A, B, "tide"), tolerance: 1e-6);
        Assert.Equal(fit.LogLikelihood, Sides.FromJson(fit.Model.ToJson()).LogLikelihood(moved.Data));
    }

    /// <summary>With a binary covariate the likeliest effect is the logarithm of a table's odds ratio.</summary>
    [Fact]
    public void LabelsGiveTheOddsRatiosOfTheirCounts()
    {
        Moving data = Drawn.With((tide, _) => [tide > 0 ? 1 : 0]);
        var model = Moving.Plain.WithCovariates("high").FitToLabels(data.Data, data.States).Model;
        double Odds(Side from, double z) =>
            Enumerable.Range(0, 1499).Where(site => data.States[site] == from && data.Z[site] == z).ToArray() is var sites
            && sites.Count(site => data.States[site + 1] != from) is var changes
                ? changes / (double)(sites.Length - changes)
                : 0;
        Assert.Equal(Math.Log(Odds(A, 1) / Odds(A, 0)), model.Effect(A, B, "high"), tolerance: 1e-6);
        Assert.Equal(Math.Log(Odds(B, 1) / Odds(B, 0)), model.Effect(B, A, "high"), tolerance: 1e-6);
        Assert.Equal(Odds(A, 0), model.Transition(A, B) / model.Transition(A, A), tolerance: 1e-6);
    }

    [Fact]
    public void ForbiddenTransitionsStayZeroAndSoDoTheEffectsOfAPartThatIsNotFitted()
    {
        double[,] matrix =
        {
            { 0, 0.5, 0.5 },
            { 0.5, 0.4, 0.1 },
            { 0, 0.2, 0.8 },
        };
        var start = Fenced.Hmm([0.5, 0.5, 0], matrix, Emissions.Gaussian([0, 3, 6], 1)).WithCovariates("tide", "heat");
        double[] y = start.WithEffect(Level.Low, Level.High, "tide", 2).Simulate(Drawn.Z, new(1)).Values;
        var data = new Observations(y) { Covariates = Drawn.Z };
        var model = start.Fit(data, new() { Pseudocount = 0.5, Restarts = 1 }).Model;
        Assert.Equal((0, 0), (model.Transition(Level.High, Level.Low), model.Effect(Level.High, Level.Low, "tide")));
        Assert.Equal((0, 0), (model.Transition(Level.Low, Level.Low), model.Effect(Level.Low, Level.Middle, "tide")));
        Assert.InRange(model.Effect(Level.Low, Level.High, "tide"), 1, 3.5);
        Assert.Equal(0, start.Fit(data, new() { Parts = ModelParts.Emission }).Model.Effect(Level.Low, Level.High, "tide"));
    }

    [Fact]
    public void StatesThatAreRenamedTakeTheirEffectsAlong()
    {
        // Starting this narrow, A captures the upper values.
        var start = Sides
            .Hmm(Sides.Uniform(), Sides.Sticky(0.8), Emissions.Gaussian([-0.4, -0.3], [4, 0.5]))
            .WithCovariates("tide", "heat");
        var fit = start.Fit(Drawn.Data, new() { OrderBy = "mean" });
        Assert.Contains("renamed", fit.Message);
        Assert.Equal(Moving.Start.Fit(Drawn.Data).Model.Effect(A, B, "tide"), fit.Model.Effect(A, B, "tide"), tolerance: 1e-3);
        Close.Log(fit.LogLikelihood, fit.Model.LogLikelihood(Drawn.Data));
    }

    [Fact]
    public void ConstantAndCollinearCovariatesAreNamedAndCostNoParameters()
    {
        var usual = Moving.Start.Fit(Drawn.Data);
        var fit = Moving
            .Plain.WithCovariates("year", "tide", "heat", "fahrenheit")
            .Fit(Drawn.With((tide, heat) => [2024, tide, heat, 32 + 1.8 * heat]).Data);
        Assert.Contains("year is constant", fit.Message);
        Assert.Contains("fahrenheit is collinear with heat,", fit.Message);
        Assert.DoesNotContain("separation", usual.Message + fit.Message);
        Assert.Equal((FitStatus.Converged, usual.FreeParameters), (fit.Status, fit.FreeParameters));
        Assert.Equal(usual.LogLikelihood, fit.LogLikelihood, tolerance: 1e-6);
    }

    [Theory]
    [InlineData(true, false)]
    [InlineData(false, false)]
    [InlineData(true, true)]
    [InlineData(false, true)]
    public void PerfectSeparationIsNamed(bool isLabelled, bool isOneSided)
    {
        // A is left exactly when the tide is above 1, or else never while it is not.
        var (random, states) = (new Random(1), new Side[1500]);
        Moving data = isOneSided ? Drawn.With((tide, heat) => [tide > 1 ? 1.5 : 0, heat]) : Drawn;
        for (int site = 1; site < states.Length; site++)
        {
            states[site] =
                (states[site - 1] == A ? data.Z[2 * site - 2] > 1 && (!isOneSided || random.Next(2) == 0) : random.Next(4) > 0) ? B : A;
        }

        data = data with { Y = [.. states.Select(state => 3 * (int)state + random.NextDouble())] };
        var fit = isLabelled ? Moving.Start.FitToLabels(data.Data, states) : Moving.Start.Fit(data.Data);
        Assert.NotEqual(FitStatus.Failed, fit.Status);
        Assert.Contains("perfect separation by tide between A to B and A to A", fit.Message);
        Assert.DoesNotContain("B to A", fit.Message);
        Close.Log(fit.Model.LogLikelihood(data.Data), Sides.FromJson(fit.Model.ToJson()).LogLikelihood(data.Data));
    }

    [Fact]
    public void ACovariateThatIsConstantInOneStateIsNamed()
    {
        Moving data = Drawn with { Z = [.. Drawn.Z.Select((z, i) => i % 2 == 1 && Drawn.States[i / 2] == B ? 7 : z)] };
        Assert.Contains("At the sites in B, heat is constant", Moving.Start.FitToLabels(data.Data, data.States).Message);
    }

    private static (double[] Times, double[] Correct, double[] Pay) SpeedData()
    {
        string[][] rows = [.. File.ReadLines(Repository.Shared(Speed)).Skip(1).Select(line => line.Split(','))];
        double[] Column(int index) => [.. rows.Select(row => double.Parse(row[index], CultureInfo.InvariantCulture))];
        return (Column(0), [.. rows.Select(row => row[1] == "\"cor\"" ? 1.0 : 0)], Column(2));
    }
}
