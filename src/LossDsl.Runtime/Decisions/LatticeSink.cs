using System.Runtime.InteropServices;
using LossDsl.Chunking;
using LossDsl.Inference;
using LossDsl.Kernels;

namespace LossDsl.Decisions;

/// <summary>
/// Writes a loss's expected costs into a <see cref="Lattice"/>. It keeps the sites' probabilities too, where it is given room.
/// </summary>
internal unsafe struct LatticeSink(Pricing pricing, Lattice lattice, double[]? marginals) : IPosteriorSink
{
    private Batch _batch = null!;
    private PricedBlock _priced;
    private Vec* _rows;

    public readonly bool NeedsPairs => pricing.Loss.Plan.NeedsPairs;

    public readonly bool NeedsMessages => false;

    public readonly (int From, int To)[]? FewPairs => pricing.Loss.FewPairs;

    public readonly PathJoins? Path => null;

    /// <summary>Prices the posterior as forward-backward finds it.</summary>
    public static void Fill(
        Lattice lattice,
        in Pricing pricing,
        MarkovChain chain,
        Emission emission,
        Observations observations,
        double[] marginals,
        RunOptions options,
        Buffers buffers
    )
    {
        lattice.KeepAll(buffers);
        ChunkTable chunks = buffers.Get<ChunkTable>().Cut(observations.Lengths, lattice.Sites);
        ForwardBackward<LatticeSink>.Run(chain, emission, observations, chunks, new(pricing, lattice, marginals), options, buffers);
        Bound(lattice, pricing);
    }

    public static void Fill(Lattice lattice, in Pricing pricing, IPosteriorSource posterior, RunOptions options, Buffers buffers)
    {
        lattice.KeepAll(buffers);
        ChunkTable chunks = buffers.Get<ChunkTable>().Cut(posterior.Lengths.AsSpan(), posterior.Length);
        new ChunkSchedule<StoredSweep<LatticeSink>>(
            new(posterior, pricing.States, chunks, new(pricing, lattice, marginals: null)),
            options,
            buffers
        ).TryRun();
        Bound(lattice, pricing);
    }

    /// <summary>The segments of a path through a lattice, with the probabilities that this sink kept.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static ImmutableArray<Segment<TState>> Segments<TState>(
        Lattice lattice,
        double[] marginals,
        byte[] path,
        ImmutableArray<TState> states
    )
        where TState : struct, Enum
    {
        Segment<TState>[] segments = Runs.Segments(path, lattice.Lengths, states);
        foreach (ref Segment<TState> segment in segments.AsSpan())
        {
            double sum = 0;
            fixed (double* first = &marginals[segment.Start * states.Length + path[segment.Start]])
            {
                for (double* at = first, end = first + (nint)segment.Length * states.Length; at < end; at += states.Length)
                {
                    Lanes.Prefetch(at + 256);
                    sum += *at;
                }
            }

            segment = segment with { Probability = Math.Min(1, sum / segment.Length) };
        }

        return ImmutableCollectionsMarshal.AsImmutableArray(segments);
    }

    public void Begin(Batch batch, Buffers buffers, Vec* spare)
    {
        var (block, scratch) = (buffers.Get<PathTracer>().Block, PricedBlock.Scratch(pricing));
        block.ScratchAt = buffers
            .Get<VectorBuffer>()
            .Reserve(scratch + Batch.BlockSites(lattice.Width) * lattice.Width + pricing.Loss.Looped.Costs.PairsLength);
        _batch = batch;
        _priced.Begin(pricing, block);
        _rows = block.ScratchAt + scratch;
    }

    public readonly void Enter(int lane) { }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Consume(in PosteriorBlock block)
    {
        if (_batch.Pass != Pass.Full)
            return;

        if (marginals is not null)
            _batch.Scatter(block.Marginals, block.First, block.Sites, lattice.States, marginals);

        _priced.Load(pricing, _batch, block);
        var (costs, states, width, most) = (pricing.Loss.Looped.Costs, lattice.States, lattice.Width, Batch.BlockSites(lattice.Width));
        for (int first = 0; first < block.Sites; first += most)
        {
            int sites = Math.Min(most, block.Sites - first);
            Vec* row = _rows;
            for (int site = first; site < first + sites; site++, row += width)
            {
                costs.Calls(_priced.Block, site, row);
                costs.Pairs(_priced.Block, site, row + states);
            }

            _batch.Scatter(_rows, block.First + first, sites, width, lattice.Rows);
        }
    }

    public readonly void Finish(Vec* marginals) { }

    /// <summary>What the report may not do at a site costs infinity there.</summary>
    private static void Bound(Lattice lattice, in Pricing pricing)
    {
        foreach (var sequence in lattice.Sequences)
        {
            int step = pricing.Pins is null ? Math.Max(1, sequence.End - 1 - sequence.Start) : 1;
            for (int site = sequence.Start; site < sequence.End; site += step)
            {
                for (int k = 0; k < lattice.States; k++)
                    lattice.Rows[site * lattice.Width + k] += pricing.Admits(k, site, sequence) ? 0 : double.PositiveInfinity;
            }

            for (int k = 0; k < lattice.States && pricing.EndCosts is not null; k++)
                lattice.Rows[(sequence.End - 1) * lattice.Width + k] += pricing.EndCosts[k];
        }
    }
}
