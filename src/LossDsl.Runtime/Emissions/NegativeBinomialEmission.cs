using System.Numerics.Tensors;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace LossDsl;

/// <summary>
/// A Poisson count whose mean is multiplied by a gamma variable with mean 1 and shape "size". The size has no sufficient statistic,
/// and treating that variable as missing hardly moves a large one, so a fit compares the likelihood at a few sizes near and far.
/// </summary>
internal sealed class NegativeBinomialEmission(double[] means, double[] sizes)
    : CountEmission(Name, means.Length, ["mean", "size"], Interleave(means, sizes))
{
    public const string Name = "NegativeBinomial";

    /// <summary>Beyond this size the distribution is Poisson for any purpose.</summary>
    public const double LargestSize = 1e6;

    private const double LeastFittedSize = 1e-6;

    /// <summary>Counts below this are tallied, and priced once a step.</summary>
    private const int Tallied = 128;

    /// <summary>The changes of the size's logarithm that are tried. The first three give Newton's step, and the next two bound it.</summary>
    private static readonly double[] Steps = [0, -1e-3, 1e-3, -0.5, 0.5, -3, 3];

    /// <summary>The weight, the weighted count, the tally, and what each step would gain on the greater counts.</summary>
    public override int StatisticCount => 2 + Tallied + Steps.Length;

    protected override double UsualMost => means.Zip(sizes, (mean, size) => mean + 12 * Math.Sqrt(mean * (1 + mean / size)) + 16).Max();

    public static double LogProbability(double count, double mean, double size)
    {
        if (count == 0)
            return -size * (mean < 1e16 * size ? SpecialFunctions.Log1p(mean / size) : Math.Log(mean) - Math.Log(size));

        double logRatio = Math.Log((size + count) / (size + mean)),
            excess = (count - mean) / (size + mean);
        return SaddlePoint.FactorialRest(size + count)
            - SaddlePoint.FactorialRest(size)
            - SaddlePoint.FactorialRest(count)
            - Math.Log(1 + count / size)
            - SaddlePoint.Deviance(size, excess, logRatio)
            - SaddlePoint.Deviance(count, -excess * size / count, logRatio + Math.Log(mean / count));
    }

    public override ParametricEmission WithParameters(ReadOnlySpan<double> parameters) =>
        Emissions.NegativeBinomial(Column(parameters, 0), Column(parameters, 1));

    public override double MeanObservation(int state, int column) => means[state];

    public override void Sample(Random random, int state, Series before, Span<double> observation) =>
        observation[0] = PoissonEmission.Draw(random, means[state] * Gamma.Sample(random, sizes[state], sizes[state]));

    public override void Maximize(ReadOnlySpan<double> statistics, Span<double> parameters, FitLimits limits)
    {
        for (int k = 0; k < StateCount; k++)
        {
            ReadOnlySpan<double> sums = statistics.Slice(k * StatisticCount, StatisticCount);
            if (sums[0] == 0)
                continue;

            double[] gains = sums[(2 + Tallied)..].ToArray();
            for (int count = 0; count < Tallied; count++)
                AddGains(count, k, sums[2 + count], gains);

            // The size is chosen at the old mean, and the weighted mean is then the best whatever the size.
            parameters[2 * k] = Math.Max(Math.Min(LeastMean, means[k]), sums[1] / sums[0]);
            parameters[2 * k + 1] = Math.Clamp(sizes[k] * Math.Exp(BestStep(gains)), Math.Min(sizes[k], LeastFittedSize), LargestSize);
        }
    }

    internal override bool IsClearlyBelow(int state, int other) =>
        means[other] - means[state] > Math.Sqrt(means[other] * (1 + means[other] / Math.Min(sizes[state], sizes[other])));

    public override void LogLikelihoods(double count, Span<double> byState)
    {
        for (int k = 0; k < byState.Length; k++)
            byState[k] = LogProbability(count, means[k], sizes[k]);
    }

    protected override void Accumulate(double count, int state, double weight, Span<double> sums)
    {
        sums[0] += weight;
        sums[1] += weight * count;
        if (count < Tallied)
            sums[2 + (int)count] += weight;
        else
            AddGains(count, state, weight, sums[(2 + Tallied)..]);
    }

    private static double BestStep(double[] gains)
    {
        int best = TensorPrimitives.IndexOfMax<double>(gains);
        double slope = (gains[2] - gains[1]) / (2 * Steps[2]),
            bend = -(gains[2] + gains[1]) / (Steps[2] * Steps[2]);
        return best > 2 || !(bend > 0) ? Steps[best] : Math.Clamp(slope / bend, Steps[3] / 2, Steps[4] / 2);
    }

    private void AddGains(double count, int state, double weight, Span<double> gains)
    {
        if (weight == 0)
            return;

        double now = LogProbability(count, means[state], sizes[state]);
        for (int i = 1; i < Steps.Length; i++)
            gains[i] += weight * (LogProbability(count, means[state], sizes[state] * Math.Exp(Steps[i])) - now);
    }
}
