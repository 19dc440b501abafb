using LossDsl.Fitting;

namespace LossDsl;

/// <summary>How a fit ended.</summary>
public enum FitStatus
{
    /// <summary>A step gained less than <see cref="FitOptions.MinGain"/>.</summary>
    Converged,

    /// <summary>The steps ran out while the objective was still rising.</summary>
    IterationLimit,

    /// <summary>The model should not be used. The message says why.</summary>
    Failed,
}

/// <summary>A fitted model, and how far it can be trusted.</summary>
/// <typeparam name="TSpace">The declared state space.</typeparam>
/// <typeparam name="TState">The enum of its states.</typeparam>
public sealed class FitResult<TSpace, TState>
    where TSpace : IStateSpace<TState>
    where TState : struct, Enum
{
    private readonly int _observed;

    internal FitResult(Fit fit, int freeParameters, int observed)
    {
        (Model, Status, LogLikelihood, History) = (new(fit.Chain, fit.Emission), fit.Status, fit.LogLikelihood, fit.History);
        (FreeParameters, _observed) = (freeParameters, observed);
        UnusedStates = [.. TSpace.Compiled.States.Where((_, state) => fit.Visits[state] < 0.5)];
        Message = fit.Message + (UnusedStates.IsEmpty ? "" : $" Less than half a site is expected in {string.Join(", ", UnusedStates)}.");
    }

    /// <summary>The last model whose parameters were all valid.</summary>
    public Hmm<TSpace, TState> Model { get; }

    /// <summary>How the fit ended.</summary>
    public FitStatus Status { get; }

    /// <summary>The same in a sentence or two, for a log.</summary>
    public string Message { get; }

    /// <summary>The log-likelihood of the observations under <see cref="Model"/>.</summary>
    public double LogLikelihood { get; }

    /// <summary>The objective at the start and after each step: the log-likelihood plus the log-prior of the pseudocounts.</summary>
    public ImmutableArray<double> History { get; }

    /// <summary>The number of steps taken from the start that won.</summary>
    public int Iterations => History.Length - 1;

    /// <summary>The states in which less than half a site is expected. The data say nothing of their parameters.</summary>
    public ImmutableArray<TState> UnusedStates { get; }

    /// <summary>How many numbers the fit chose freely.</summary>
    public int FreeParameters { get; }

    /// <summary>Akaike's criterion; lower is better.</summary>
    public double Aic => 2 * (FreeParameters - LogLikelihood);

    /// <summary>The Bayesian information criterion, counting the sites that are not missing; lower is better.</summary>
    public double Bic => FreeParameters * Math.Log(_observed) - 2 * LogLikelihood;
}
