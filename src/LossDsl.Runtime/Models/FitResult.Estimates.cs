using LossDsl.Fitting;

namespace LossDsl;

// Standard errors.
public sealed partial class FitResult<TSpace, TState>
{
    private readonly Lazy<Estimates> _estimates;

    /// <summary>
    /// Every number that the fit chose, with its standard error. The first call of this, of any single estimate or of
    /// <see cref="ToString"/> works them all out, which takes a few passes over the data for each parameter.
    /// </summary>
    public ImmutableArray<ParameterEstimate> Estimates()
    {
        var (all, states, covariates) = (_estimates.Value, Model.Chain.States, Model.CovariateNames.Length);
        IEnumerable<int> cells = Enumerable.Range(0, states * states);
        ParameterEstimate[] every =
        [
            .. Enumerable.Range(0, (Model.Emission as ParametricEmission)?.Parameters.Length ?? 0).Select(all.Parameter),
            .. cells.Select(all.Probability),
            .. cells.SelectMany(cell => Enumerable.Range(0, covariates).Select(covariate => all.Effect(cell, covariate))),
            .. Enumerable.Range(states * states, states).Select(all.Probability),
        ];
        return [.. every.Where(estimate => estimate.Status != EstimateStatus.Fixed)];
    }

    /// <summary>The estimate of the probability that a sequence starts in a state.</summary>
    public ParameterEstimate Initial(TState state) =>
        _estimates.Value.Probability(Model.Chain.Transitions.Length + TSpace.Compiled.IndexOf(state));

    /// <summary>The estimate of a transition's probability, where any covariates are all 0.</summary>
    public ParameterEstimate Transition(TState from, TState to) => _estimates.Value.Probability(Model.CellOf(from, to));

    /// <summary>The estimate of a covariate's effect on a transition.</summary>
    /// <exception cref="ArgumentException">The model has no covariate of that name.</exception>
    public ParameterEstimate Effect(TState from, TState to, string name) =>
        _estimates.Value.Effect(Model.CellOf(from, to), Model.CovariateSteps.IndexOf(name));

    /// <summary>The estimate of one of a state's emission parameters, such as "mean".</summary>
    /// <exception cref="ArgumentException">The emission has no parameter of that name.</exception>
    public ParameterEstimate Parameter(TState state, string name) => _estimates.Value.Parameter(Model.IndexOf(state, name));

    /// <summary>The message, the log-likelihood, and a table of the <see cref="Estimates"/>.</summary>
    public override string ToString()
    {
        string[][] rows =
        [
            ["", "estimate", "standard error", "95% interval"],
            .. Estimates().Select(estimate => estimate.Cells()),
        ];
        int[] widths = [.. rows[0].Select((_, column) => rows.Max(row => row[column].Length))];
        string?[] lines =
        [
            Message,
            Invariant($"log-likelihood {LogLikelihood:F4}, AIC {Aic:F1}, BIC {Bic:F1}"),
            .. rows.Select(row =>
                $"  {row[0].PadRight(widths[0])}  {row[1].PadLeft(widths[1])}  {row[2].PadLeft(widths[2])}  {row[3]}".TrimEnd()
            ),
            Model.CovariateNames.IsEmpty
                ? null
                : "Transitions are given where every covariate is 0. Effects are on the log-odds against holding.",
            _estimates.Value.Obstacle is { } obstacle ? $"There are no standard errors: {obstacle}." : null,
        ];
        return string.Join(Environment.NewLine, lines.OfType<string>());
    }
}
