namespace LossDsl;

/// <summary>
/// Fitting for Gaussian and Student-t emissions. A state's sums are of w, w u, w u d and w u d^2, where d is the distance
/// from its current location, which keeps them from cancelling, and u is how much its tails let the site count.
/// </summary>
internal abstract class LocationScaleEmission(string family, string[] names, double[] parameters, int states, bool sharesScale)
    : ParametricEmission(sharesScale ? family + SharedSuffix : family, states, names, parameters)
{
    public const string SharedSuffix = "SharedScale";

    public override int StatisticCount => 4;

    protected bool SharesScale => sharesScale;

    public override int FreeParameterCount(FitLimits limits) =>
        (limits.IsFixed(ParameterNames[0]) ? 0 : StateCount)
        + (
            limits.IsFixed(ParameterNames[1]) ? 0
            : sharesScale ? 1
            : StateCount
        );

    public override IEnumerable<double[]> FreeDirections(FitLimits limits) =>
        sharesScale && !limits.IsFixed(ParameterNames[1])
            ? DirectionsOfParameters(limits, ..1).Append(Direction(index => index % ParameterNames.Length == 1 ? 1 : 0))
            : DirectionsOfParameters(limits, ..2);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Accumulate(Series series, int start, ReadOnlySpan<double> weights, Span<double> statistics)
    {
        for (int k = 0; k < StateCount; k++)
        {
            double location = Parameters[k * ParameterNames.Length],
                total = 0,
                trusted = 0,
                first = 0,
                second = 0;
            for (int i = k, site = start; i < weights.Length; i += StateCount, site++)
            {
                double distance = series[site] - location;
                if (weights[i] > 0 && !double.IsNaN(distance))
                {
                    double weight = weights[i] * Trust(k, distance);
                    (total, trusted, first, second) = (
                        total + weights[i],
                        trusted + weight,
                        first + weight * distance,
                        second + weight * distance * distance
                    );
                }
            }

            Span<double> sums = statistics.Slice(4 * k, 4);
            (sums[0], sums[1], sums[2], sums[3]) = (sums[0] + total, sums[1] + trusted, sums[2] + first, sums[3] + second);
        }
    }

    public override void Maximize(ReadOnlySpan<double> statistics, Span<double> parameters, FitLimits limits)
    {
        int width = ParameterNames.Length;
        double[] squares = new double[StateCount],
            totals = new double[StateCount];
        for (int k = 0; k < StateCount; k++)
        {
            ReadOnlySpan<double> sums = statistics.Slice(4 * k, 4);
            double shift = limits.IsFixed(ParameterNames[0]) || sums[1] == 0 ? 0 : sums[2] / sums[1];
            parameters[k * width] += shift;
            (squares[k], totals[k]) = (Math.Max(0, sums[3] - shift * sums[2]), sums[0]);
        }

        for (int k = 0; k < StateCount && !limits.IsFixed(ParameterNames[1]); k++)
        {
            var (square, total) = sharesScale ? (squares.Sum(), totals.Sum()) : (squares[k], totals[k]);
            parameters[k * width + 1] = Math.Max(total > 0 ? Math.Sqrt(square / total) : parameters[k * width + 1], limits.MinScale());
        }
    }

    internal override bool IsClearlyBelow(int state, int other)
    {
        var (low, high) = (state * ParameterNames.Length, other * ParameterNames.Length);
        return Parameters[high] - Parameters[low] > Math.Max(Parameters[low + 1], Parameters[high + 1]);
    }

    /// <summary>The expected precision of an observation this far from a state's location, relative to the state's own.</summary>
    protected abstract double Trust(int state, double distance);

    /// <summary>The value of a parameter that all states share.</summary>
    protected double Common(ReadOnlySpan<double> parameters, int parameter) =>
        Column(parameters, parameter).Distinct().ToArray() is [double only]
            ? only
            : throw new ArgumentException($"{ParameterNames[parameter]} must be the same for every state of {Family}.", nameof(parameters));
}
