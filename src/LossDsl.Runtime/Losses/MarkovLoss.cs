using System.ComponentModel;
using LossDsl.Kernels;
using LossDsl.Sweeps;

namespace LossDsl;

/// <summary>
/// What every declared loss offers. The generator adds this base class. A loss is immutable, and safe to share between threads.
/// </summary>
/// <remarks>
/// Of several reports with the least expected loss, the one returned starts in the state that then holds longest, and from
/// each site holds if it can. What that leaves open goes to the state declared first.
/// </remarks>
/// <typeparam name="TSpace">The declared state space.</typeparam>
/// <typeparam name="TState">The enum of its states.</typeparam>
public abstract partial class MarkovLoss<TSpace, TState>
    where TSpace : IStateSpace<TState>
    where TState : struct, Enum
{
    /// <summary>The factor on every call cost. The default is 1.</summary>
    public double CallWeight { get; init => field = Check.Number(value, Domain.NonNegative, nameof(CallWeight)); } = 1;

    /// <summary>The factor on the cost of every reported change. Raising it gives simpler reports. The default is 1.</summary>
    public double TransitionWeight { get; init => field = Check.Number(value, Domain.NonNegative, nameof(TransitionWeight)); } = 1;

    /// <summary>The factor on the cost of every reported hold. The default is 1.</summary>
    public double HoldWeight { get; init => field = Check.Number(value, Domain.NonNegative, nameof(HoldWeight)); } = 1;

    /// <summary>What the generator made of the declaration.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    protected abstract CompiledLoss CompiledLoss { get; }

    private BoundLoss Bound => CompiledLoss.Bind(TSpace.Compiled);

    /// <summary>Finds the report of least expected loss, without ever storing the posterior.</summary>
    /// <exception cref="ImpossibleDataException">No path explains the observations.</exception>
    public Report<TState> Decode(Hmm<TSpace, TState> model, Observations observations, DecodeOptions<TState>? options = null)
    {
        ArgumentNullException.ThrowIfNull(model);
        options ??= DecodeOptions<TState>.Default;
        int sites = model.Validate(observations);
        using Engine engine = Engine.Rent(options).Deciding(Price(model.Chain.Possible, options), sumsRuns: true);
        return ReportOf(engine, engine.Run(model.Chain, model.Emission, observations, sites, options).Cost);
    }

    /// <summary>Finds the report of least expected loss under a posterior from any model.</summary>
    public Report<TState> Decode(Posterior<TSpace, TState> posterior, DecodeOptions<TState>? options = null)
    {
        ArgumentNullException.ThrowIfNull(posterior);
        options ??= DecodeOptions<TState>.Default;
        using Engine engine = Engine.Rent(options).Deciding(Price(posterior, options), sumsRuns: true);
        return ReportOf(engine, engine.Run(posterior, TSpace.Compiled.Count, options));
    }

    private static Report<TState> ReportOf(Engine engine, double expectedLoss) =>
        new(TSpace.Compiled.StatesOf(engine.Path), engine.Segments(TSpace.Compiled.States), expectedLoss);

    private Pricing Price(Posterior<TSpace, TState> posterior, DecodeOptions<TState> options) => Price(posterior.Possible, options);

    private Pricing Price(bool[]? possible, DecodeOptions<TState> options) => new(Bound, CallWeight, TransitionWeight, HoldWeight)
    {
        Allowed = !options.PossibleTransitionsOnly ? null : possible
            ?? throw new NotSupportedException($"{nameof(options.PossibleTransitionsOnly)} needs a transition matrix, and this posterior has none."),
    };
}
