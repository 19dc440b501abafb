using LossDsl.Sweeps;

namespace LossDsl.Fitting;

/// <summary>Where the climb from one start ended.</summary>
internal sealed record Fit(
    MarkovChain Chain,
    Emission Emission,
    FitStatus Status,
    string Message,
    double LogLikelihood,
    ImmutableArray<double> History,
    double[] Visits
);

/// <summary>Climbs from each start, and keeps the best fit that did not fail.</summary>
internal sealed class BaumWelch
{
    private readonly MarkovChain _chain;
    private readonly Emission _emission;
    private readonly FitOptions _options;
    private readonly DataSummary _summary;
    private readonly FitLimits _limits;
    private readonly Maximization _maximization;

    /// <summary>Null if the emission stays as it is.</summary>
    private readonly ParametricEmission? _fitted;

    public BaumWelch(MarkovChain chain, Emission emission, Observations observations, FitOptions options)
    {
        (_chain, _emission, _options) = (chain, emission, options);
        _summary = new(new(observations.Values, emission.Dimension), emission.Dimension);
        if (_summary.Observed == 0)
            throw new ArgumentException("observations has no site that is not missing, so there is nothing to fit.", nameof(observations));

        ImmutableArray<string> names = (emission as ParametricEmission)?.ParameterNames ?? [];
        if (options.FixedParameters.FirstOrDefault(wanted => !names.Any(name => FitLimits.Covers(wanted, name))) is { } unknown)
        {
            string known = names.IsEmpty
                ? "the emission has none"
                : $"the emission's are {string.Join(", ", names.Select(name => name.Split('[')[0]).Distinct())}";
            throw new ArgumentException($"FixedParameters names '{unknown}', but {known}.", nameof(options));
        }

        _fitted = options.Parts.HasFlag(ModelParts.Emission) && !names.IsEmpty ? (ParametricEmission)emission : null;
        if (options.StartFromData && _fitted is null)
            throw new ArgumentException("StartFromData sets the emission's parameters, but none are being fitted.", nameof(options));

        _limits = new(options.FixedParameters, [.. _summary.Spreads.Select(spread => options.MinScale ?? Math.Max(spread / 1000, 1e-150))]);
        _maximization = new(chain, options, _limits);
    }

    public int Observed => _summary.Observed;

    public int FreeParameters => _maximization.FreeParameters + (_fitted?.FreeParameterCount(_limits) ?? 0);

    public Fit Run(Observations observations, int sites)
    {
        using Engine engine = Engine.Rent(_options);
        var expectation = new Expectation(engine, _chain.States, _fitted?.StatisticCount ?? 0, _options with { Progress = null });
        var starts = new Starts(_summary, _maximization, _options);
        StateOrder? order = _fitted is null ? null : new(_chain, _fitted, _options, _limits);
        Fit? best = null;
        for (int start = 0; start <= _options.Restarts; start++)
        {
            Fit fit;
            try
            {
                Emission emission =
                    order is not null && (start > 0 || _options.StartFromData)
                        ? starts.Emission(_fitted!, order.Ascending, observations, observations.LengthsOf(sites), isRandom: start > 0)
                        : _emission;
                fit = Climb(start == 0 ? _chain : starts.Shaken(_chain), emission, expectation, observations, sites, start);
            }
            catch (ArgumentException) when (best is not null)
            {
                // A random start that cannot explain the data is merely a bad start.
                continue;
            }

            fit = order?.Restore(fit) ?? fit;
            if (best is null || Merit(fit).CompareTo(Merit(best)) > 0)
                best = fit;
        }

        _options.Progress?.Report(1);
        return best!;

        static (bool, double) Merit(Fit fit) => (fit.Status != FitStatus.Failed, fit.History[^1]);
    }

    private Fit Climb(MarkovChain chain, Emission emission, Expectation expectation, Observations observations, int sites, int start)
    {
        Counts counts = expectation.Of(chain, emission, observations, sites);
        var history = ImmutableArray.CreateBuilder<double>();
        history.Add(counts.LogLikelihood + _maximization.LogPrior(chain));
        for (int step = 1; step <= _options.MaxIterations; step++)
        {
            try
            {
                MarkovChain nextChain = _maximization.Chain(chain, counts);
                Emission nextEmission = _fitted is null ? emission : _maximization.Emission((ParametricEmission)emission, counts);
                (counts, chain, emission) = (expectation.Of(nextChain, nextEmission, observations, sites), nextChain, nextEmission);
            }
            catch (ArgumentException error)
            {
                return End(FitStatus.Failed, Invariant($"Step {step} failed: {error.Message}"));
            }

            history.Add(counts.LogLikelihood + _maximization.LogPrior(chain));
            _options.Progress?.Report((start + (double)step / (_options.MaxIterations + 1.0)) / (_options.Restarts + 1.0));
            double gain = history[^1] - history[^2],
                size = 1 + Math.Abs(history[^1]);

            // The first step may have to lift a scale to its floor, at a cost.
            if (!double.IsFinite(gain) || (step > 1 && gain < -1e-6 * size))
            {
                return End(
                    FitStatus.Failed,
                    Invariant(
                        $"Step {step} took the objective from {history[^2]} to {history[^1]}, so the emission's update does not maximise."
                    )
                );
            }

            if (Math.Abs(gain) < _options.MinGain * size)
                return End(FitStatus.Converged, Invariant($"Converged at step {step}."));
        }

        return End(FitStatus.IterationLimit, Invariant($"Stopped at the limit of {_options.MaxIterations} steps."));

        Fit End(FitStatus status, string message) =>
            new(chain, emission, status, message, counts.LogLikelihood, history.ToImmutable(), counts.Visits.ToArray());
    }
}
