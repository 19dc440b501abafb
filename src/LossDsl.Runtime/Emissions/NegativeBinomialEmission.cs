using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.RootFinding;

namespace LossDsl;

/// <summary>A Poisson count whose mean is multiplied by a gamma variable u with mean 1 and shape "size". Fitting treats u as missing.</summary>
internal sealed class NegativeBinomialEmission(double[] means, double[] sizes)
    : CountEmission(Name, means.Length, ["mean", "size"], Interleave(means, sizes))
{
    public const string Name = "NegativeBinomial";

    /// <summary>Beyond this size the distribution is Poisson for any purpose, and its log-gammas lose digits.</summary>
    public const double LargestSize = 1e6;

    private const double LeastFittedSize = 1e-6;

    public override int StatisticCount => 3;

    public override ParametricEmission WithParameters(ReadOnlySpan<double> parameters) =>
        Emissions.NegativeBinomial(Column(parameters, 0), Column(parameters, 1));

    public override void Sample(Random random, int state, Series before, Span<double> observation) =>
        observation[0] = PoissonEmission.Draw(random, means[state] * Gamma.Sample(random, sizes[state], sizes[state]));

    public override void Maximize(ReadOnlySpan<double> statistics, Span<double> parameters, FitLimits limits)
    {
        for (int k = 0; k < StateCount; k++)
        {
            double total = statistics[3 * k],
                gap = statistics[3 * k + 2] / total;
            if (total == 0)
                continue;

            // The weighted mean is the best mean whatever the size.
            parameters[2 * k] = Math.Max(Math.Min(LeastMean, means[k]), statistics[3 * k + 1] / total);
            double Slope(double logSize) => logSize - SpecialFunctions.DiGamma(Math.Exp(logSize)) - gap;
            var (low, high) = (Math.Log(LeastFittedSize), Math.Log(LargestSize));
            if (!(Slope(high) < 0))
                parameters[2 * k + 1] = LargestSize;
            else if (Brent.TryFindRoot(Slope, low, high, 1e-13, 200, out double root))
                parameters[2 * k + 1] = Math.Min(LargestSize, Math.Exp(root));
        }
    }

    protected override void LogLikelihoods(double count, Span<double> byState)
    {
        double factorial = SpecialFunctions.GammaLn(count + 1);
        for (int k = 0; k < byState.Length; k++)
        {
            var (mean, size) = (means[k], sizes[k]);
            byState[k] = -size * SpecialFunctions.Log1p(mean / size);
            if (count > 0)
            {
                byState[k] +=
                    SpecialFunctions.GammaLn(count + size)
                    - SpecialFunctions.GammaLn(size)
                    - factorial
                    - count * SpecialFunctions.Log1p(size / mean);
            }
        }
    }

    protected override void Accumulate(double count, int state, double weight, Span<double> sums)
    {
        // E[u] - E[log u] - 1, given the count.
        double shape = sizes[state] + count,
            rate = sizes[state] + means[state];
        sums[0] += weight;
        sums[1] += weight * count;
        sums[2] += weight * (shape / rate - 1 - SpecialFunctions.DiGamma(shape) + Math.Log(rate));
    }
}
