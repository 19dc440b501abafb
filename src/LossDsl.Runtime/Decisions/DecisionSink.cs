using LossDsl.Chunking;
using LossDsl.Inference;
using LossDsl.Kernels;

namespace LossDsl.Decisions;

/// <summary>Feeds a posterior to a loss kernel, and traces the report of least expected loss.</summary>
/// <param name="pricing">What mistakes cost.</param>
/// <param name="path">Where the report goes.</param>
/// <param name="sumsRuns">Whether its runs are kept, with their probabilities.</param>
/// <param name="probabilities">Receives S for each site, if it is given.</param>
internal unsafe struct DecisionSink(Pricing pricing, TracedPath path, bool sumsRuns, double[]? probabilities = null) : IPosteriorSink
{
    private Batch _batch = null!;
    private PathTracer _tracer = null!;
    private PricedBlock _priced;

    /// <summary>Where it is not 0, the one cost of a false transition, through which the unrolled kernel can price a tolerance.</summary>
    private double _evenCost;

    public readonly bool NeedsPairs => pricing.Loss.Plan.NeedsPairs;

    public readonly (int From, int To)[]? FewPairs => pricing.Loss.FewPairs;

    public readonly PathJoins Path => path.Joins;

    /// <summary>Decides as forward-backward goes, and stores no posterior.</summary>
    public static TracedPath Run(
        in Pricing pricing,
        MarkovChain chain,
        Emission emission,
        Observations observations,
        int sites,
        bool sumsRuns,
        RunOptions options,
        Buffers buffers
    )
    {
        ChunkTable chunks = buffers.Get<ChunkTable>().Cut(observations.Lengths, sites);
        TracedPath path = buffers.Get<TracedPath>().For(chunks, pricing.States);
        ForwardBackward<DecisionSink>.Run(chain, emission, observations, chunks, new(pricing, path, sumsRuns), options, buffers);
        return double.IsFinite(path.Joins.TotalCost()) ? path : throw DeadEnd.Explain(pricing, observations.LengthsOf(sites));
    }

    public static TracedPath Run(in Pricing pricing, IPosteriorSource posterior, RunOptions options, Buffers buffers)
    {
        ChunkTable chunks = buffers.Get<ChunkTable>().Cut(posterior.Lengths.AsSpan(), posterior.Length);
        TracedPath path = buffers.Get<TracedPath>().For(chunks, pricing.States);
        new ChunkSchedule<StoredSweep<DecisionSink>>(
            new(posterior, pricing.States, chunks, new(pricing, path, true)),
            options,
            buffers
        ).TryRun();
        return double.IsFinite(path.Joins.TotalCost()) ? path : throw DeadEnd.Explain(pricing, posterior.Lengths);
    }

    public void Begin(Batch batch, Buffers buffers) => Begin(batch, buffers, new(pricing.TransitionWeight));

    /// <summary>Begins with a transition weight for each lane.</summary>
    public void Begin(Batch batch, Buffers buffers, Vec transitionWeights)
    {
        (_batch, _tracer) = (batch, buffers.Get<PathTracer>());
        _priced = new(pricing, _tracer.Begin(batch, path, pricing.States, PricedBlock.Scratch(pricing)));
        _priced.Block.TransitionWeight = transitionWeights;
        if (pricing is { Steady: not null, Possible: null } && pricing.Loss.EvenFalseTransition is var cost)
        {
            _evenCost =
                Vector.GreaterThanAll(transitionWeights * cost, new Vec(1e-100 * (1 + pricing.NearMissCost)))
                && Vector.LessThanAll(transitionWeights * cost, new Vec(1e100))
                    ? cost
                    : 0;
        }
    }

    public readonly void Enter(int lane) => _tracer.Enter(lane);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Consume(in PosteriorBlock block)
    {
        if (probabilities is not null && _batch.Pass == Pass.Full)
            _batch.Scatter(block.Marginals, block.First, block.Sites, pricing.States, probabilities);

        _priced.Load(pricing, _batch, block);
        int end = block.Sites;
        if (_evenCost > 0)
            _priced.FoldTolerance(_evenCost);

        // A lane ends with a block, and what it may not be there is ruled out once that site's step is taken.
        for (int lane = 0; lane < _batch.Count && pricing.EndCosts is not null; lane++)
        {
            if (!_batch.Lanes[lane].IsLast || _batch.Lanes[lane].Length != block.First + block.Sites)
                continue;

            Decide(block.First, block.Sites - 1, end);
            end = block.Sites - 1;
            for (int k = 0; k < pricing.States; k++)
                Lanes.At(_priced.Block.ToGoAt + k, lane) += pricing.EndCosts[k];
        }

        for (int site = LastPinned(block); site >= 0; site--)
        {
            for (int lane = 0; lane < _batch.Count; lane++)
            {
                Stretch stretch = _batch.Lanes[lane];
                int pin = block.First + site < stretch.Length ? pricing.Pins![stretch.Start + block.First + site] : Pricing.Unpinned;
                if (pin == Pricing.Unpinned)
                    continue;

                Decide(block.First, site, end);
                end = site;
                for (int k = 0; k < pricing.States; k++)
                    Lanes.At(_priced.Block.ToGoAt + k, lane) += k == pin ? 0 : double.PositiveInfinity;
            }
        }

        Decide(block.First, 0, end);
    }

    public readonly void Finish(Vec* marginals) => _tracer.Finish(sumsRuns ? marginals : null, pricing.StartCosts);

    /// <summary>The block's last step at which some lane has a pin, or -1.</summary>
    private readonly int LastPinned(in PosteriorBlock block)
    {
        int last = -1;
        for (int lane = 0; lane < _batch.Count && pricing.Pins is not null; lane++)
        {
            Stretch stretch = _batch.Lanes[lane].Slice(block.First, block.Sites);
            last = Math.Max(last, pricing.Pins.AsSpan(stretch.Start, stretch.Length).LastIndexOfAnyExcept(Pricing.Unpinned));
        }

        return last;
    }

    private readonly void Decide(int first, int from, int to)
    {
        if (from == to)
            return;

        _priced.Aim(from);
        if (_evenCost > 0)
            _priced.Block.SteadyAt = null;

        _tracer.Aim(first + from, to - from);
        (_evenCost > 0 ? pricing.Loss.Kernel : pricing.Kernel).Decide(_priced.Block);
    }
}
