using MathNet.Numerics.Distributions;

namespace LossDsl;

/// <summary>Positive amounts, and perhaps exact zeros.</summary>
internal sealed class GammaEmission : ParametricEmission
{
    /// <summary>A state whose positive values are less than this share of its sites keeps its mean and shape.</summary>
    private const double LeastShare = 1e-12;

    /// <summary>Up to this shape, what cancels near the mean is too small to matter.</summary>
    private const double MostPlainShape = 100;

    private static readonly string[] Names = ["mean", "shape", "zero"];

    private readonly State[] _states;

    /// <param name="parameters">State by state: the mean, the shape and, if there are zeros, their probability.</param>
    /// <param name="hasZeros">Whether zero is an observation.</param>
    public GammaEmission(ReadOnlySpan<double> parameters, bool hasZeros)
        : base(hasZeros ? "GammaWithZeros" : "Gamma", parameters.Length / (hasZeros ? 3 : 2), Names[..(hasZeros ? 3 : 2)], parameters)
    {
        for (int i = 0; i < parameters.Length; i++)
        {
            var (state, key) = Math.DivRem(i, ParameterNames.Length);
            if (key == 2 ? parameters[i] is < 0 or > 1 : parameters[i] < 1e-300)
            {
                string domain = key == 2 ? "between 0 and 1" : "positive";
                throw new ArgumentException(
                    Invariant($"{Names[key]} is {parameters[i]} for state {state}, but must be {domain}."),
                    nameof(parameters)
                );
            }
        }

        _states = [.. Parameters.Chunk(ParameterNames.Length).Select(row => new State(row[0], row[1], hasZeros ? row[2] : 0))];
    }

    /// <summary>The weight of the zeros, and the sums of a <see cref="GammaSample"/>.</summary>
    public override int StatisticCount => 1 + GammaSample.Sums;

    private bool HasZeros => ParameterNames.Length == 3;

    public override ParametricEmission WithParameters(ReadOnlySpan<double> parameters) =>
        parameters.Length == Parameters.Length
            ? new GammaEmission(parameters, HasZeros)
            : throw new ArgumentException(
                Invariant($"parameters has {parameters.Length} values, but must have {Parameters.Length}."),
                nameof(parameters)
            );

    public override double MeanObservation(int state, int column) => (1 - _states[state].Zero) * _states[state].Mean;

    /// <summary>A small shape's draws can underflow, and zero means something else.</summary>
    public override void Sample(Random random, int state, Series before, Span<double> observation)
    {
        var (mean, shape, zero) = _states[state];
        observation[0] = random.NextDouble() < zero ? 0 : Math.Max(double.Epsilon, Gamma.Sample(random, shape, 1) / shape * mean);
    }

    /// <summary>What a state cannot emit stays that way, even under the made-up weights of a start from the data.</summary>
    public override void Accumulate(Series series, int start, ReadOnlySpan<double> weights, Span<double> statistics)
    {
        for (int row = 0; row < weights.Length; row += StateCount, start++)
        {
            double y = series[start],
                log = Math.Log(y);
            for (int k = 0; k < StateCount; k++)
            {
                State state = _states[k];
                Span<double> sums = statistics.Slice(k * StatisticCount, StatisticCount);
                if (y == 0 && state.Zero > 0)
                    sums[0] += weights[row + k];
                else if (y > 0 && state.Zero < 1 && weights[row + k] > 0)
                    GammaSample.Add(sums[1..], weights[row + k], y, state.Mean, log - state.LogMean);
            }
        }
    }

    public override void Maximize(ReadOnlySpan<double> statistics, Span<double> parameters, FitLimits limits)
    {
        for (int k = 0; k < StateCount; k++)
        {
            State state = _states[k];
            Span<double> own = parameters[(k * ParameterNames.Length)..];
            double zeros = statistics[k * StatisticCount];
            var sample = new GammaSample(statistics.Slice(k * StatisticCount + 1, GammaSample.Sums), state.Mean);
            if (sample.Weight > LeastShare * zeros)
            {
                (own[0], own[1]) = sample.Fit(
                    limits.IsFixed("mean") ? state.Mean : null,
                    limits.IsFixed("shape") ? state.Shape : null,
                    limits.MinScale()
                );
            }

            if (state.HasBoth && zeros + sample.Weight + 2 * limits.Pseudocount is > 0 and var total)
                own[2] = (zeros + limits.Pseudocount) / total;
        }
    }

    public override int FreeParameterCount(FitLimits limits) =>
        _states.Count(state => state.Zero < 1) * Names.Take(2).Count(name => !limits.IsFixed(name))
        + (limits.IsFixed("zero") ? 0 : _states.Count(state => state.HasBoth));

    public override IEnumerable<double[]> FreeDirections(FitLimits limits) => DirectionsOfParameters(limits);

    public override double LogPrior(FitLimits limits) =>
        limits.IsFixed("zero")
            ? 0
            : limits.Pseudocount * _states.Where(state => state.HasBoth).Sum(state => state.LogZero + Math.Log(1 - state.Zero));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void VectorLogLikelihoods(LikelihoodBlock block)
    {
        ReadOnlySpan<Vec> y = block.Values();
        Span<Vec> logY = block.Scratch();
        for (int i = 0; i < y.Length; i++)
            logY[i] = Vector.ConditionalSelect(Vector.Equals(y[i], Vec.Zero), Vec.One, y[i]);

        LikelihoodBlock.Log(logY);
        for (int k = 0; k < _states.Length; k++)
        {
            Span<Vec> logs = block.Results(k);
            State state = _states[k];
            var (mean, rate, logMean, shape) = (new Vec(state.Mean), new Vec(1 / state.Mean), new Vec(state.LogMean), new Vec(state.Shape));
            var (peak, logZero, isNarrow) = (new Vec(state.Peak), new Vec(state.LogZero), state.Shape > MostPlainShape);
            for (int i = 0; i < y.Length; i++)
            {
                Vec excess = (y[i] - mean) * rate,
                    logRatio = logY[i] - logMean,
                    deviance = isNarrow ? SaddlePoint.Deviance(excess, logRatio) : excess - logRatio;
                logs[i] = Vector.ConditionalSelect(Vector.Equals(y[i], Vec.Zero), logZero, peak - logY[i] - shape * deviance);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void CheckObservations(Series series)
    {
        for (int site = 0, length = series.Length; site < length; site++)
        {
            if (series[site] is var y && (y is < 0 or double.PositiveInfinity || (y == 0 && !HasZeros)))
            {
                string need = HasZeros ? "of zero or more" : "above zero",
                    advice = y == 0 ? " To allow zeros, give it zeroProbabilities." : "";
                throw new ArgumentException(
                    Invariant($"observations is {y} at site {site}, but Gamma needs a finite number {need}.{advice}"),
                    "observations"
                );
            }
        }
    }

    private sealed record State(double Mean, double Shape, double Zero)
    {
        public double LogMean { get; } = Math.Log(Mean);

        public double LogZero { get; } = Math.Log(Zero);

        /// <summary>The log-density of ln y at the mean. Written around it, a large shape loses no digits.</summary>
        public double Peak { get; } = Math.Log(1 - Zero) + Math.Log(Shape) - SaddlePoint.FactorialRest(Shape);

        public bool HasBoth => Zero is > 0 and < 1;
    }
}
