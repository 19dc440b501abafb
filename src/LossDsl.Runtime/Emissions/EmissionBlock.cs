using System.Runtime.Intrinsics.X86;
using LossDsl.Kernels;

namespace LossDsl;

/// <summary>The observations of a few sites in each lane. A site past a lane's length counts as missing.</summary>
internal sealed unsafe class EmissionBlock
{
    /// <summary>Likelihoods are written in fours, so the rows of this many sites after a block must be free.</summary>
    public const int Slack = 3;

    private readonly VectorBuffer _observations = new(),
        _rows = new();

    /// <summary>One for each depth of emissions within emissions.</summary>
    private readonly List<VectorBuffer> _scratch = [];

    /// <summary>Every column of the data, once one of several has been asked for.</summary>
    private Vec* _gathered;
    private int _depth,
        _firstColumn;

    public Stretch[] Lanes { get; } = new Stretch[Vec.Count];

    public int Sites { get; private set; }

    /// <summary>How many sites on, or back, the next block starts.</summary>
    public int Ahead { get; set; }

    public PinnedObservations Data { get; set; }

    public LikelihoodBlock Densities => field ??= new();

    /// <summary>Comes before each use, once the lanes are set.</summary>
    public void Begin(int sites)
    {
        (Sites, _depth, _firstColumn) = (sites, 0, 0);
        _gathered = null;
    }

    /// <summary>Gets the log-likelihoods of an emission within the present one, whose columns start at one of the latter's.</summary>
    public void Part(Emission part, int column, Vec* destination)
    {
        (_depth, _firstColumn) = (_depth + 1, _firstColumn + column);
        part.LogLikelihoods(this, destination);
        (_depth, _firstColumn) = (_depth - 1, _firstColumn - column);
    }

    public Series Sequence(int lane) => Data.Sequence(Lanes[lane]).From(_firstColumn);

    /// <summary>One vector a site, for emissions of one number a site. Up to three more may be read.</summary>
    public Vec* Observations() => Column(0, _observations.Reserve(Sites + Slack));

    /// <summary>Writes one of the emission's columns, a vector a site.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Vec* Column(int column, Vec* destination)
    {
        int width = Data.Dimension;
        if (width == 1)
            return Gather(Data.Values, width, double.NaN, destination);

        if (_gathered == null)
            Rows(_gathered = _rows.Reserve(Sites * width));

        Vec* source = _gathered + _firstColumn + column;
        for (Vec* target = destination, end = target + Sites; target < end; target++, source += width)
            *target = *source;

        return destination;
    }

    /// <summary>Memory that the present emission's parts leave alone.</summary>
    public Vec* Scratch(int vectors)
    {
        while (_scratch.Count <= _depth)
            _scratch.Add(new());

        return _scratch[_depth].Reserve(vectors);
    }

    public Vec* Gather(double* bySite, double padding, VectorBuffer buffer) =>
        Gather(bySite, width: 1, padding, buffer.Reserve(Sites + Slack));

    /// <summary>All the numbers of each site, a vector each.</summary>
    public void Rows(Vec* destination, double padding = double.NaN) => Gather(Data.Values, Data.Dimension, padding, destination);

    /// <summary>The log-likelihoods that the emission has tabulated.</summary>
    public void Tabulated(int states, Vec* destination) => Gather(Data.Table, states, padding: 0, destination);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Vec* Gather(double* bySite, int width, double padding, Vec* vectors)
    {
        int done = Transposer.Gather(bySite, width, Lanes, vectors, Ahead);
        for (int lane = 0; lane < Lanes.Length; lane++)
        {
            double* values = bySite + (long)Lanes[lane].Start * width;
            int length = Lanes[lane].Length * width;
            Prefetch(values + Ahead * width + done, length - done);
            if (done < length)
                Kernels.Lanes.Write(new(values + done, length - done), vectors + done, lane);

            if (length < Sites * width)
                Kernels.Lanes.Fill(vectors + length, Sites * width - length, lane, padding);
        }

        return vectors;
    }

    /// <summary>A lane reads in bursts too short for the processor to predict. A prefetch past the data is harmless.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Prefetch(double* values, int count)
    {
        for (int i = 0; i < count && Sse.IsSupported; i += 8)
            Sse.Prefetch1(values + i);
    }
}
