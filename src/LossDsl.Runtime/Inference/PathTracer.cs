using LossDsl.Chunking;
using LossDsl.Kernels;

namespace LossDsl.Inference;

/// <summary>Holds a batch's costs to go and links, and follows the links while the batch is still in cache.</summary>
internal sealed unsafe class PathTracer
{
    private readonly VectorTables _tables = new(4);
    private readonly List<TracedRun> _runs = [];
    private Batch _batch = null!;
    private TracedPath _path = null!;
    private Vec* _toGo;
    private VectorRows _links,
        _onward;
    private TransitionOperator? _steps;
    private double* _inputs;
    private double[] _row = [];
    private int _states,
        _words;

    public DecisionBlock Block { get; } = new();

    /// <summary>The most sites whose links fit in one buffer.</summary>
    public static int LongestStretch(int states, int scratch) => (VectorBuffer.Capacity - states - scratch) / WordsFor(states);

    /// <summary>Returns the block through which a kernel takes the batch, with this many vectors of scratch.</summary>
    public DecisionBlock Begin(Batch batch, TracedPath path, int states, int scratch)
    {
        (_batch, _path, _states, Block.States, _words) = (batch, path, states, states, WordsFor(states));
        _tables.Rewind();
        Block.ScratchAt = _tables.Take(scratch);
        Block.ToGoAt = _toGo = _tables.Take(states);
        _links = _tables.Take(batch.Longest, _words);
        _onward = default;
        new Span<Vec>(_toGo, states).Clear();
        return Block;
    }

    /// <summary>Makes ready for a kernel that may leave links open.</summary>
    /// <param name="spare">A row of S vectors for each step, which nothing else needs until the batch is finished. Null if there is none.</param>
    /// <param name="steps">For Viterbi, the steps, whose costs count too.</param>
    /// <param name="inputs">What they read.</param>
    public void KeepOnward(Vec* spare, TransitionOperator? steps = null, double* inputs = null)
    {
        (_onward, _steps) = (new(spare == null ? _tables.Take(_batch.Longest * _states) : spare, _states), steps);
        _inputs = inputs;
    }

    public void Enter(int lane)
    {
        if (_batch.Pass == Pass.LookAhead || _batch.Lanes[lane].IsLast)
        {
            Lanes.Fill(_toGo, _states, lane, 0);
            return;
        }

        ReadOnlySpan<double> toGo = _path.Joins.ToGo(_batch.Chunks[lane], Side.In);
        for (int k = 0; k < toGo.Length; k++)
            Lanes.At(_toGo + k, lane) = toGo[k] + _path.Joins[_batch.Chunks[lane]].Floor;
    }

    public void Aim(int first, int sites)
    {
        Block.Sites = sites;
        Block.LinksAt = (Vector<long>*)_links[first];
        Block.OnwardAt = _onward[first];
    }

    /// <param name="marginals">The batch's posterior, if runs are summed.</param>
    /// <param name="startCosts">What starting a sequence in each state costs; empty for nothing.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Finish(Vec* marginals, ReadOnlySpan<double> startCosts)
    {
        Span<double> toGo = stackalloc double[_states];
        for (int lane = 0; lane < _batch.Count; lane++)
        {
            Stretch stretch = _batch.Lanes[lane];
            double least = double.PositiveInfinity;
            for (int k = 0; k < toGo.Length; k++)
            {
                toGo[k] = Lanes.At(_toGo + k, lane) + (stretch.IsFirst && !startCosts.IsEmpty ? startCosts[k] : 0);
                least = toGo[k] < least ? toGo[k] : least;
            }

            // No finite cost is final only once the joins have settled, so the chunk carries on as if all were free.
            double cost = least;
            if (!double.IsFinite(least))
            {
                toGo.Clear();
                least = 0;
            }

            int index = _batch.Chunks[lane];
            for (int k = 0; k < toGo.Length && !stretch.IsFirst; k++)
                _path.Joins.ToGo(index, _batch.Target)[k] = toGo[k] - least;

            ref ChunkPath chunk = ref _path.Joins[index];
            if (_batch.Pass != Pass.Full)
            {
                // A tie across the join involves a sum no less than the runner-up's lead, so that much of a floor is there already.
                toGo.Sort();
                chunk.Floor = Math.Max(0, least - (toGo[1] - least));
                continue;
            }

            // Of equally cheap starts, the one that holds longest wins. A user's posterior may dip below zero by rounding.
            double tied = least + Lanes.StartSlack * Math.Abs(least);
            int cheapest = -1;
            for (int k = 0; k < toGo.Length; k++)
            {
                if (toGo[k] <= tied && (cheapest < 0 || Holds(lane, k) > Holds(lane, cheapest)))
                    cheapest = k;
            }

            chunk.Cost = cost - chunk.Floor;
            chunk.TracedEntry = chunk.Entry == ChunkPath.Unknown ? (short)cheapest : chunk.Entry;
            _runs.Clear();
            int exit = Trace(lane, chunk.TracedEntry, marginals);
            if (marginals != null)
                _path.Keep(index, _runs);

            for (int k = 0; k < toGo.Length && !(stretch.IsFirst && stretch.IsLast); k++)
            {
                bool mayStart = !stretch.IsFirst || k == chunk.TracedEntry || toGo[k] <= tied;
                _path.Joins.Exits(index)[k] = mayStart ? new((byte)Follow(lane, k, exit), (short)Holds(lane, k)) : new(0, -1);
            }
        }

        _steps = null;
    }

    private static int WordsFor(int states) => (states + DecisionBlock.LinksPerWord - 1) / DecisionBlock.LinksPerWord;

    private int Stride => _words * sizeof(Vec);

    private Span<byte> PathOf(int lane) => _path.States(lane).Slice(_batch.Lanes[lane].Start, _batch.Lanes[lane].Length);

    /// <summary>A state's link at step 0. The next step's is <see cref="Stride"/> bytes on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private byte* Link(int lane, int state)
    {
        int place = state & (DecisionBlock.LinksPerWord - 1);
        return (byte*)((long*)(_links[0] + (state >> 3)) + lane) + (BitConverter.IsLittleEndian ? place : 7 - place);
    }

    /// <summary>The state to which a link leads.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Next(int lane, int step, int state, int link)
    {
        if (!OpenLinks.IsOpen(link, state) || _onward[0] == null)
            return link;

        // No step follows a sequence's last site.
        Stretch sites = _batch.Lanes[lane];
        ReadOnlySpan<double> costs = [];
        if (_steps is { } steps && sites.Start + step + 1 < sites.SequenceEnd)
        {
            var inputs = new ReadOnlySpan<double>(_inputs, sites.SequenceEnd * steps.InputWidth);
            costs = steps.Costs(inputs, sites.Start + step, state, Buffers.Grow(ref _row, _states));
        }

        return OpenLinks.Target(_onward[step], _states, lane, state, costs);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Trace(int lane, int state, Vec* marginals)
    {
        Span<byte> path = PathOf(lane);
        nint stride = Stride,
            row = _states * Vec.Count;
        fixed (byte* states = path)
        {
            for (int start = 0; start < path.Length;)
            {
                // Without probabilities to sum, any one double will do.
                byte* link = Link(lane, state) + start * stride;
                double* probability = marginals == null ? (double*)_toGo : (double*)(marginals + state) + lane + start * row;
                var (length, sum) = Run(state, states + start, path.Length - start, link, stride, probability, marginals == null ? 0 : row);
                if (marginals != null)
                    _runs.Add(new(length, (byte)state, sum));

                start += length;
                state = Next(lane, start - 1, state, link[(length - 1) * stride]);
            }
        }

        return state;
    }

    /// <summary>Writes a state for as long as it holds. Apart from its caller, the loop has all its values in registers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static (int Length, double Sum) Run(int state, byte* path, nint most, byte* link, nint stride, double* probability, nint row)
    {
        double sum = 0;
        nint length = 0;
        int next;
        do
        {
            path[length++] = (byte)state;
            sum += *probability;
            next = *link;
            probability += row;
            link += stride;
        } while (next == state && length < most);

        return ((int)length, sum);
    }

    /// <summary>Follows an entry until it meets the traced path, which is usually within a few sites, and returns its exit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Follow(int lane, int state, int tracedExit)
    {
        ReadOnlySpan<byte> path = PathOf(lane);
        nint stride = Stride;
        int step = 0;
        for (byte* link = Link(lane, state); step < path.Length && state != path[step]; step++)
        {
            if (link[step * stride] != state)
                link = Link(lane, state = Next(lane, step, state, link[step * stride]));
        }

        return step < path.Length ? tracedExit : state;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Holds(int lane, int state)
    {
        // The link of a sequence's last site leads nowhere.
        int holds = 0,
            length = _batch.Lanes[lane].Length - (_batch.Lanes[lane].IsLast ? 1 : 0);
        nint stride = Stride;
        for (byte* link = Link(lane, state); holds < length && *link == state; link += stride)
            holds++;

        return holds;
    }
}
