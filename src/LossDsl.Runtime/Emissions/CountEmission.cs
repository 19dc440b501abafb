namespace LossDsl;

/// <summary>An emission of one whole number a site, below some bound.</summary>
internal abstract class CountEmission(
    string family,
    int states,
    IEnumerable<string> names,
    double[] parameters,
    double bound = double.PositiveInfinity
) : ParametricEmission(family, states, names, parameters)
{
    /// <summary>A fitted mean stays above zero, so that a state of zeros does not rule out every other count.</summary>
    protected const double LeastMean = 1e-10;

    public sealed override void LogLikelihoods(Series series, int start, Span<double> destination)
    {
        for (int row = 0; row < destination.Length; row += StateCount, start++)
        {
            if (double.IsNaN(series[start]))
                destination.Slice(row, StateCount).Clear();
            else
                LogLikelihoods(series[start], destination.Slice(row, StateCount));
        }
    }

    public sealed override void Accumulate(Series series, int start, ReadOnlySpan<double> weights, Span<double> statistics)
    {
        for (int row = 0; row < weights.Length; row += StateCount, start++)
        {
            for (int k = 0; k < StateCount && !double.IsNaN(series[start]); k++)
                Accumulate(series[start], k, weights[row + k], statistics.Slice(k * StatisticCount, StatisticCount));
        }
    }

    internal sealed override void Validate(Series series)
    {
        for (int site = 0; site < series.Length; site++)
        {
            if (series[site] is var count && !double.IsNaN(count) && !(count >= 0 && count < bound && double.IsInteger(count)))
            {
                string range = double.IsFinite(bound) ? Invariant($"from 0 to {bound - 1}") : "of zero or more";
                throw new ArgumentException(
                    Invariant($"observations is {count} at site {site}, but {Family} needs a whole number {range}."),
                    "observations"
                );
            }
        }
    }

    protected abstract void LogLikelihoods(double count, Span<double> byState);

    protected abstract void Accumulate(double count, int state, double weight, Span<double> sums);
}
