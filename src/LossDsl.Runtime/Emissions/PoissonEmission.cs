using MathNet.Numerics.Distributions;

namespace LossDsl;

internal sealed class PoissonEmission(double[] means) : CountEmission(Name, means.Length, ["mean"], means)
{
    public const string Name = "Poisson";

    public override int StatisticCount => 2;

    protected override double UsualMost => Parameters.Max(mean => mean + 8 * Math.Sqrt(mean) + 16);

    /// <summary>Written around count = mean, where the textbook form loses digits to cancellation for large counts.</summary>
    public static double LogProbability(double count, double mean)
    {
        if (count == 0 || mean == 0)
            return count == 0 ? -mean : double.NegativeInfinity;

        return -SaddlePoint.Deviance(count, (mean - count) / count, Math.Log(mean) - Math.Log(count)) - SaddlePoint.FactorialRest(count);
    }

    /// <summary>MathNet's draws are 32-bit; beyond that the normal limit is as good.</summary>
    public static double Draw(Random random, double mean) =>
        mean < 1e-300 ? 0
        : mean < 1e9 ? Poisson.Sample(random, mean)
        : Math.Round(Normal.Sample(random, mean, Math.Sqrt(mean)));

    public override ParametricEmission WithParameters(ReadOnlySpan<double> parameters) => Emissions.Poisson(Column(parameters, 0));

    public override double MeanObservation(int state, int column) => Parameters[state];

    public override void Sample(Random random, int state, Series before, Span<double> observation) =>
        observation[0] = Draw(random, Parameters[state]);

    public override void Maximize(ReadOnlySpan<double> statistics, Span<double> parameters, FitLimits limits)
    {
        for (int k = 0; k < StateCount; k++)
        {
            if (statistics[2 * k] > 0)
                parameters[k] = Math.Max(Math.Min(LeastMean, parameters[k]), statistics[2 * k + 1] / statistics[2 * k]);
        }
    }

    internal override bool IsClearlyBelow(int state, int other) => Parameters[other] - Parameters[state] > Math.Sqrt(Parameters[other]);

    public override void LogLikelihoods(double count, Span<double> byState)
    {
        for (int k = 0; k < byState.Length; k++)
            byState[k] = LogProbability(count, Parameters[k]);
    }

    protected override void Accumulate(double count, int state, double weight, Span<double> sums) =>
        (sums[0], sums[1]) = (sums[0] + weight, sums[1] + weight * count);
}
