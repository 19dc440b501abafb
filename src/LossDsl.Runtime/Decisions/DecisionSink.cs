using LossDsl.Chunking;
using LossDsl.Inference;
using LossDsl.Kernels;

namespace LossDsl.Decisions;

/// <summary>Feeds a posterior to a loss kernel, and traces the report of least expected loss.</summary>
/// <param name="pricing">What mistakes cost.</param>
/// <param name="path">Where the report goes.</param>
/// <param name="sumsRuns">Whether its runs are kept, with their probabilities.</param>
/// <param name="probabilities">Receives S for each site, if it is given.</param>
internal unsafe struct DecisionSink(in Pricing pricing, TracedPath path, bool sumsRuns, double[]? probabilities = null) : IPosteriorSink
{
    private readonly Pricing _pricing = pricing;
    private Batch _batch = null!;
    private PathTracer _tracer = null!;
    private PricedBlock _priced;

    /// <summary>If links are closed block by block, the room for one block's <see cref="DecisionBlock.Onward"/>.</summary>
    private Vec* _onward;

    /// <summary>Where it is not 0, the one cost of a false transition, through which the unrolled kernel can price a tolerance.</summary>
    private double _evenCost;

    public readonly bool NeedsPairs => _pricing.Loss.Plan.NeedsPairs;

    public readonly bool NeedsMessages => false;

    public readonly (int From, int To)[]? FewPairs => _pricing.Loss.FewPairs;

    public readonly PathJoins Path => path.Joins;

    private readonly LossKernel Kernel => _evenCost > 0 ? _pricing.Loss.Kernel : _pricing.Kernel;

    /// <summary>Decides as forward-backward goes, and stores no posterior.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static TracedPath Run(
        in Pricing pricing,
        MarkovChain chain,
        Emission emission,
        in Observations observations,
        int sites,
        bool sumsRuns,
        RunOptions options,
        Buffers buffers
    )
    {
        ChunkTable chunks = buffers.Get<ChunkTable>().Cut(observations.Lengths, sites);
        TracedPath path = buffers.Get<TracedPath>().For(chunks, pricing.States);
        var sink = new DecisionSink(pricing, path, sumsRuns);
        if (!ShortSweep.TryRun(chain, emission, observations, chunks, ref sink, options, buffers))
            ForwardBackward<DecisionSink>.Run(chain, emission, observations, chunks, sink, options, buffers);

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

    public void Begin(Batch batch, Buffers buffers, Vec* spare)
    {
        Prepare(batch, buffers, new(_pricing.TransitionWeight));
        if (Kernel.LeavesTargets)
            _tracer.KeepOnward(spare);
    }

    /// <summary>Begins with a transition weight for each lane, and for stretches too long to keep more of than their links.</summary>
    public void Begin(Batch batch, Buffers buffers, Vec transitionWeights)
    {
        Prepare(batch, buffers, transitionWeights);
        _onward = buffers.Get<VectorBuffer>().Reserve(Batch.LongestBlock * _pricing.States);
    }

    private void Prepare(Batch batch, Buffers buffers, Vec transitionWeights)
    {
        (_batch, _tracer) = (batch, buffers.Get<PathTracer>());
        _priced.Begin(_pricing, _tracer.Begin(batch, path, _pricing.States, PricedBlock.Scratch(_pricing)));
        _priced.Block.TransitionWeight = transitionWeights;
        if (_pricing is { Steady: not null, Possible: null } && _pricing.Loss.EvenFalseTransition is var cost)
        {
            _evenCost =
                Vector.GreaterThanAll(transitionWeights * cost, new Vec(1e-100 * (1 + _pricing.NearMissCost)))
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
            _batch.Scatter(block.Marginals, block.First, block.Sites, _pricing.States, probabilities);

        _priced.Load(_pricing, _batch, block);
        int end = block.Sites;
        if (_evenCost > 0)
            _priced.FoldTolerance(_evenCost);

        // A lane ends with a block, and what it may not be there is ruled out once that site's step is taken.
        for (int lane = 0; lane < _batch.Count && _pricing.EndCosts is not null; lane++)
        {
            if (!_batch.Lanes[lane].IsLast || _batch.Lanes[lane].Length != block.First + block.Sites)
                continue;

            Decide(block.First, block.Sites - 1, end);
            end = block.Sites - 1;
            for (int k = 0; k < _pricing.States; k++)
                Lanes.At(_priced.Block.ToGoAt + k, lane) += _pricing.EndCosts[k];
        }

        for (int site = LastPinned(block); site >= 0; site--)
        {
            for (int lane = 0; lane < _batch.Count; lane++)
            {
                Stretch stretch = _batch.Lanes[lane];
                int pin = block.First + site < stretch.Length ? _pricing.Pins![stretch.Start + block.First + site] : Pricing.Unpinned;
                if (pin == Pricing.Unpinned)
                    continue;

                Decide(block.First, site, end);
                end = site;
                for (int k = 0; k < _pricing.States; k++)
                    Lanes.At(_priced.Block.ToGoAt + k, lane) += k == pin ? 0 : double.PositiveInfinity;
            }
        }

        Decide(block.First, 0, end);
    }

    public readonly void Finish(Vec* marginals) => _tracer.Finish(sumsRuns ? marginals : null, _pricing.StartCosts);

    /// <summary>The block's last step at which some lane has a pin, or -1.</summary>
    private readonly int LastPinned(in PosteriorBlock block)
    {
        int last = -1;
        for (int lane = 0; lane < _batch.Count && _pricing.Pins is not null; lane++)
        {
            Stretch stretch = _batch.Lanes[lane].Slice(block.First, block.Sites);
            last = Math.Max(last, _pricing.Pins.AsSpan(stretch.Start, stretch.Length).LastIndexOfAnyExcept(Pricing.Unpinned));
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
        if (_onward == null)
            Kernel.Decide(_priced.Block);
        else
            OpenLinks.DecideAndClose(Kernel, _priced.Block, _onward);
    }
}
