using LossDsl.Fitting;

namespace LossDsl;

/// <summary>A fitted model, and how far it can be trusted.</summary>
/// <typeparam name="TSpace">The declared state space.</typeparam>
/// <typeparam name="TState">The enum of its states.</typeparam>
[System.Diagnostics.DebuggerDisplay("{Message,nq}")]
public sealed partial class FitResult<TSpace, TState>
    where TSpace : IStateSpace<TState>
    where TState : struct, Enum
{
    private readonly int _observed;

    internal FitResult(MarkovChain start, Fit fit, BaumWelch fitter, FitOptions options, FitData? data)
    {
        (Model, Status, LogLikelihood, History) = (new(fit.Chain, fit.Emission), fit.Status, fit.LogLikelihood, fit.History);
        (FreeParameters, _observed) = (fitter.FreeParameters, fitter.Observed);
        var (isLabelled, hasFreeStart) = (fitter.IsLabelled, fitter.Maximization.FitsInitial);

        // Standard errors are worked out later, when what the caller lent to the fit may be in other use.
        FitOptions later = options with
        {
            Workspace = null,
            Progress = null,
            CancellationToken = default,
            FixedParameters = [.. options.FixedParameters],
        };
        _estimates = new(() => new(start, fit, FreeParameters, later, data));
        UnusedStates = States(state => fit.Visits[state] < 0.5);
        CollapsedStates = States(state => fit.IsCollapsed[state]);
        IdenticalStates = States(state => fit.IsIdentical[state]);
        Message =
            fit.Message
            + Note("Less than half a site is expected in {0}.", UnusedStates)
            + Note("The scale of {0} is on its floor or rests on a few sites, so the likelihood is inflated.", CollapsedStates)
            + Note("{0} are still identical. Use fewer states, or start them apart.", IdenticalStates)
            + Note("The labels never show {0}.", States(state => isLabelled.Contains(true) && !isLabelled[state]))
            + Note(
                "The fitted start all but rules out {0}; for other sequences, fit with a Pseudocount"
                    + (Maximization.ObstacleToStationaryStart(fit.Chain) is null ? ", or with StationaryStart." : "."),
                States(state => hasFreeStart && fit.Chain.Initial[state] is > 0 and < 1e-4 && fit.Visits[state] >= 0.5)
            );

        static ImmutableArray<TState> States(Func<int, bool> test) => [.. TSpace.Compiled.States.Where((_, state) => test(state))];

        static string Note(string text, ImmutableArray<TState> states) =>
            states.IsEmpty ? "" : " " + text.Replace("{0}", string.Join(", ", states), StringComparison.Ordinal);
    }

    /// <summary>The last model whose parameters were all valid.</summary>
    public Hmm<TSpace, TState> Model { get; }

    /// <summary>How the fit ended.</summary>
    public FitStatus Status { get; }

    /// <summary>The same in a sentence or two, for a log.</summary>
    public string Message { get; }

    /// <summary>The log-likelihood of the observations, and of any labels, under <see cref="Model"/>.</summary>
    public double LogLikelihood { get; }

    /// <summary>The objective at the start and after each step: the log-likelihood plus the log-prior of the pseudocounts.</summary>
    public ImmutableArray<double> History { get; }

    /// <summary>The number of steps taken from the start that won.</summary>
    public int Iterations => History.Length - 1;

    /// <summary>The states in which less than half a site is expected. The data say nothing of their parameters.</summary>
    public ImmutableArray<TState> UnusedStates { get; }

    /// <summary>The states whose scale is set by its floor, or is nearly that small and rests on a few sites.</summary>
    public ImmutableArray<TState> CollapsedStates { get; }

    /// <summary>The states whose fitted emission cannot be told from another's.</summary>
    public ImmutableArray<TState> IdenticalStates { get; }

    /// <summary>How many numbers the fit chose freely.</summary>
    public int FreeParameters { get; }

    /// <summary>Akaike's criterion; lower is better.</summary>
    public double Aic => 2 * (FreeParameters - LogLikelihood);

    /// <summary>The Bayesian information criterion, counting the sites that are not missing; lower is better.</summary>
    public double Bic => FreeParameters * Math.Log(_observed) - 2 * LogLikelihood;
}
