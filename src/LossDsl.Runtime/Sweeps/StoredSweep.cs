using LossDsl.Kernels;

namespace LossDsl.Sweeps;

/// <summary>Reads a batch from a posterior that already exists, and turns it from rows of sites into lanes.</summary>
internal sealed unsafe class StoredSweep(Job job)
{
    private readonly Batch _batch = new();
    private readonly VectorBuffer _marginals = new(),
        _block = new(),
        _rows = new();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(Pass pass, ReadOnlySpan<int> chunks, IPosteriorSink sink)
    {
        _batch.Fill(job, pass, chunks);
        int states = job.States,
            width = sink.NeedsPairs ? states * states : states,
            most = Batch.BlockSites(width);
        Vec* marginals = _marginals.Reserve(_batch.Longest * states),
            hold = _block.Reserve(most * (2 + width));
        var rows = new Span<double>(_rows.Reserve(most * width), most * width);
        sink.Begin(_batch);
        for (int end = _batch.Longest, first; end > 0; end = first)
        {
            first = _batch.BlockStart(end, most);
            var block = new PosteriorBlock
            {
                First = first,
                Sites = end - first,
                Marginals = marginals + first * states,
                Hold = hold,
                Change = hold + most,
                Pairs = sink.NeedsPairs ? hold + 2 * most : null,
            };
            for (int lane = 0; lane < _batch.Count; lane++)
            {
                if (_batch.Lanes[lane].Length == end)
                    sink.Enter(lane);

                if (_batch.Lanes[lane].Length >= end)
                    Read(_batch.Lanes[lane].Slice(first, block.Sites), lane, block, rows);
            }

            sink.Consume(block);
        }

        sink.Finish(marginals);
    }

    private void Read(Stretch stretch, int lane, in PosteriorBlock block, Span<double> rows)
    {
        int states = job.States,
            boundaries = stretch.Length - (stretch.IsLast ? 1 : 0);
        IPosteriorSource posterior = job.Posterior!;
        posterior.ReadSites(stretch.Start, rows[..(stretch.Length * states)]);
        Lanes.Write(rows[..(stretch.Length * states)], block.Marginals, lane);
        if (stretch.IsLast)
            block.ClearLastBoundary(lane, states);

        if (boundaries == 0)
            return;

        posterior.ReadChanges(stretch.Start, rows[..boundaries], rows.Slice(boundaries, boundaries));
        Lanes.Write(rows[..boundaries], block.Hold, lane);
        Lanes.Write(rows.Slice(boundaries, boundaries), block.Change, lane);
        if (block.Pairs != null)
        {
            posterior.ReadPairs(stretch.Start, rows[..(boundaries * states * states)]);
            Lanes.Write(rows[..(boundaries * states * states)], block.Pairs, lane);
        }
    }
}
