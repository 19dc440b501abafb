using LossDsl.Kernels;
using LossDsl.Sweeps;

namespace LossDsl;

/// <summary>A hidden Markov model. It is immutable, and safe to share between threads.</summary>
/// <typeparam name="TSpace">The declared state space.</typeparam>
/// <typeparam name="TState">The enum of its states.</typeparam>
public sealed partial class Hmm<TSpace, TState>
    where TSpace : IStateSpace<TState>
    where TState : struct, Enum
{
    internal Hmm(MarkovChain chain, Emission emission)
    {
        Emission.CheckFits(emission, chain.Space);
        Chain = chain;
        Emission = emission;
    }

    /// <summary>How the observations depend on the state.</summary>
    public Emission Emission { get; }

    internal MarkovChain Chain { get; }

    /// <summary>The probability that a sequence starts in a state.</summary>
    public double Initial(TState state) => Chain.Initial[TSpace.Compiled.IndexOf(state)];

    /// <summary>The probability of a transition.</summary>
    public double Transition(TState from, TState to) => Chain.Transitions[TSpace.Compiled.IndexOf(from) * Chain.States + TSpace.Compiled.IndexOf(to)];

    /// <summary>Runs forward-backward once, for any number of losses. The result keeps 2S + 2 doubles a site.</summary>
    /// <exception cref="ImpossibleDataException">No path explains the observations.</exception>
    public Posterior<TSpace, TState> Posterior(Observations observations, RunOptions? options = null) =>
        ChainPosterior<TSpace, TState>.Of(this, observations, options ?? RunOptions.Default);

    /// <summary>Finds the most probable path. Ties are settled as in a decision: by holding, then by the earlier state.</summary>
    /// <exception cref="ImpossibleDataException">No path explains the observations.</exception>
    public ScoredPath<TState> Viterbi(Observations observations, RunOptions? options = null)
    {
        options ??= RunOptions.Default;
        int sites = Validate(observations);
        using Engine engine = Engine.Rent(options);
        var (removed, cost) = engine.Viterbi().Run(Chain, Emission, observations, sites, options);
        return new(TSpace.Compiled.StatesOf(engine.Path), removed - cost);
    }

    internal int Validate(Observations observations) => observations.Validate(Emission, needsPositions: Chain.JumpProbability is not null);
}
