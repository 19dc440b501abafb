using System.Numerics;
using System.Runtime.InteropServices;
using LossDsl.Tests.Oracles;
using MathNet.Numerics.Distributions;

namespace LossDsl.Tests.Runtime;

/// <summary>The contract by which an emission is written with vectors.</summary>
[Trait("Width", "Every")]
public class DensityTests
{
    private static readonly double[] Centres = [-1, 0.5, 3];

    /// <summary>Each emission, its log-density from elsewhere, and values from its middle to its far tails.</summary>
    private static readonly Dictionary<string, (Emission Emission, Func<int, double, double> LogDensity, double[] Values)> Extremes = new()
    {
        ["narrow gaussian"] = (
            Emissions.Gaussian([0, 1e-150, 1], [1e-150, 1e-149, 1e140]),
            (k, y) => Normal.PDFLn(Pick(k, 0, 1e-150, 1), Pick(k, 1e-150, 1e-149, 1e140), y),
            [0, 3e-150, -4e-149, 1e-140, 1e-3]
        ),
        ["cauchy"] = (
            Emissions.StudentT(Centres, [1e-8, 1, 1e8], 1),
            (k, y) => Math.Log(Pick(k, 1e-8, 1, 1e8) / Math.PI) - 2 * Math.Log(double.Hypot(y - Centres[k], Pick(k, 1e-8, 1, 1e8))),
            [-1, 0.5, 1e-9 - 1, 1e20, -1e99, 1e101, 1e250]
        ),
        ["exponential"] = (
            Emissions.Gamma([1e-200, 1, 1e200], [1, 1, 1]),
            (k, y) => -Math.Log(Pick(k, 1e-200, 1, 1e200)) - y / Pick(k, 1e-200, 1, 1e200),
            [double.Epsilon, 1e-310, 1e-200, 1, 700, 1e100]
        ),
        ["gamma"] = (
            Emissions.Gamma([2, 2, 2], [1e-6, 101, 5000]),
            (k, y) => Gamma.PDFLn(Pick(k, 1e-6, 101, 5000), Pick(k, 1e-6, 101, 5000) / 2, y),
            [1e-300, 1e-5, 1.79, 1.81, 2, 2.0001, 2.19, 2.21, 1e9]
        ),
        ["mixture"] = (
            Emissions.Mixture(
                new[,]
                {
                    { 1e-300, 1 },
                    { 0.5, 0.5 },
                    { 0, 1 },
                },
                Emissions.Gaussian(Centres, 100),
                Emissions.Gaussian(Centres, 0.01)
            ),
            (k, y) =>
                Sum(
                    Math.Log(Pick(k, 1e-300, 0.5, 0)) + Normal.PDFLn(Centres[k], 100, y),
                    Math.Log(Pick(k, 1, 0.5, 1)) + Normal.PDFLn(Centres[k], 0.01, y)
                ),
            [-1, -0.63, 0.5, 3.001, 40, -1e6]
        ),
        ["bivariate"] = (
            Emissions.MultivariateGaussian(
                new[,]
                {
                    { 0, 0 },
                    { 1e6, 1e6 },
                    { 1, 1.0 },
                },
                [Correlated(0), Correlated(0.5), Correlated(0.9999)]
            ),
            (k, y) =>
                Pick(k, 0, 0.5, 0.9999) is var r
                    ? -Math.Pow(y - Pick(k, 0, 1e6, 1), 2) / (1 + r) - Math.Log(Math.Tau * Math.Sqrt((1 - r) * (1 + r)))
                    : 0,
            [0, 1, 1e6 + 1, -1e9]
        ),
        ["author's"] = (new Logistic(Centres), LogisticDensity, [-1, 0.5, 30, 640, -700, 1e15]),
    };

    public static TheoryData<string> Names => [.. Extremes.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void AnEmissionIsExactInItsTailsAndAtExtremeParameters(string name) =>
        AgreesEveryWay(Extremes[name].Emission, Extremes[name].LogDensity, Extremes[name].Values);

    [Fact]
    public void ExpAndLogAgreeWithTheScalarOnes()
    {
        var random = new Random(1);
        double[] special =
        [
            0,
            -0.0,
            1,
            -1,
            double.Epsilon,
            1e-310,
            double.MaxValue,
            double.NaN,
            double.PositiveInfinity,
            double.NegativeInfinity,
        ];
        double[] powers = [.. Enumerable.Range(0, 4000).Select(_ => 1358 * random.NextDouble() - 649)],
            nearOne = [.. powers.Select(power => 1 + power * 1e-12)];
        foreach (
            double[] values in (double[][])
                [
                    [.. powers.Select(Math.Exp)],
                    nearOne,
                    [.. special, .. powers],
                ]
        )
        {
            Check(values, Math.Log, LikelihoodBlock.Log, LikelihoodBlock.Log, 1e-15);
            Check(values, x => x < -650 ? 0 : Math.Exp(x), LikelihoodBlock.Exp, LikelihoodBlock.Exp, 1e-13);
        }

        static void Check(
            double[] values,
            Func<double, double> scalar,
            Func<Vector<double>, Vector<double>> one,
            Action<Span<Vector<double>>> all,
            double tolerance
        )
        {
            Vector<double>[] vectors = MemoryMarshal.Cast<double, Vector<double>>(values)[..^1].ToArray(),
                each = [.. vectors.Select(one)];
            all(vectors);
            Assert.Equal(
                MemoryMarshal.Cast<Vector<double>, double>(each).ToArray(),
                MemoryMarshal.Cast<Vector<double>, double>(vectors).ToArray()
            );
            foreach (var (x, actual) in values.Zip(MemoryMarshal.Cast<Vector<double>, double>(each).ToArray()))
            {
                Assert.True(
                    scalar(x).Equals(actual) || Math.Abs(actual / scalar(x) - 1) <= tolerance,
                    Invariant($"{x:R} gives {actual:R}")
                );
            }
        }
    }

    [Theory]
    [InlineData(double.NaN, 3)]
    [InlineData(double.PositiveInfinity, 2501)]
    public void ADensityThatIsNoNumberIsNamedWithItsSiteAndState(double result, int site)
    {
        double[] y = new double[site + 40];
        y[site] = Faulty.Trigger;
        string[] fragments = [nameof(Faulty), Invariant($"state 1 at site {site} is {result}")];
        var model = Model(new Faulty(result));
        ContractTests.Fails(() => new UnitLoss().Decode(model, y), fragments);
        ContractTests.Fails(() => model.Viterbi(y), fragments);
        ContractTests.Fails(() => new UnitLoss().Stream(model, lag: 2).Push(y, new Level[y.Length]), fragments);
        var channels = Model(Emissions.Independent(Emissions.Gaussian(Centres, 1), new Faulty(result)));
        ContractTests.Fails(() => channels.Posterior(y.SelectMany(value => new[] { 0, value }).ToArray()), fragments);
    }

    [Fact]
    public void AnEmissionThatLeavesSomethingOutIsRefused()
    {
        ContractTests.Fails(() => Model(new Faulty(result: null)).Posterior([1, 2]), nameof(Faulty), "state 1 at site 0 is NaN");
        Assert.Contains("must override", Assert.Throws<NotSupportedException>(() => Model(new Empty()).Posterior([1, 2])).Message);
    }

    [Fact]
    public void EmissionsOfEitherKindComposeWithinOneAnother()
    {
        var halves = new[,]
        {
            { 0.5, 0.5 },
            { 0.5, 0.5 },
            { 0.5, 0.5 },
        };
        var mixture = Emissions.Mixture(halves, Emissions.Gaussian(Centres, 1), Emissions.Gaussian(Centres, 3));
        var simple = Emissions.FromDistributions([.. Centres.Select(centre => new Laplace(centre, 2))]);
        var model = Model(
            Emissions.Independent(new Logistic(Centres), Emissions.Independent(simple, mixture), Emissions.Poisson([1, 2, 3]))
        );
        var random = new Random(2);
        double[] y =
        [
            .. Enumerable.Range(0, 4 * 1501).Select(i => random.Next(9) == 0 ? double.NaN : random.Next(6) - (i % 4 < 3 ? 2.2 : 0)),
        ];
        Func<int, double, double>[] columns =
        [
            LogisticDensity,
            (k, value) => -Math.Abs(value - Centres[k]) / 2 - Math.Log(4),
            (k, value) => Math.Log((Normal.PDF(Centres[k], 1, value) + Normal.PDF(Centres[k], 3, value)) / 2),
            (k, value) => Poisson.PMFLn(k + 1, (int)value),
        ];
        double[] logs =
        [
            .. from site in y.Chunk(4)
            from k in Enumerable.Range(0, 3)
            select site.Select((value, column) => double.IsNaN(value) ? 0 : columns[column](k, value)).Sum(),
        ];
        Exactness.Agreement.Posterior(new LogSpace(ProblemOf(logs)).Marginals, Uneven.Marginals(model.Posterior(y)), 3, 1501);
    }

    /// <summary>Asked directly, and through a model that stays in one state; at one site, and at enough to fill every lane.</summary>
    internal static void AgreesEveryWay(Emission emission, Func<int, double, double> logDensity, double[] values)
    {
        foreach (
            double[] y in values
                .Select(value => new[] { value })
                .Append([.. Enumerable.Range(0, 1200).Select(i => values[i % values.Length])])
        )
        {
            double[] observed = [.. y.SelectMany(value => Enumerable.Repeat(value, emission.Dimension))],
                direct = new double[3 * y.Length];
            emission.LogLikelihoods(new(observed, emission.Dimension), 0, direct);
            for (int i = 0; i < direct.Length; i++)
                Close.Relative(logDensity(i % 3, y[i / 3]), direct[i], Invariant($"state {i % 3} at {y[i / 3]}"), floor: 1e-10);

            foreach (int k in Enumerable.Range(0, 3))
            {
                var fixedState = Levels.Hmm([.. Enumerable.Range(0, 3).Select(state => state == k ? 1.0 : 0)], Levels.Sticky(1), emission);
                if (y.Sum(value => logDensity(k, value)) is > -1e280 and var expected)
                    Close.Relative(expected, fixedState.LogLikelihood(observed), Invariant($"state {k} from {y[0]} on"), floor: 1e-10);
            }
        }
    }

    private static Hmm<Levels, Level> Model(Emission emission) => Levels.Hmm(Levels.Uniform(), Levels.Sticky(0.8), emission);

    private static Problem ProblemOf(double[] logs) => new(Levels.Uniform(), Levels.Sticky(0.8), logs);

    private static double Pick(int state, params double[] values) => values[state];

    private static double Sum(double a, double b) => Math.Max(a, b) + Math.Log(1 + Math.Exp(-Math.Abs(a - b)));

    private static double[,] Correlated(double r) =>
        new[,]
        {
            { 1, r },
            { r, 1 },
        };

    private static double LogisticDensity(int k, double y) =>
        Math.Abs(y - Centres[k]) is var z && z > 100 ? -z : -2 * Math.Log(2 * Math.Cosh(z / 2));

    private sealed class Logistic(double[] centres) : Emission(centres.Length)
    {
        protected override void VectorLogLikelihoods(LikelihoodBlock block)
        {
            for (int k = 0; k < StateCount; k++)
            {
                for (int i = 0; i < block.Values().Length; i++)
                {
                    Assert.True(Vector.EqualsAll(block.Values()[i], block.Values()[i]) || double.IsNaN(block.Values()[0][0]));
                    Vector<double> z = Vector.Abs(block.Values()[i] - new Vector<double>(centres[k]));
                    block.Results(k)[i] = -z - 2 * LikelihoodBlock.Log(Vector<double>.One + LikelihoodBlock.Exp(-z));
                }
            }
        }
    }

    /// <param name="result">What state 1 gives at the trigger; null to write nothing for that state.</param>
    private sealed class Faulty(double? result) : Emission(3)
    {
        public const double Trigger = 13;

        protected override void VectorLogLikelihoods(LikelihoodBlock block)
        {
            block.Results(0).Clear();
            block.Results(2).Clear();
            for (int i = 0; i < block.Values().Length && result is { } value; i++)
            {
                block.Results(1)[i] = Vector.ConditionalSelect(
                    Vector.Equals(block.Values()[i], new(Trigger)),
                    new Vector<double>(value),
                    Vector<double>.Zero
                );
            }
        }
    }

    private sealed class Empty() : Emission(3);
}
