namespace LossDsl.Fitting;

/// <summary>Climbs from each start, names the states, and keeps the best fit that is sound.</summary>
internal sealed class BaumWelch
{
    /// <summary>Starts from the data are compared after this many steps.</summary>
    private const int TrialSteps = 10;

    /// <summary>Two states are identical if a site's observation tells them apart by fewer nats than this.</summary>
    private const double LeastDivergence = 1e-6;

    private readonly MarkovChain _chain;
    private readonly Emission _emission;
    private readonly FitOptions _options;
    private readonly DataSummary _summary;
    private readonly Buffers _buffers;
    private readonly Expectation _ofChain;
    private readonly Climb _climb;
    private readonly Starts _starts;

    /// <summary>Both are null if the emission stays as it is.</summary>
    private readonly ParametricEmission? _fitted;
    private readonly StateNames? _names;

    private double _reported;

    public BaumWelch(Buffers buffers, MarkovChain chain, Emission emission, Observations observations, FitOptions options)
    {
        if (chain.Steps is CovariateMatrix steps && options.Parts.HasFlag(ModelParts.Transitions))
            chain = chain.With(steps.CentredOn((Regression = new(steps, observations, options)).Design.Centres));

        (_buffers, _chain, _emission, _options) = (buffers, chain, emission, options);
        _summary = new(observations, emission.Dimension);
        if (_summary.Observed == 0)
            throw new ArgumentException("observations has no site that is not missing, so there is nothing to fit.", nameof(observations));

        _fitted = options.FittedPartOf(emission);
        var floors = new ScaleFloors(_summary, options);
        Maximization = new(chain, options, floors, sequences: Math.Max(1, observations.Lengths.Length), Regression);
        (_ofChain, Limits) = (new(buffers, gatherer: null, options, Regression?.Pairs), _fitted is null ? null : floors.Usual);
        var expectation = new Expectation(
            buffers,
            _fitted is null ? null : fitted => (ParametricEmission)fitted,
            options,
            Regression?.Pairs
        );
        _climb = new(expectation, Maximization, _fitted is null ? null : floors, options, _summary.Weight);
        _starts = new(chain, _summary, Maximization, options);
        FreeParameters = Maximization.FreeParameters + (_fitted?.FreeParameterCount(floors.Usual) ?? 0);
        IsLabelled = new bool[chain.States];
        if (!observations.Labels.IsEmpty)
        {
            var counts = new LabelCounts(chain, observations.Labels, observations.LengthsOf(observations.Labels.Length), mostSlips: 0);
            IsLabelled = [.. counts.Sites.Select(sites => sites > 0)];
        }

        _names = _fitted is null ? null : new(chain, _fitted, options, floors.Usual, IsLabelled);
    }

    public Maximization Maximization { get; }

    /// <summary>Null unless effects of covariates are fitted.</summary>
    public Regression? Regression { get; }

    /// <summary>Null if the emission stays as it is.</summary>
    public FitLimits? Limits { get; }

    public int Observed => _summary.Observed;

    public int FreeParameters { get; }

    public bool[] IsLabelled { get; }

    public Fit Run(Observations observations)
    {
        bool isFromData = _options.StartFromData || (_fitted is not null && !observations.Labels.IsEmpty);
        Fit best = Finish(_chain, isFromData ? BestStart(observations) : _emission, observations, start: 0);
        Fit? given = isFromData ? TryFinish(_chain, _emission, observations, steps: 0) : best;

        // The start from the data may lead somewhere worse than the model as it was given, and that may be a saddle.
        double floor = given?.History[0] ?? double.NegativeInfinity;
        if (isFromData && best.History[^1] < floor)
            best = Better(best, TryFinish(_chain, _emission, observations, _options.MaxIterations), floor);
        else if (!isFromData && best.Status == FitStatus.Converged && best.IsIdentical.Contains(true))
            best = Better(best, TryFinish(_chain, BestStart(observations), observations, _options.MaxIterations), floor);

        for (int start = 1; start <= _options.Restarts; start++)
        {
            try
            {
                Emission emission = _fitted is null ? _emission : _starts.Random(_fitted, _names!, observations);
                best = Better(best, Finish(_starts.Shaken(), emission, observations, start), floor);
            }
            catch (ArgumentException)
            {
                // A random start that cannot explain the data is merely a bad start.
            }
        }

        if (Regression is not null && best.Status != FitStatus.Failed)
        {
            double[] counts = Maximization.Padded(Transitions(best.Chain, best.Emission, observations));
            var separation = new Separation(Regression, (CovariateMatrix)best.Chain.Steps, counts);
            best = best with
            {
                Message = string.Join(' ', [best.Message, .. Regression.Design.Notes, .. separation.Notes]),
                IsSeparated = separation.IsSeparated,
            };
        }

        _options.Progress?.Report(1);
        return best;
    }

    /// <summary>An E step without the emission's sums.</summary>
    public Counts Transitions(MarkovChain chain, Emission emission, Observations observations) =>
        _ofChain.Of(chain, emission, observations);

    /// <summary>A collapsed state has the higher likelihood, and means nothing.</summary>
    private static Fit Better(Fit best, Fit? other, double floor)
    {
        return other is not null && Merit(other).CompareTo(Merit(best)) > 0 ? other : best;

        (bool, bool, bool, double) Merit(Fit fit) =>
            (fit.Status != FitStatus.Failed, fit.History[^1] >= floor, !fit.IsCollapsed.Contains(true), fit.History[^1]);
    }

    private ParametricEmission BestStart(Observations observations)
    {
        List<ParametricEmission> starts = _starts.FromData(_fitted!, _names!, observations);
        var (chosen, best) = (starts[0], (Fit?)null);
        foreach (ParametricEmission start in starts.Count > 1 ? starts : [])
        {
            try
            {
                Fit trial = _climb.From(_chain, start, observations, Math.Min(TrialSteps, _options.MaxIterations));
                if (best is null || Better(best, trial, double.NegativeInfinity) != best)
                    (chosen, best) = (start, trial);
            }
            catch (ImpossibleDataException)
            {
                // If no start explains the data, the climb from the first says so.
            }
        }

        return chosen;
    }

    private Fit? TryFinish(MarkovChain chain, Emission emission, Observations observations, int steps)
    {
        try
        {
            return Named(_climb.From(chain, emission, observations, steps), observations);
        }
        catch (ImpossibleDataException)
        {
            return null;
        }
    }

    private Fit Finish(MarkovChain chain, Emission emission, Observations observations, int start) =>
        Named(_climb.From(chain, emission, observations, _options.MaxIterations, step => Report(start, step)), observations);

    /// <summary>A climb that begins again does not take the progress back.</summary>
    private void Report(int start, int step)
    {
        if ((start + step / (_options.MaxIterations + 1.0)) / (_options.Restarts + 1.0) is var share && share > _reported)
            _options.Progress?.Report(_reported = share);
    }

    private Fit Named(Fit fit, Observations observations)
    {
        if (_names is null || fit.Status == FitStatus.Failed || fit.Emission == _emission)
            return fit;

        var gathering = new Expectation(_buffers, fitted => Resemblance.Gatherer(_emission, fitted), _options);
        var resemblance = new Resemblance(_chain, fit.Chain, gathering.Of(fit.Chain, fit.Emission, observations));
        int[] used = [.. Enumerable.Range(0, _chain.States).Where(state => fit.Visits[state] >= 0.5)];
        foreach (int x in used)
            fit.IsIdentical[x] = used.Any(y => y != x && resemblance.Divergence(x, y) < LeastDivergence);

        return _names.Restore(fit, resemblance);
    }
}
