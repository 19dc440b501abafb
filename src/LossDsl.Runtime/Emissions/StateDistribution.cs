using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using static System.Math;

namespace LossDsl;

/// <summary>
/// A MathNet distribution, with the parts replaced that MathNet gets wrong: bounds that are missing, densities that overflow before
/// their logarithm is taken or are NaN at a bound, and distribution functions that fail in a tail.
/// </summary>
internal sealed record StateDistribution(double Least, double Most, bool IsDiscrete, Func<double, double> LogDensity)
{
    /// <summary>MathNet's Conway-Maxwell-Poisson can be badly normalised, so its masses must sum to 1 over this many counts.</summary>
    private const int MostConwayCounts = 2048;

    private Func<double, double>? Cumulative { get; init; }

    /// <summary>Null to invert <see cref="Cumulative"/>. A distribution's own sampler would use, and change, its own generator.</summary>
    private Func<Random, double>? Draw { get; init; }

    /// <summary>Null if the likelihoods cannot be computed.</summary>
    public static StateDistribution? Of(IUnivariateDistribution distribution) =>
        distribution switch
        {
            Stable { Alpha: 2 } stable => Of(new Normal(stable.Location, Constants.Sqrt2 * stable.Scale)),
            Stable { Alpha: 1, Beta: 0 } stable => Of(new Cauchy(stable.Location, stable.Scale)),
            Stable { Alpha: 0.5, Beta: 1 } levy => InverseGammaFrom(levy.Location, 0.5, levy.Scale / 2),
            Stable => null,
            InverseGamma inverse => InverseGammaFrom(0, inverse.Shape, inverse.Scale),
            ChiSquared squared => Of(new Gamma(squared.DegreesOfFreedom / 2, 0.5)),
            IContinuousDistribution continuous => Continuous(continuous),
            ConwayMaxwellPoisson conway => Conway(conway),
            Geometric { P: 1 } => Of(new DiscreteUniform(1, 1)),
            NegativeBinomial { P: 1 } or NegativeBinomial { R: 0 } => Of(new DiscreteUniform(0, 0)),

            // MathNet's counts are 32-bit.
            Poisson or Geometric or NegativeBinomial when !(distribution.CumulativeDistribution(int.MaxValue - 1) > 1 - 1e-9) => null,
            Zipf zipf when zipf.ProbabilityLn(1) is var first => Discrete(zipf, zipf.N) with
            {
                LogDensity = rank => first - zipf.S * Log(rank),
            },
            BetaBinomial counts => Discrete(counts, counts.N),
            _ => Discrete((IDiscreteDistribution)distribution, ((IDiscreteDistribution)distribution).Maximum),
        };

    /// <summary>NaN if there is none, or if MathNet does not give it reliably.</summary>
    public static double MeanOf(IUnivariateDistribution distribution) =>
        distribution switch
        {
            Cauchy or Stable { Alpha: <= 1 } or Pareto { Shape: <= 1 } or InverseGamma { Shape: <= 1 } => double.NaN,
            FisherSnedecor { DegreesOfFreedom2: <= 2 } => double.NaN,
            Burr burr when burr.C * burr.K <= 1 => double.NaN,
            SkewedGeneralizedT skewed when skewed.P * skewed.Q <= 1 => double.NaN,
            _ => distribution.Mean,
        };

    public double LogLikelihood(double value) =>
        value < Least || value > Most || (IsDiscrete && !double.IsInteger(value)) ? double.NegativeInfinity : LogDensity(value);

    /// <summary>NaN if the distribution function fails. A continuous value stays off the bounds, where the density may be 0 or infinite.</summary>
    public double Sample(Random random)
    {
        double value = Draw?.Invoke(random) ?? Quantile(Max(random.NextDouble(), 1e-17));
        return IsDiscrete ? value : Min(Max(value, BitIncrement(Least)), BitDecrement(Most));
    }

    private static StateDistribution Discrete(IDiscreteDistribution distribution, int most) =>
        new(distribution.Minimum, most, IsDiscrete: true, count => distribution.ProbabilityLn((int)count))
        {
            Cumulative = distribution.CumulativeDistribution,
        };

    private static StateDistribution? Conway(ConwayMaxwellPoisson conway)
    {
        double[] masses = [.. Enumerable.Range(0, MostConwayCounts).Select(count => Exp(conway.ProbabilityLn(count)))];
        return Abs(masses.Sum() - 1) <= 1e-9 ? Discrete(conway, int.MaxValue) with { Draw = random => Shares.Draw(random, masses) } : null;
    }

    private static StateDistribution InverseGammaFrom(double origin, double shape, double scale) =>
        new(BitIncrement(origin), double.MaxValue, IsDiscrete: false, x =>
            shape * Log(scale) - SpecialFunctions.GammaLn(shape) - (shape + 1) * Log(x - origin) - scale / (x - origin)
        )
        {
            Draw = random => origin + scale / Gamma.Sample(random, shape, 1),
        };

    private static StateDistribution Continuous(IContinuousDistribution distribution) =>
        new(
            distribution is LogNormal or InverseGaussian ? double.Epsilon : Max(distribution.Minimum, double.MinValue),
            Min(distribution.Maximum, double.MaxValue),
            IsDiscrete: false,
            x => LogDensityOf(distribution, x)
        )
        {
            Cumulative = distribution.CumulativeDistribution,
            Draw = distribution switch
            {
                Gamma { Shape: > 0 and < 1 } gamma => random => Gamma.Sample(random, gamma.Shape, gamma.Rate),
                Chi chi => random => Sqrt(Gamma.Sample(random, chi.DegreesOfFreedom / 2, 0.5)),
                InverseGaussian inverse => random => InverseGaussian.Sample(random, inverse.Mu, inverse.Lambda),
                Weibull weibull => random => Weibull.Sample(random, weibull.Shape, weibull.Scale),
                _ => null,
            },
        };

    private static double LogDensityOf(IContinuousDistribution distribution, double x) =>
        distribution switch
        {
            Burr { A: var scale, C: var c, K: var k } => Log(c * k / scale)
                + LogPower(x / scale, c - 1)
                - (k + 1) * LogOnePlusExp(c * Log(x / scale)),
            Cauchy { Location: var location, Scale: var scale } => -Log(PI * scale) - LogOnePlusExp(2 * Log(Abs(x - location) / scale)),
            Chi { DegreesOfFreedom: var k } => (1 - k / 2) * Constants.Ln2
                - SpecialFunctions.GammaLn(k / 2)
                + LogPower(x, k - 1)
                - x * x / 2,
            FisherSnedecor { DegreesOfFreedom1: var m, DegreesOfFreedom2: var n } => Log(m / n)
                - SpecialFunctions.BetaLn(m / 2, n / 2)
                + LogPower(m / n * x, m / 2 - 1)
                - (m + n) / 2 * Log(1 + m / n * x),
            InverseGaussian { Mu: var mean, Lambda: var shape } => (Log(shape) - 3 * Log(x)) / 2
                - Constants.LogSqrt2Pi
                - shape / 2 * (x / mean - 1) * (1 / mean - 1 / x),
            Logistic { Mean: var mean, Scale: var scale } => -Log(scale)
                - LogOnePlusExp((x - mean) / scale)
                - LogOnePlusExp((mean - x) / scale),
            Triangular peak when x == peak.Mode => Log(2 / (peak.UpperBound - peak.LowerBound)),
            TruncatedPareto { Scale: var scale, Shape: var shape, Truncation: var most } => Log(shape / x)
                + shape * Log(scale / x)
                - Log(1 - Pow(scale / most, shape)),
            Weibull { Shape: var shape, Scale: var scale } => Log(shape / scale) + LogPower(x / scale, shape - 1) - Pow(x / scale, shape),
            _ => distribution.DensityLn(x),
        };

    private static double LogPower(double x, double power) => power == 0 ? 0 : power * Log(x);

    private static double LogOnePlusExp(double x) => Max(x, 0) + Log(1 + Exp(-Abs(x)));

    private double Quantile(double wanted)
    {
        // The answer is above low and at most high. The function is not asked at the bounds, where some give NaN.
        double floor = IsDiscrete ? Least - 1 : Least,
            low = Clamp(0, floor, Most),
            high = low;
        bool isSound = true;
        for (double step = 1; low > floor && Reaches(low); step *= 2)
            low = Max(floor, low - step);

        for (double step = 1; !Reaches(high); step *= 2)
            high = Min(Most, high + step);

        for (double middle; (middle = IsDiscrete ? Floor(low / 2 + high / 2) : low / 2 + high / 2) > low && middle < high;)
            (low, high) = Reaches(middle) ? (low, middle) : (middle, high);

        return isSound ? high : double.NaN;

        bool Reaches(double x)
        {
            double share =
                x >= Most ? 1
                : x <= floor ? 0
                : Cumulative!(x);
            isSound &= !double.IsNaN(share);
            return share >= wanted;
        }
    }
}
