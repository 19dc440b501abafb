using LossDsl.Chunking;
using LossDsl.Costs;
using LossDsl.Inference;
using LossDsl.Kernels;

namespace LossDsl.Decisions;

/// <summary>
/// The expected cost of every call and every kind of pair at one site after another, for the decisions that go site by site. They are
/// worked out a window at a time, by the code that the looped kernel uses.
/// </summary>
/// <param name="posterior">What is probable.</param>
/// <param name="pricing">What mistakes cost.</param>
/// <param name="isSparse">Whether the sites that will be asked for are far apart.</param>
internal sealed unsafe class SiteCosts(IPosteriorSource posterior, Pricing pricing, bool isSparse = false)
{
    private readonly PosteriorReader _reader = new();
    private readonly VectorBuffer _memory = new();
    private readonly DecisionBlock _block = new();
    private readonly Batch _batch = new();
    private readonly int _states = pricing.States,
        _width = pricing.States + pricing.Loss.Looped.Costs.PairsLength;
    private Vec* _table;
    private double* _row;
    private int _first,
        _count;

    /// <summary>What a given report costs.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public LossBreakdown Price(ReadOnlySpan<byte> path, CancellationToken cancellation)
    {
        var (calls, changes, holds) = (0.0, 0.0, 0.0);
        foreach (var sequence in SequenceLengths.Ranges(posterior.Lengths))
        {
            for (int site = sequence.Start; site < sequence.End; site++)
            {
                MoveTo(site, sequence, cancellation);
                calls += Call(path[site]);
                if (site + 1 == sequence.End)
                    continue;

                // A report from another decoder may make a forbidden transition, which the plan leaves out.
                if (pricing.Loss.Plan.FormulaOf[path[site] * _states + path[site + 1]] is not (>= 0 and int formula))
                    return new SiteCosts(posterior, pricing with { Loss = Unforbidden(pricing.Loss.Tables) }).Price(path, cancellation);

                (path[site] == path[site + 1] ? ref holds : ref changes) += Pair(formula);
            }
        }

        return new(calls, changes, holds);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void MoveTo(int site, (int Start, int End) sequence, CancellationToken cancellation)
    {
        if (site < _first || site >= _first + _count)
            Load(site, sequence, cancellation);

        int share = _batch.Longest;
        _row = (double*)(_table + (site - _first) % share * _width) + (site - _first) / share;
    }

    /// <summary>Writes a site's row of a <see cref="Lattice"/>. What the report may not do there costs infinity.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void WriteRow(int site, (int Start, int End) sequence, Span<double> row)
    {
        MoveTo(site, sequence, CancellationToken.None);
        for (int i = 0; i < row.Length; i++)
            row[i] = i >= _states || pricing.Admits(i, site, sequence) ? _row[i * Vec.Count] : double.PositiveInfinity;
    }

    public double Call(int called) => _row[called * Vec.Count];

    public double Pair(int formula) => _row[(_states + formula) * Vec.Count];

    private static BoundLoss Unforbidden(CostTables tables) =>
        new LossFamily(tables with { Allowed = [.. tables.Allowed.Select(_ => true)] }, [], [], _ => null, bounds: null).Bind([]);

    /// <summary>Each lane takes a share of the window that holds the site.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Load(int site, (int Start, int End) sequence, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        int most = Math.Min(_reader.Begin(_states, pricing.Loss.Plan.NeedsPairs, sites: 0), Batch.BlockSites(_width)),
            window = isSparse ? 1 : most * Vec.Count;
        _first = site - (site - sequence.Start) % window;
        _count = Math.Min(window, sequence.End - _first);
        _batch.Spread(new(_first, _count, sequence.Start, sequence.End));
        PosteriorBlock block = _reader.Block(0, _batch.Longest, keptAt: 0);
        for (int lane = 0; lane < _batch.Count; lane++)
            _reader.Read(posterior, _batch.Lanes[lane], block with { Sites = _batch.Lanes[lane].Length }, lane);

        _table = _memory.Reserve(most * _width + PricedBlock.Scratch(pricing));
        _block.ScratchAt = _table + most * _width;
        PricedBlock priced = default;
        priced.Begin(pricing, _block);
        priced.Load(pricing, _batch, block);
        for (int step = 0; step < block.Sites; step++)
        {
            pricing.Loss.Looped.Costs.Calls(_block, step, _table + step * _width);
            pricing.Loss.Looped.Costs.Pairs(_block, step, _table + step * _width + _states);
        }
    }
}
