using MathNet.Numerics.Distributions;

// The two modes have the same mean and about the same variance; only their memory differs.
var truth = Machine.Hmm(Machine.Uniform(), Machine.Sticky(0.99), new Autoregressive(0, 0.8, 0.6, 0, -0.6, 0.8));
Simulation<Mode> data = truth.Simulate(20_000, new Random(1));

var fit = Machine.Hmm(Machine.Uniform(), Machine.Sticky(0.9), new Autoregressive(0, 0.1, 1, 0, -0.1, 1)).Fit(data.Values);
var model = Machine.FromJson(fit.Model.ToJson(), emission: truth.Emission);
Console.WriteLine($"Simulated autoregressive regimes with slopes 0.8 and -0.6. {fit.Message}");
Console.WriteLine($"Fitted slopes: {model.Parameter(Mode.Smooth, "slope"):F2} and {model.Parameter(Mode.Rattling, "slope"):F2}");

Report<Mode> report = new MaintenanceLoss().Decode(model, data.Values);
Console.WriteLine($"{report.Segments.Length} segments, site error {Metrics.SiteError(data.States, report.States):F3}");

// A miss costs three false alarms, so the call comes once the chance of rattling passes a quarter, well before the median.
Report<Mode> early = new MaintenanceLoss().Decode(new OneFailure([.. Enumerable.Repeat(1 / 50.0, 50)]));
Console.WriteLine($"With an onset anywhere in 50 sites, rattling is called from site {early.Segments[^1].Start}.");

internal enum Mode
{
    Smooth,
    Rattling,
}

[StateSpace<Mode>]
internal sealed partial class Machine;

[MarkovLoss<Machine>(FalseTransition = 2)]
[CallCost(3, Truth = Mode.Rattling)]
internal sealed partial class MaintenanceLoss;

/// <summary>In each state, y(i) = intercept + slope * y(i - 1) + normal noise. A site without a value before it says nothing.</summary>
internal sealed class Autoregressive : ParametricEmission
{
    /// <param name="parameters">The intercept, slope and sd of each state in turn.</param>
    public Autoregressive(params double[] parameters)
        : base("Autoregressive", parameters.Length / 3, ["intercept", "slope", "sd"], parameters)
    {
        for (int state = 0; state < StateCount; state++)
            ArgumentOutOfRangeException.ThrowIfNegativeOrZero(Parameters[3 * state + 2], $"sd of state {state}");
    }

    /// <summary>The weighted sums of 1, x, y, xx, xy and yy, where x is the value before y.</summary>
    public override int StatisticCount => 6;

    public override ParametricEmission WithParameters(ReadOnlySpan<double> parameters) => new Autoregressive(parameters.ToArray());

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

/// <summary>A posterior of our own: the machine is Smooth until one uncertain site, and Rattling from there on.</summary>
/// <param name="onset">For each site, the probability that the rattling starts there. They sum to 1.</param>
internal sealed class OneFailure(double[] onset) : Posterior<Machine, Mode>(onset.Length)
{
    private readonly double[] _started = [.. RunningSums(onset)];
    private readonly double[] _toCome = [.. RunningSums(Enumerable.Reverse(onset)).Reverse(), 0];

    protected override void ReadSites(int start, Span<double> probabilities)
    {
        for (int row = 0, site = start; row < probabilities.Length; row += 2, site++)
            (probabilities[row], probabilities[row + 1]) = (_toCome[site + 1], _started[site]);
    }

    protected override void ReadPairs(int start, Span<double> probabilities)
    {
        for (int row = 0, site = start; row < probabilities.Length; row += 4, site++)
        {
            (probabilities[row], probabilities[row + 1], probabilities[row + 2], probabilities[row + 3]) = (
                _toCome[site + 2],
                onset[site + 1],
                0,
                _started[site]
            );
        }
    }

    private static IEnumerable<double> RunningSums(IEnumerable<double> values)
    {
        double sum = 0;
        foreach (double value in values)
            yield return sum += value;
    }
}
