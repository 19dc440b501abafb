using LossDsl.Chunking;
using LossDsl.Decisions;
using LossDsl.Inference;

namespace LossDsl.Streams;

/// <summary>
/// Calls sites as the batch would call the window, with a further cost on its last state for what a wrong one goes on costing. That is
/// the cost of catching up, or of staying wrong for as long as the model expects the truth to hold, whichever is less.
/// </summary>
internal sealed class WindowRule : StreamRule
{
    /// <summary>In sites, how long a state that the model never leaves is taken to last.</summary>
    private const double Longest = 1e6;

    /// <summary>The cost of a state that leads to no allowed end, which is still taken if nothing else is left.</summary>
    private const double Doomed = 1e100;

    private readonly MarkovChain _goingOn,
        _ending;
    private readonly SuppliedLogLikelihoods _supplied;
    private readonly Buffers _buffers = new();
    private readonly SettledCall _settled = new();

    /// <summary>For a window in mid-stream. Its pins and its end's costs are written in place.</summary>
    private readonly Pricing _pricing;

    /// <summary>By true state and then called state at the window's last site, what follows from them.</summary>
    private readonly double[] _sequels;
    private readonly double[] _beyond,
        _filtered;

    public WindowRule(Routes routes, MarkovChain chain, Emission emission, int capacity)
        : base(routes, new(chain, emission, capacity), capacity)
    {
        int states = chain.States;
        (_goingOn, _ending, _supplied) = (chain.Unfinished.WithFlatStart(), chain.WithFlatStart(), new(chain.Space.Names));
        (_beyond, _filtered, _sequels) = (new double[states], new double[states], new double[states * states]);
        _pricing = routes.Pricing with
        {
            Pins = [.. Enumerable.Repeat(Pricing.Unpinned, capacity + 1)],
            StartCosts = null,
            EndCosts = _beyond,
        };
        for (int cell = 0; cell < _sequels.Length; cell++)
        {
            var (truth, called) = Math.DivRem(cell, states);
            double hold = chain.Row(truth)[truth],
                staying = Math.Min(Longest, hold / (1 - hold)) * Math.Max(0, routes.Call(truth, called));
            _sequels[cell] = routes.LeadsOn(called) ? Math.Min(Math.Min(routes.Cost(called, truth), staying), Doomed) : Doomed;
        }
    }

    protected override bool TryDecide(int count, bool isEnd)
    {
        Window.Revise(Pinned);
        short[] pins = _pricing.Pins!;
        (pins[0], pins[1]) = ((short)Course.State, (short)(isEnd || !Course.IsInDebt ? Course.None : Overdue()));
        if (!isEnd && count == 1 && pins[1] == Pricing.Unpinned && Settled() is >= 0 and int call)
        {
            Record(0, 1, call);
            return true;
        }

        if (!isEnd)
        {
            Window.Filter(Window.Count - 1, _filtered);
            Routes.Mix(_filtered, _sequels, _beyond);
        }

        ReadOnlySpan<byte> path = Pinned == 1 && !isEnd ? Decide(_pricing, isEnd) : DecideAtAnEnd(isEnd);
        if (path.IsEmpty && pins[1] != Pricing.Unpinned)
        {
            // The lengths leave the debt's way no room in this window.
            pins[1] = Pricing.Unpinned;
            path = Decide(_pricing, isEnd);
        }

        return TryFollow(path, count);
    }

    private ReadOnlySpan<byte> DecideAtAnEnd(bool isEnd) =>
        Decide(
            _pricing with
            {
                StartCosts = Pinned == 0 ? Routes.Pricing.StartCosts : null,
                EndCosts = isEnd ? Routes.Pricing.EndCosts : _beyond,
            },
            isEnd
        );

    private ReadOnlySpan<byte> Decide(scoped in Pricing pricing, bool isEnd) =>
        pricing.Loss.Bounds is null
            ? DecidePlainly(pricing, isEnd ? _ending : _goingOn)
            : DecideLengths(pricing, isEnd ? _ending : _goingOn, isEnd);

    private int Overdue()
    {
        _beyond.AsSpan().Clear();
        for (int site = 1; site < Window.Count; site++)
        {
            Window.Filter(site, _filtered);
            for (int k = 0; k < _beyond.Length; k++)
                _beyond[k] += _filtered[k] / (Window.Count - 1);
        }

        return Course.Overdue(Price(_beyond));
    }

    private int Settled() =>
        Pinned == 1
        && _pricing.Loss.Bounds is null
        && _goingOn.Steps.IsUniform
        && SettledCall.Pays(Window.Count, _pricing.States)
        && !Window.Sites.Filtered.IsEmpty
            ? _settled.After(_pricing, _goingOn, _supplied, Window.Head(), Course.State, ProbabilitiesAt(1), _buffers)
            : Course.None;

    /// <summary>A short window needs only the backward half of a decode, as the filter is its forward half.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private unsafe ReadOnlySpan<byte> DecidePlainly(scoped in Pricing pricing, MarkovChain chain)
    {
        ChunkTable chunks = _buffers.Get<ChunkTable>().Cut([], Window.Count);
        if (chunks.Count > 1 || chain.Space.EndCosts is not null || Window.Sites is not { Filtered.IsEmpty: false } sites)
            return DecideAfresh(pricing, chain);

        TracedPath path = _buffers.Get<TracedPath>().For(chunks, pricing.States);
        ForwardBackward<DecisionSink>.Smooth(chain, _supplied, sites, chunks, new(pricing, path, sumsRuns: false), _buffers);
        Kernels.Lanes.Read(_buffers.Get<ChainMemory>().Alpha, lane: 0, Probabilities.AsSpan(0, Window.Count * pricing.States));
        return double.IsFinite(path.Joins.TotalCost()) ? path.States() : DecideAfresh(pricing, chain);
    }

    private ReadOnlySpan<byte> DecideAfresh(scoped in Pricing pricing, MarkovChain chain)
    {
        ChunkTable chunks = _buffers.Get<ChunkTable>().Cut([], Window.Count);
        TracedPath path = _buffers.Get<TracedPath>().For(chunks, pricing.States);
        var sink = new DecisionSink(pricing, path, sumsRuns: false, Probabilities);
        ForwardBackward<DecisionSink>.Run(chain, _supplied, Window.Conditioned(), chunks, sink, RunOptions.Default, _buffers);
        return double.IsFinite(path.Joins.TotalCost()) ? path.States() : [];
    }

    private ReadOnlySpan<byte> DecideLengths(scoped in Pricing pricing, MarkovChain chain, bool isEnd)
    {
        Lattice lattice = Search.Over(Window.Count, isEnd);
        LatticeSink.Fill(lattice, pricing, chain, _supplied, Window.Conditioned(), Probabilities, RunOptions.Default, Search.Buffers);

        // A window sees one break wherever it goes, but a run that goes on needs the next one sooner for each site that it gives up.
        double forfeit = isEnd || Pinned == 0 ? 0 : _filtered[Course.State] * Routes.BreakCostPerSite(Course.State);
        return Search.Run(lattice, Course, forfeit);
    }
}
