using LossDsl.Chunking;
using LossDsl.Inference;
using LossDsl.Kernels;

namespace LossDsl.Decisions;

/// <summary>
/// Shows a posterior block to a loss kernel. Costs are linear in probabilities, so weights along the sequence are
/// applied to the probabilities and the kernels know nothing of them.
/// </summary>
internal unsafe struct PricedBlock
{
    private bool _hasTolerance;
    private Vec* _weights,
        _marginals,
        _hold,
        _change,
        _pairs;
    private int _first,
        _sites;

    /// <param name="pricing">What mistakes cost.</param>
    /// <param name="block">It has <see cref="Scratch"/> vectors of scratch.</param>
    public void Begin(in Pricing pricing, DecisionBlock block)
    {
        (Block, _hasTolerance) = (block, pricing.Steady is not null);
        _weights = block.ScratchAt + pricing.Loss.Looped.ScratchLength;
        (block.States, block.Allowed, block.NearMissCost) = (pricing.States, pricing.Possible?.Transitions, pricing.NearMissCost);
        (block.CallWeight, block.TransitionWeight, block.HoldWeight) = (
            new(pricing.CallWeight),
            new(pricing.TransitionWeight),
            new(pricing.HoldWeight)
        );
    }

    public DecisionBlock Block { get; private set; }

    private readonly Vec* Steady => _weights + Batch.LongestBlock;

    private readonly Vec* Weighted => Steady + 2 * Batch.LongestBlock;

    public static int Scratch(in Pricing pricing) => pricing.Loss.Looped.ScratchLength + Batch.LongestBlock * (pricing.States + 3);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Load(in Pricing pricing, Batch batch, in PosteriorBlock posterior)
    {
        int states = Block.States;
        (_first, _sites) = (posterior.First, posterior.Sites);
        _marginals = posterior.Marginals;
        _hold = posterior.Hold;
        _change = posterior.Change;
        _pairs = posterior.Pairs;
        if (!pricing.SiteWeights.IsEmpty)
        {
            Gather(batch, pricing.SiteWeights.Span);
            Scale(posterior.Marginals, _marginals = Weighted, states);
        }

        if (pricing.Steady is not null)
        {
            Gather(batch, pricing.Steady);
            for (int site = 0; site < posterior.Sites; site++)
            {
                Steady[2 * site] = _weights[site];
                Steady[2 * site + 1] = Lanes.Max(posterior.Hold[site] - _weights[site], Vec.Zero);
            }
        }

        if (!pricing.BoundaryWeights.IsEmpty)
        {
            Gather(batch, pricing.BoundaryWeights.Span);
            Scale(posterior.Hold, posterior.Hold, 1);
            Scale(posterior.Change, posterior.Change, 1);
            if (pricing.Steady is not null)
                Scale(Steady, Steady, 2);

            if (posterior.Pairs != null)
                Scale(posterior.Pairs, posterior.Pairs, states * states);
        }

        Aim(0);
    }

    /// <summary>Replaces P(hold) with the number that, priced as a plain false transition of this cost, gives what the tolerance asks.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public readonly void FoldTolerance(double falseTransition)
    {
        Vec nearMiss = new Vec(Block.NearMissCost) / (Block.TransitionWeight * falseTransition);
        for (int site = 0; site < _sites; site++)
            _hold[site] = Lanes.MultiplyAdd(Steady[2 * site + 1], nearMiss, Steady[2 * site]);
    }

    /// <summary>Starts the block at this site of the loaded posterior.</summary>
    public readonly void Aim(int site)
    {
        Block.ValuesAt = _marginals + site * Block.States;
        Block.HoldAt = _hold + site;
        Block.ChangeAt = _change + site;
        Block.PairsAt = _pairs == null ? null : _pairs + site * Block.States * Block.States;
        Block.SteadyAt = _hasTolerance ? Steady + 2 * site : null;
    }

    private readonly void Gather(Batch batch, ReadOnlySpan<double> bySite)
    {
        new Span<Vec>(_weights, _sites).Clear();
        for (int lane = 0; lane < batch.Count; lane++)
        {
            // Values by boundary stop one short of the last site.
            Stretch stretch = batch.Lanes[lane].Slice(_first, _sites);
            Lanes.Write(bySite[Math.Min(stretch.Start, bySite.Length)..Math.Min(stretch.End, bySite.Length)], _weights, lane);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private readonly void Scale(Vec* source, Vec* target, int width)
    {
        for (int site = 0; site < _sites; site++)
        {
            for (int i = 0; i < width; i++)
                *target++ = *source++ * _weights[site];
        }
    }
}
