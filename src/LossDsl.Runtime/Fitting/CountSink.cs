using System.Numerics.Tensors;
using LossDsl.Chunking;
using LossDsl.Inference;
using LossDsl.Kernels;

namespace LossDsl.Fitting;

/// <summary>Gathers each chunk's expected counts. A chunk that is swept again replaces its own.</summary>
/// <param name="chain">The model's.</param>
/// <param name="emission">The one whose sums are gathered; null for none.</param>
/// <param name="byChunk">Where the counts go.</param>
/// <param name="pairs">Where each site's pair probabilities go; empty if they are not wanted.</param>
internal unsafe struct CountSink(MarkovChain chain, ParametricEmission? emission, List<Counts> byChunk, Memory<double> pairs)
    : IPosteriorSink
{
    private readonly int _states = chain.States,
        _length = chain.States * (chain.States + 1 + (emission?.StatisticCount ?? 0));
    private EmissionBlock _observations = null!;
    private Batch _batch = null!;
    private Vec* _sums,
        _rows;

    public readonly bool NeedsPairs => true;

    public readonly bool NeedsMessages => false;

    public readonly (int From, int To)[]? FewPairs => null;

    public readonly PathJoins? Path => null;

    public void Begin(Batch batch, Buffers buffers, Vec* spare)
    {
        (_batch, _observations) = (batch, buffers.Get<EmissionBlock>());
        _sums = buffers.Get<VectorBuffer>().Reserve(_length + Batch.LongestBlock * _states);
        _rows = _sums + _length;
    }

    public readonly void Enter(int lane)
    {
        Lanes.Fill(_sums, _length, lane, 0);
        if (_batch.Pass == Pass.Full)
            Array.Clear(byChunk[_batch.Chunks[lane]].All);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public readonly void Consume(in PosteriorBlock block)
    {
        if (_batch.Pass != Pass.Full)
            return;

        int states = _states,
            cells = states * states;
        chain.Steps.KeepEvidenceOfMatrix(block.Chain.Steps, block.First, block.Sites, block.Pairs);
        if (!pairs.IsEmpty)
            _batch.Scatter(block.Pairs, block.First, block.Sites, cells, pairs.Span);

        AddRows(block.Pairs, block.Sites, cells, _sums);
        AddRows(block.Marginals, block.Sites, states, _sums + cells);
        if (emission is null)
            return;

        _observations.Data = block.Data;
        for (int lane = 0; lane < Vec.Count; lane++)
            _observations.Lanes[lane] = _batch.Lanes[lane].Slice(block.First, block.Sites);

        _observations.Begin(block.Sites);
        if (block.Data.Weights != null || !emission.TryAccumulate(_observations, block.Marginals, _sums + cells + states))
            AccumulateByLane(block);
    }

    public readonly void Finish(Vec* marginals)
    {
        for (int lane = 0; lane < _batch.Count && _batch.Pass == Pass.Full; lane++)
        {
            Counts counts = byChunk[_batch.Chunks[lane]];
            for (int i = 0; i < _length; i++)
                counts.All[i] += Lanes.At(_sums + i, lane);

            if (_batch.Lanes[lane].IsFirst)
                Lanes.Read(marginals, lane, counts.Starts);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddRows(Vec* rows, int count, int width, Vec* sums)
    {
        for (int i = 0; i < width; i++)
        {
            Vec sum = Vec.Zero;
            for (Vec* cell = rows + i, end = rows + count * width; cell < end; cell += width)
                sum += *cell;

            sums[i] += sum;
        }
    }

    private readonly void AccumulateByLane(in PosteriorBlock block)
    {
        int states = _states;
        for (int lane = 0; lane < _batch.Count; lane++)
        {
            Stretch stretch = _observations.Lanes[lane];
            var weights = new Span<double>(_rows, stretch.Length * states);
            Lanes.Read(block.Marginals, lane, weights);
            for (int site = 0; site < stretch.Length && block.Data.Weights != null; site++)
            {
                TensorPrimitives.Multiply(
                    weights.Slice(site * states, states),
                    block.Data.Weights[stretch.Start + site],
                    weights.Slice(site * states, states)
                );
            }

            if (stretch.Length > 0)
            {
                emission!.Accumulate(
                    block.Data.Sequence(stretch),
                    stretch.Start - stretch.SequenceStart,
                    weights,
                    byChunk[_batch.Chunks[lane]].Statistics
                );
            }
        }
    }
}
