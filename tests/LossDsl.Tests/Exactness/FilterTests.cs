using LossDsl.Tests.Oracles;
using LossDsl.Tests.Runtime;

namespace LossDsl.Tests.Exactness;

[Trait("Width", "Every")]
public class FilterTests
{
    public static TheoryData<int> Boundaries => LongSequenceTests.Boundaries;

    public static TheoryData<Temper> Tempers => [.. Enum.GetValues<Temper>()];

    [Theory]
    [MemberData(nameof(Tempers))]
    public void FilteringIsEnumerationOfTheDataSoFar(Temper temper)
    {
        Problem problem = RandomProblem.Draw(new(3), 3, 6, temper);
        var model = Levels.Chain(problem.Initial, problem.Transitions);
        double[] filtered = model.Filter(problem.LogLikelihoods);
        for (int site = 0; site < 6; site++)
        {
            Problem soFar = problem with { LogLikelihoods = problem.LogLikelihoods[..(3 * site + 3)] };
            var truth = new Enumeration(soFar);
            Close.Log(truth.LogLikelihood, model.LogLikelihood(soFar.LogLikelihoods));
            Assert.All(Enumerable.Range(0, 3), k => Close.Relative(truth.Probability(path => path[^1] == k), filtered[3 * site + k]));
        }
    }

    [Theory]
    [MemberData(nameof(Boundaries))]
    public void EachSequenceAgreesWithALogSpaceRecursion(int boundary)
    {
        var random = new Random(boundary);
        foreach (Temper temper in Enum.GetValues<Temper>())
        {
            Problem problem = RandomProblem.Draw(random, 3, boundary + 1, temper);
            int[] lengths = [boundary - 1, 1, boundary + 1, 5, boundary];
            Problem[] each = [.. lengths.Select(length => problem with { LogLikelihoods = problem.LogLikelihoods[..(3 * length)] })];
            LogSpace[] truths = [.. each.Select(one => new LogSpace(one))];
            var (model, options) = (Levels.Chain(problem.Initial, problem.Transitions), new RunOptions { Threads = 1 + (int)temper % 2 });
            var all = new Observations(each.SelectMany(one => one.LogLikelihoods).ToArray()) { Lengths = lengths };
            Assert.All(truths.Zip(model.SequenceLogLikelihoods(all, options)), pair => Close.Log(pair.First.LogLikelihood, pair.Second));
            Close.Log(truths.Sum(truth => truth.LogLikelihood), model.LogLikelihood(all, options));
            Same([.. truths.SelectMany(truth => truth.Filtered)], model.Filter(all, options));
        }
    }

    [Theory]
    [MemberData(nameof(Tempers))]
    public void ALongSequenceAndAStreamAgreeWithALogSpaceRecursion(Temper temper)
    {
        Problem problem = RandomProblem.Draw(new(4), 3, 70_000, temper);
        var (model, truth) = (Levels.Chain(problem.Initial, problem.Transitions), new LogSpace(problem));
        Same(truth.Filtered, model.Filter(problem.LogLikelihoods));
        Close.Log(truth.LogLikelihood, model.LogLikelihood(problem.LogLikelihoods));
        var (stream, calls) = (new UnitLoss().Stream(model, lag: 7, stride: 3), new Level[20]);
        for (int site = 0; site < 400; site += 2)
        {
            stream.Push(problem.LogLikelihoods.AsSpan(3 * site, 6), calls);
            Same(truth.Filtered[(3 * site + 3)..(3 * site + 6)], [.. Levels.States.Select(stream.Filtered)]);
        }
    }

    [Fact]
    public void ImpossibleDataAreNamedBySite()
    {
        double[] logs = new double[3000];
        logs.AsSpan(2100, 3).Fill(double.NegativeInfinity);
        var model = Levels.Chain(Levels.Uniform(), Levels.Sticky(0.9));
        ContractTests.Fails<ImpossibleDataException>(() => model.Filter(logs), "700");
        ContractTests.Fails<ImpossibleDataException>(() => model.LogLikelihood(logs), "700");
        ContractTests.Fails<ImpossibleDataException>(() => model.BestPaths(logs, 3), "700");
    }

    private static void Same(double[] expected, double[] actual)
    {
        Assert.Equal(expected.Length, actual.Length);
        foreach (var (one, other) in expected.Zip(actual))
            Close.Relative(one, other, "filtered probability");
    }
}
