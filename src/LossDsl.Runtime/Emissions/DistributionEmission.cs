using MathNet.Numerics.Distributions;

namespace LossDsl;

/// <summary>Any MathNet distribution in each state.</summary>
internal sealed class DistributionEmission(IUnivariateDistribution[] distributions) : Emission(distributions.Length)
{
    public override void LogLikelihoods(Series series, int start, Span<double> destination)
    {
        for (int i = 0; i < destination.Length; i++)
            destination[i] = LogLikelihood(distributions[i % StateCount], series[start + i / StateCount]);
    }

    /// <summary>Inverts the distribution function, since a distribution's own sampler would use, and change, its own generator.</summary>
    public override void Sample(Random random, int state, Series before, Span<double> observation)
    {
        IUnivariateDistribution distribution = distributions[state];
        var (least, most) = Support(distribution);
        double wanted = Math.Max(random.NextDouble(), 1e-17),
            low = Math.Clamp(0, least, most),
            high = low;
        for (double step = 1; low > least && distribution.CumulativeDistribution(low) >= wanted; step *= 2)
            low = Math.Max(least, low - step);

        for (double step = 1; high < most && distribution.CumulativeDistribution(high) < wanted; step *= 2)
            high = Math.Min(most, high + step);

        // The answer is above low, unless low is the least value there is.
        bool isDiscrete = distribution is IDiscreteDistribution;
        low -= isDiscrete ? 1 : 0;
        for (double middle; (middle = isDiscrete ? Math.Floor(low / 2 + high / 2) : low / 2 + high / 2) > low && middle < high;)
            (low, high) = distribution.CumulativeDistribution(middle) < wanted ? (middle, high) : (low, middle);

        observation[0] = high;
    }

    private static (double Least, double Most) Support(IUnivariateDistribution distribution) =>
        distribution is IDiscreteDistribution discrete
            ? (discrete.Minimum, discrete.Maximum)
            : (
                Math.Max(((IContinuousDistribution)distribution).Minimum, double.MinValue),
                Math.Min(((IContinuousDistribution)distribution).Maximum, double.MaxValue)
            );

    /// <summary>Some distributions return NaN outside their support.</summary>
    private static double LogLikelihood(IUnivariateDistribution distribution, double value)
    {
        var (least, most) = Support(distribution);
        return double.IsNaN(value) ? 0
            : value < least || value > most ? double.NegativeInfinity
            : distribution is not IDiscreteDistribution discrete ? ((IContinuousDistribution)distribution).DensityLn(value)
            : double.IsInteger(value) ? discrete.ProbabilityLn((int)value)
            : double.NegativeInfinity;
    }
}
