using LossDsl.Chunking;
using LossDsl.Kernels;

namespace LossDsl.Inference;

/// <summary>Memory in which a stored posterior is laid out in lanes.</summary>
internal sealed unsafe class PosteriorReader
{
    /// <summary>In place of a lane: all of them.</summary>
    public const int EveryLane = -1;

    private readonly VectorTables _tables = new(4);
    private double[] _rows = [];
    private PosteriorBlock _block;
    private int _states;

    public Vec* Marginals => _block.Marginals;

    /// <summary>Makes room to keep this many sites' marginals and a block's more, and returns the most sites that a block may have.</summary>
    public int Begin(int states, bool needsPairs, int sites)
    {
        int width = needsPairs ? states * states : states,
            most = Batch.BlockSites(width);
        _tables.Rewind();
        _block.Marginals = _tables.Take((sites + most) * (_states = states));
        _block.Hold = _tables.Take(most);
        _block.Change = _tables.Take(most);
        _block.Pairs = _tables.Take(needsPairs ? most * width : 0);
        Buffers.Grow(ref _rows, most * width);
        return most;
    }

    public PosteriorBlock Block(int first, int sites, int keptAt) =>
        _block with
        {
            First = first,
            Sites = sites,
            Marginals = Marginals + keptAt * _states,
        };

    public void Read(IPosteriorSource posterior, Stretch stretch, in PosteriorBlock block, int lane)
    {
        int boundaries = stretch.Length - (stretch.IsLast ? 1 : 0);
        Span<double> rows = _rows;
        posterior.ReadSites(stretch.Start, rows[..(stretch.Length * _states)]);
        Write(rows[..(stretch.Length * _states)], block.Marginals, lane);
        for (int each = 0; each < Vec.Count && stretch.IsLast; each++)
        {
            if (lane == each || lane == EveryLane)
                block.ClearLastBoundary(each, _states);
        }

        if (boundaries == 0)
            return;

        posterior.ReadChanges(stretch.Start, rows[..boundaries], rows.Slice(boundaries, boundaries));
        Write(rows[..boundaries], block.Hold, lane);
        Write(rows.Slice(boundaries, boundaries), block.Change, lane);
        if (block.Pairs != null)
        {
            posterior.ReadPairs(stretch.Start, rows[..(boundaries * _states * _states)]);
            Write(rows[..(boundaries * _states * _states)], block.Pairs, lane);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Write(ReadOnlySpan<double> values, Vec* target, int lane)
    {
        if (lane != EveryLane)
        {
            Lanes.Write(values, target, lane);
            return;
        }

        foreach (double value in values)
            *target++ = new Vec(value);
    }
}
