using System.ComponentModel;
using LossDsl.Decisions;
using LossDsl.Inference;
using LossDsl.Kernels;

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
    public double CallWeight
    {
        get;
        init => field = Check.Number(value, Domain.NonNegative, nameof(CallWeight));
    } = 1;

    /// <summary>The factor on the cost of every reported change. Raising it gives simpler reports. The default is 1.</summary>
    public double TransitionWeight
    {
        get;
        init => field = Check.Number(value, Domain.NonNegative, nameof(TransitionWeight));
    } = 1;

    /// <summary>The factor on the cost of every reported hold. The default is 1.</summary>
    public double HoldWeight
    {
        get;
        init => field = Check.Number(value, Domain.NonNegative, nameof(HoldWeight));
    } = 1;

    /// <summary>
    /// How many sites a reported change may be from a true one. A change reported between i and i + 1 where the truth holds is a false
    /// transition only if the truth holds from i - Tolerance to i + 1 + Tolerance, and otherwise a near miss. The default, 0, is the
    /// paper's loss. Any other needs a posterior that <see cref="Posterior{TSpace, TState}.IsMarkov"/>.
    /// </summary>
    public int Tolerance
    {
        get;
        init => field = Check.AtLeast(value, 0, nameof(Tolerance));
    }

    /// <summary>
    /// The cost of a near miss. <see cref="TransitionWeight"/> does not scale it, so a sure change survives any weight. The default is
    /// 0.1.
    /// </summary>
    public double NearMissCost
    {
        get;
        init => field = Check.Number(value, Domain.NonNegative, nameof(NearMissCost));
    } = 0.1;

    /// <summary>What the generator made of the declaration.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    protected abstract CompiledLoss CompiledLoss { get; }

    private BoundLoss Bound => BindNamedCosts();

    /// <summary>
    /// Finds the report of least expected loss. It stores the posterior only for a tolerance or a segment budget, and expected costs
    /// for bounded lengths.
    /// </summary>
    /// <exception cref="ImpossibleDataException">No path explains the observations.</exception>
    public Report<TState> Decode(Hmm<TSpace, TState> model, Observations observations, DecodeOptions<TState>? options = null)
    {
        ArgumentNullException.ThrowIfNull(model);
        options ??= DecodeOptions<TState>.Default;
        if (NeedsPosterior(options))
        {
            var posterior = model.Posterior(observations, options with { Progress = null }, isBrief: true);
            Report<TState> report = Decode(posterior, options);
            posterior.Release();
            return report;
        }

        int sites = model.Validate(observations);
        Pricing pricing = Price(sites, model.Chain.Possible, options);
        if (pricing.Loss.Bounds is not null)
            return DecodeLengths(pricing, model, observations, sites, options);

        using Buffers.Loan loan = Buffers.Borrow(options, sites, pricing.States);
        return ReportOf(DecisionSink.Run(pricing, model.Chain, model.Emission, observations, sites, sumsRuns: true, options, loan.Buffers));
    }

    /// <summary>Finds the report of least expected loss under a posterior from any model.</summary>
    public Report<TState> Decode(Posterior<TSpace, TState> posterior, DecodeOptions<TState>? options = null)
    {
        ArgumentNullException.ThrowIfNull(posterior);
        options ??= DecodeOptions<TState>.Default;
        Pricing pricing = Price(posterior, options);
        if (options.MaxSegments is null && pricing.Loss.Bounds is null)
        {
            using Buffers.Loan loan = Buffers.Borrow(options, posterior.Length, pricing.States);
            return ReportOf(DecisionSink.Run(pricing, posterior, options, loan.Buffers));
        }

        var (path, loss) = Decision.Of(posterior, pricing, options.MaxSegments, options);
        return posterior.ReportOf(path, loss);
    }

    /// <summary>
    /// Writes the states of the report of least expected loss, and returns that loss. With a reused workspace, one thread and no
    /// tolerance, pins, budget or bounded lengths, it allocates nothing.
    /// </summary>
    /// <param name="model">The model.</param>
    /// <param name="observations">The data.</param>
    /// <param name="states">Receives one state for each site.</param>
    /// <param name="options">How to run, and what to respect.</param>
    /// <exception cref="ImpossibleDataException">No path explains the observations.</exception>
    public double DecodeInto(
        Hmm<TSpace, TState> model,
        Observations observations,
        Span<TState> states,
        DecodeOptions<TState>? options = null
    )
    {
        ArgumentNullException.ThrowIfNull(model);
        options ??= DecodeOptions<TState>.Default;
        int sites = model.Validate(observations);
        Check.Length(states.Length, sites, "one for each site", nameof(states));
        Pricing pricing = Price(sites, model.Chain.Possible, options);
        if (NeedsPosterior(options) || pricing.Loss.Bounds is not null)
            return DecodeAndCopy(model, observations, states, options);

        using Buffers.Loan loan = Buffers.Borrow(options, sites, pricing.States);
        TracedPath path = DecisionSink.Run(
            pricing,
            model.Chain,
            model.Emission,
            observations,
            sites,
            sumsRuns: false,
            options,
            loan.Buffers
        );
        Runs.Name(path.States(), TSpace.Compiled.States, states);
        return path.Joins.TotalCost();
    }

    private static Report<TState> DecodeLengths(
        in Pricing pricing,
        Hmm<TSpace, TState> model,
        Observations observations,
        int sites,
        RunOptions options
    )
    {
        var search = new LatticeSearch(pricing.LatticeOver(observations.LengthsOf(sites)), isRanked: false);
        using Buffers.Loan loan = Buffers.Borrow(options, sites, Decision.LatticeWeight * pricing.States);
        double[] marginals = loan
            .Buffers.Get<Table<Lattice, double>>()
            .Reserve(Check.TableSize(sites, pricing.States, "A table of probabilities"));
        LatticeSink.Fill(search.Lattice, pricing, model.Chain, model.Emission, observations, marginals, options, loan.Buffers);
        var (path, loss) = Decision.Run(search, pricing, count: 1, options with { Progress = null }, loan.Buffers)[0];
        return new(TSpace.Compiled.PathOf(path), LatticeSink.Segments(search.Lattice, marginals, path, TSpace.Compiled.States), loss);
    }

    private static Report<TState> ReportOf(TracedPath path)
    {
        ImmutableArray<Segment<TState>> segments = path.Segments(TSpace.Compiled.States);
        return new(TSpace.Compiled.PathOf(path.Take()), segments, path.Joins.TotalCost());
    }

    /// <summary>It stands apart so that short calls of the plain kind do not pay for its locals.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private double DecodeAndCopy(
        Hmm<TSpace, TState> model,
        in Observations observations,
        Span<TState> states,
        DecodeOptions<TState> options
    )
    {
        Report<TState> report = Decode(model, observations, options);
        Runs.Name(report.States.Positions, TSpace.Compiled.States, states);
        return report.ExpectedLoss;
    }

    private bool NeedsPosterior(DecodeOptions<TState> options) => Tolerance > 0 || options.MaxSegments is not null;

    private Pricing Price(int sites, Possibilities? possible, DecodeOptions<TState> options) =>
        new Pricing(Bound, CallWeight, TransitionWeight, HoldWeight).With(options, TSpace.Compiled, sites, possible);

    private Pricing Price(Posterior<TSpace, TState> posterior, DecodeOptions<TState> options)
    {
        Pricing pricing = Price(posterior.Length, posterior.Possible, options);
        if (Tolerance == 0)
            return pricing;

        posterior.RequireMarkov("A tolerance");
        return pricing.WithTolerance(posterior, Tolerance, NearMissCost, options.CancellationToken);
    }
}
