using LossDsl.Kernels;

namespace LossDsl.Sweeps;

/// <summary>
/// Shows a posterior block to a loss kernel. Costs are linear in probabilities, so weights along the sequence are
/// applied to the probabilities and the kernels know nothing of them.
/// </summary>
internal sealed unsafe class PricedBlock(Job job)
{
    private readonly VectorBuffer _memory = new();
    private PosteriorBlock _posterior;
    private Vec* _weighted,
        _steady,
        _weights;

    public DecisionBlock Block { get; } = new();

    public void Begin()
    {
        ref readonly Pricing pricing = ref job.Pricing;
        int scratch = pricing.Loss.Looped.ScratchLength;
        Block.ScratchAt = _memory.Reserve(scratch + Batch.LongestBlock * (job.States + 3));
        _weights = Block.ScratchAt + scratch;
        _steady = _weights + Batch.LongestBlock;
        _weighted = _steady + 2 * Batch.LongestBlock;
        (Block.States, Block.Allowed, Block.NearMissCost) = (job.States, pricing.Allowed, pricing.NearMissCost);
        (Block.CallWeight, Block.TransitionWeight, Block.HoldWeight) = (
            new(pricing.CallWeight),
            job.LaneWeights ?? new(pricing.TransitionWeight),
            new(pricing.HoldWeight)
        );
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Load(Batch batch, in PosteriorBlock posterior)
    {
        ref readonly Pricing pricing = ref job.Pricing;
        int states = job.States;
        _posterior = posterior;
        if (!pricing.SiteWeights.IsEmpty)
        {
            Gather(batch, pricing.SiteWeights.Span);
            Scale(posterior.Marginals, _posterior.Marginals = _weighted, states);
        }

        if (pricing.Steady is not null)
        {
            Gather(batch, pricing.Steady);
            for (int site = 0; site < posterior.Sites; site++)
            {
                _steady[2 * site] = _weights[site];
                _steady[2 * site + 1] = Lanes.Max(posterior.Hold[site] - _weights[site], Vec.Zero);
            }
        }

        if (!pricing.BoundaryWeights.IsEmpty)
        {
            Gather(batch, pricing.BoundaryWeights.Span);
            Scale(posterior.Hold, posterior.Hold, 1);
            Scale(posterior.Change, posterior.Change, 1);
            if (pricing.Steady is not null)
                Scale(_steady, _steady, 2);

            if (posterior.Pairs != null)
                Scale(posterior.Pairs, posterior.Pairs, states * states);
        }

        Aim(0);
    }

    /// <summary>Starts the block at this site of the loaded posterior.</summary>
    public void Aim(int site)
    {
        Block.ValuesAt = _posterior.Marginals + site * job.States;
        Block.HoldAt = _posterior.Hold + site;
        Block.ChangeAt = _posterior.Change + site;
        Block.PairsAt = _posterior.Pairs == null ? null : _posterior.Pairs + site * job.States * job.States;
        Block.SteadyAt = job.Pricing.Steady is null ? null : _steady + 2 * site;
    }

    private void Gather(Batch batch, ReadOnlySpan<double> bySite)
    {
        new Span<Vec>(_weights, _posterior.Sites).Clear();
        for (int lane = 0; lane < batch.Count; lane++)
        {
            // Values by boundary stop one short of the last site.
            Stretch stretch = batch.Lanes[lane].Slice(_posterior.First, _posterior.Sites);
            Lanes.Write(bySite[Math.Min(stretch.Start, bySite.Length)..Math.Min(stretch.End, bySite.Length)], _weights, lane);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Scale(Vec* source, Vec* target, int width)
    {
        for (int site = 0; site < _posterior.Sites; site++)
        {
            for (int i = 0; i < width; i++)
                *target++ = *source++ * _weights[site];
        }
    }
}
