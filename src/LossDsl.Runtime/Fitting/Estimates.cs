using LossDsl.Inference;
using static LossDsl.EstimateStatus;
using Scales = LossDsl.ParameterEstimate.Scales;

namespace LossDsl.Fitting;

/// <summary>Every number of a fitted model, with its standard error by the delta method.</summary>
internal sealed class Estimates
{
    /// <summary>The passes over the data grow with the number of parameters, and with the square of the emission's.</summary>
    private const int MostParameters = 1000;

    /// <summary>A fit that one step would raise by more than this is a standard error or so from its maximum.</summary>
    private const double MostGain = 0.5;

    /// <summary>A number could be anything if its logarithm's or log-odds' standard error exceeds their size by this.</summary>
    private const double WidestInLogs = 10;

    private readonly MarkovChain _start;
    private readonly Fit _fit;
    private readonly Design? _design;
    private readonly ChainCoordinates? _chain;
    private readonly double[][] _directions = [];
    private readonly Information? _information;

    /// <summary>Without the data, there are no standard errors.</summary>
    public Estimates(MarkovChain start, Fit fit, int freeParameters, FitOptions options, FitData? data)
    {
        (_start, _fit) = (start, fit);
        Obstacle =
            fit.Status == FitStatus.Failed ? "the fit failed"
            : freeParameters > MostParameters ? Invariant($"the model has more than {MostParameters} free parameters")
            : data is null ? Invariant($"a fit to more than {FitData.MostSites} sites keeps its data only with FitOptions.KeepData")
            : null;
        if (Obstacle is not null)
            return;

        var fitter = new BaumWelch(new(), start, fit.Emission, data!.Observations, options);
        if ((fitter.Limits is { } limits ? ((ParametricEmission)fit.Emission).FreeDirections(limits) : []) is not { } directions)
        {
            Obstacle = "the emission overrides FreeParameterCount but not FreeDirections";
            return;
        }

        Counts Expect(MarkovChain chain, Emission emission) => fitter.Transitions(chain, emission, data.Observations);
        double Objective(MarkovChain chain, Emission emission) =>
            FilterSweep.Run(chain, emission, data.Observations, data.Sites, filtered: null, options).Sum()
            + fitter.Maximization.LogPrior(chain, emission);

        (_directions, _design) = ([.. directions], fitter.Regression?.Design);
        _chain = new(fit, Expect(fit.Chain, fit.Emission), fitter.Maximization, fitter.Regression);
        _information = new(fit, _chain, _directions, Objective, Expect);
        if (_information.Gain > MostGain)
            Obstacle = "the fit has not reached a maximum, so raise MaxIterations or lower MinGain";
    }

    /// <summary>Why there are no standard errors; null if there are.</summary>
    public string? Obstacle { get; }

    private int States => _start.States;

    /// <summary>A cell of the matrix, or of the start as a row after it.</summary>
    public ParameterEstimate Probability(int cell)
    {
        var (row, k) = Math.DivRem(cell, States);
        var steps = row < States ? _fit.Chain.Steps as CovariateMatrix : null;
        double[] shares = row < States ? _fit.Chain.Steps.MatrixAtZero[(row * States)..][..States] : _fit.Chain.Initial;
        string name = row < States ? _start.Steps.NameOf(cell) : $"start in {_start.Space.Names[k]}";
        if (Hindrance(cell, isAliased: row < States && _design?.IsZeroAliased is true, isOfRow: true) is { } status)
            return new(name, shares[k], status);

        // The log-odds against all the others, at covariates of zero.
        double[] others = steps is null
                ? [.. shares.Select(share => Math.Log(share))]
                : [.. steps.Logits(new double[steps.InputWidth], 0, row, new double[States])],
            terms = [1, .. steps?.Centres.Select((centre, c) => -centre / _design!.Scale(c)) ?? []],
            gradient = new double[_information!.Size];
        double own = others[k];
        others[k] = double.NegativeInfinity;
        double logOdds = own - Logs.Softmax(others);
        for (int to = 0; to < States; to++)
            _chain!.AddGradient(row * States + to, terms, to == k ? 1 : -others[to], gradient);

        return Measured(name, shares[k], gradient, Scales.Logit, logOdds);
    }

    public ParameterEstimate Effect(int cell, int covariate)
    {
        var steps = (CovariateMatrix)_fit.Chain.Steps;
        var (name, effect) = ($"{steps.Names[covariate]} on {steps.NameOf(cell)}", steps.Effects[cell * steps.InputWidth + covariate]);
        int baseline = steps.Baseline(cell / States);
        bool isAliased = _design?.IsAliased[covariate] is true;
        if (
            (cell == baseline ? Fixed : Hindrance(cell, isAliased, isOfRow: false) ?? Hindrance(baseline, isAliased, isOfRow: false)) is
            { } status
        )
        {
            return new(name, effect, status == OnBoundary ? NotIdentified : status);
        }

        double[] terms = new double[_design!.Terms],
            gradient = new double[_information!.Size];
        terms[1 + covariate] = 1 / _design.Scale(covariate);
        _chain!.AddGradient(cell, terms, 1, gradient);
        _chain.AddGradient(baseline, terms, -1, gradient);
        return Measured(name, effect, gradient, Scales.Linear, effect);
    }

    /// <summary>One of the emission's, by its place among those of all states.</summary>
    public ParameterEstimate Parameter(int index)
    {
        var emission = (ParametricEmission)_fit.Emission;
        var (state, key) = Math.DivRem(index, emission.ParameterNames.Length);
        var (name, value) = ($"{_start.Space.Names[state]} {emission.ParameterNames[key]}", emission.Parameters[index]);
        if (Obstacle is not null || _directions.All(direction => direction[index] == 0))
            return new(name, value, Obstacle is null ? Fixed : Unavailable);

        double[] slopes = [.. _directions.Select((direction, d) => _information!.IsOnBoundary[d] ? 0 : direction[index])];
        if (Array.FindIndex(slopes, slope => slope != 0) is not (>= 0 and int first))
            return new(name, value, OnBoundary);

        // An emission shows a parameter's range by refusing what lies outside it.
        bool Refuses(double other) =>
            _information!.EmissionAt([.. slopes.Select((slope, d) => d == first ? (other - value) / slope : 0)]) is null;
        var (scale, centre, unit) =
            !(value > 0 && Refuses(-1e-3 * value)) ? (Scales.Linear, value, 1)
            : value < 1 && Refuses(1.001) ? (Scales.Logit, Math.Log(value / (1 - value)), value * (1 - value))
            : (Scales.Log, Math.Log(value), value);
        return Measured(name, value, [.. new double[_chain!.Count], .. slopes.Select(slope => slope / unit)], scale, centre);
    }

    private ParameterEstimate Measured(string name, double value, double[] gradient, Scales scale, double centre) =>
        _information!.Spread(gradient) is { } spread && (scale == Scales.Linear || spread < WidestInLogs + Math.Abs(centre))
            ? new(name, value, Estimated) { Bell = (scale, centre, spread) }
            : new(name, value, NotIdentified);

    /// <summary>Why a number of a cell has no standard error. A probability depends on the whole row, and an effect does not.</summary>
    private EstimateStatus? Hindrance(int cell, bool isAliased, bool isOfRow)
    {
        var (row, k) = Math.DivRem(cell, States);
        ReadOnlySpan<double> given = row < States ? _start.Row(row) : _start.Initial;
        if (given[k] == 0 || given.Count(0) == States - 1 || _chain?.IsFitted(row) is false)
            return Fixed;

        if (Obstacle is not null)
            return Unavailable;

        int[] taken = _chain!.Row(row);
        return taken is [] ? NotIdentified
            : taken is [_] || !taken.Contains(cell) ? OnBoundary
            : isAliased || (isOfRow ? taken : [cell]).Any(each => _fit.IsSeparated?.ElementAtOrDefault(each) is true) ? NotIdentified
            : null;
    }
}
