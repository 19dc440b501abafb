using System.Buffers;
using LossDsl.Fitting;

namespace LossDsl;

/// <summary>A hidden Markov model. It is immutable, and safe to share between threads.</summary>
/// <typeparam name="TSpace">The declared state space.</typeparam>
/// <typeparam name="TState">The enum of its states.</typeparam>
public sealed partial class Hmm<TSpace, TState>
    where TSpace : IStateSpace<TState>
    where TState : struct, Enum
{
    private const long MostPooled = 1 << 22;

    internal Hmm(MarkovChain chain, Emission emission)
    {
        Emission.CheckFits(emission, chain.Space);
        Chain = chain;
        Emission = emission;
    }

    /// <summary>How the observations depend on the state.</summary>
    public Emission Emission { get; }

    /// <summary>The scale given to <see cref="WithDistanceScale"/>, or null if the transitions do not depend on distance.</summary>
    public double? DistanceScale => (Chain.Steps as SpacedMatrix)?.Scale;

    /// <summary>The <see cref="CalibrationOptions.Lag"/> that the model was calibrated for, or null if it was not.</summary>
    public int? Lag => (Emission as CalibratedEmission)?.Lag;

    internal MarkovChain Chain { get; }

    /// <summary>The probability that a sequence starts in a state.</summary>
    public double Initial(TState state) => Chain.Initial[TSpace.Compiled.IndexOf(state)];

    /// <summary>The probability of a transition, where any covariates are all 0.</summary>
    public double Transition(TState from, TState to) => Chain.Steps.MatrixAtZero[CellOf(from, to)];

    /// <summary>One of a state's emission parameters, such as "mean".</summary>
    /// <exception cref="ArgumentException">The emission has no parameter of that name.</exception>
    public double Parameter(TState state, string name)
    {
        int index = IndexOf(state, name);
        return ((ParametricEmission)Emission).Parameters[index];
    }

    /// <summary>Runs forward-backward once, for any number of losses. The result keeps 2S + 2 doubles a site.</summary>
    /// <exception cref="ImpossibleDataException">No path explains the observations.</exception>
    public Posterior<TSpace, TState> Posterior(Observations observations, RunOptions? options = null) =>
        Posterior(observations, options ?? RunOptions.Default, isBrief: false);

    /// <summary>
    /// The same model with transitions that depend on distance: across a distance d the matrix applies with probability
    /// 1 - e^(-d / scale), and otherwise the state holds. Observations then need <see cref="Observations.Positions"/>.
    /// </summary>
    public Hmm<TSpace, TState> WithDistanceScale(double scale) =>
        Chain.Steps is CovariateMatrix
            ? throw new NotSupportedException(DistancesWithCovariates)
            : new(Chain.With(new SpacedMatrix(Chain.Space, Chain.Transitions, Check.Number(scale, Domain.Positive))), Emission);

    /// <summary>
    /// Fits the model by Baum-Welch, pooled over all sequences, starting from this one. Its zero probabilities stay zero.
    /// </summary>
    /// <exception cref="ImpossibleDataException">No path explains the observations under the starting model.</exception>
    public FitResult<TSpace, TState> Fit(Observations observations, FitOptions? options = null)
    {
        observations = observations.WithoutUnweighted(Emission.Dimension);
        Validate(observations);
        return Fitted(observations, options ?? new());
    }

    /// <summary>
    /// The model as versioned JSON, by state name, for the space's FromJson to read. Of an emission that is not a
    /// <see cref="ParametricEmission"/>, only the place is saved.
    /// </summary>
    public string ToJson() => Storage.ModelWriter.Write(Chain, Emission);

    /// <summary>
    /// A brief posterior is released by its caller. Unless it is huge its memory is reused, as fresh memory costs as much as the
    /// recursions.
    /// </summary>
    internal ChainPosterior<TSpace, TState> Posterior(Observations observations, RunOptions options, bool isBrief)
    {
        int sites = Validate(observations);
        var messages = new ChainMessages(
            Chain,
            sites,
            isBrief && (long)sites * Chain.States <= MostPooled ? ArrayPool<double>.Shared : null
        );
        return new(Chain.Possible, messages, observations.LengthsOf(sites), messages.Fill(Emission, observations, options));
    }

    internal int CellOf(TState from, TState to) => TSpace.Compiled.IndexOf(from) * Chain.States + TSpace.Compiled.IndexOf(to);

    /// <summary>A parameter's place among those of all states.</summary>
    internal int IndexOf(TState state, string name) =>
        Emission is ParametricEmission emission
            ? emission.IndexOf(name, nameof(name)) + TSpace.Compiled.IndexOf(state) * emission.ParameterNames.Length
            : throw new ArgumentException($"name is '{name}', but the emission has no parameters.", nameof(name));

    internal int Validate(in Observations observations) => Emission.SitesIn(observations, Chain.Steps);

    private FitResult<TSpace, TState> Fitted(Observations observations, FitOptions options)
    {
        int sites = observations.Values.Length / Emission.Dimension;
        using Buffers.Loan loan = Buffers.Borrow(options, sites, Chain.States);
        var fitter = new BaumWelch(loan.Buffers, Chain, Emission, observations, options);
        Fit fit = fitter.Run(observations);
        FitData? data = options.KeepData || sites <= FitData.MostSites || !CovariateNames.IsEmpty ? new(observations, sites) : null;
        return new(Chain, fit, fitter, options, data);
    }
}
