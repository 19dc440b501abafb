using MathNet.Numerics.Distributions;

namespace CustomModel;

/// <summary>In each state, y(i) = intercept + slope * y(i - 1) + normal noise. A site without a value before it says nothing.</summary>
internal sealed class Autoregressive : ParametricEmission
{
    /// <param name="parameters">The intercept, slope and sd of each state in turn.</param>
    public Autoregressive(params ReadOnlySpan<double> parameters)
        : base("Autoregressive", parameters.Length / 3, ["intercept", "slope", "sd"], parameters)
    {
        for (int state = 0; state < StateCount; state++)
            ArgumentOutOfRangeException.ThrowIfNegativeOrZero(Parameters[3 * state + 2], $"sd of state {state}");
    }

    /// <summary>The weighted sums of 1, x, y, xx, xy and yy, where x is the value before y.</summary>
    public override int StatisticCount => 6;

    public override ParametricEmission WithParameters(ReadOnlySpan<double> parameters) => new Autoregressive(parameters);

    public override void LogLikelihoods(Series series, int start, Span<double> destination)
    {
        for (int i = 0; i < destination.Length; i++)
        {
            int site = start + i / StateCount,
                state = i % StateCount;
            destination[i] = IsUsable(series, site)
                ? Normal.PDFLn(Mean(state, series[site - 1]), Parameters[3 * state + 2], series[site])
                : 0;
        }
    }

    public override void Sample(Random random, int state, Series before, Span<double> observation) =>
        observation[0] = Normal.Sample(random, Mean(state, before.Length == 0 ? 0 : before[before.Length - 1]), Parameters[3 * state + 2]);

    public override void Accumulate(Series series, int start, ReadOnlySpan<double> weights, Span<double> statistics)
    {
        for (int i = 0; i < weights.Length; i++)
        {
            int site = start + i / StateCount,
                state = i % StateCount;
            if (!IsUsable(series, site))
                continue;

            double x = series[site - 1],
                y = series[site];
            ReadOnlySpan<double> terms = [1, x, y, x * x, x * y, y * y];
            for (int term = 0; term < terms.Length; term++)
                statistics[6 * state + term] += weights[i] * terms[term];
        }
    }

    /// <summary>Weighted least squares.</summary>
    public override void Maximize(ReadOnlySpan<double> statistics, Span<double> parameters, FitLimits limits)
    {
        for (int state = 0; state < StateCount; state++)
        {
            if (statistics.Slice(6 * state, 6) is not [> 0 and var n, var x, var y, var xx, var xy, var yy])
                continue;

            ref double intercept = ref parameters[3 * state],
                slope = ref parameters[3 * state + 1];
            if (!limits.IsFixed("slope") && xx * n > x * x)
                slope = limits.IsFixed("intercept") ? (xy - intercept * x) / xx : (xy - x * y / n) / (xx - x * x / n);

            if (!limits.IsFixed("intercept"))
                intercept = (y - slope * x) / n;

            double squares = yy + n * intercept * intercept + slope * slope * xx - 2 * (intercept * y + slope * xy - intercept * slope * x);
            parameters[3 * state + 2] = Math.Max(Math.Sqrt(Math.Max(squares, 0) / n), limits.MinScale());
        }
    }

    private static bool IsUsable(Series series, int site) => site > 0 && !double.IsNaN(series[site - 1] + series[site]);

    private double Mean(int state, double before) => Parameters[3 * state] + Parameters[3 * state + 1] * before;
}
