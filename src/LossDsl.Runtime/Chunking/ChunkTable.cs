namespace LossDsl.Chunking;

/// <summary>The chunks of a run. The cut never depends on the number of threads.</summary>
internal sealed class ChunkTable
{
    /// <summary>A shorter chunk would spend more on its two probes than on itself.</summary>
    private const int Shortest = 256;

    /// <summary>At four states, a batch of such chunks takes 0.6 MB, and its probes add a twentieth to the work.</summary>
    private const int Usual = 2048;

    /// <summary>With this many batches the threads have enough to share, and chunks grow by half to spend less on their probes.</summary>
    private const int ManyBatches = 48;

    private Chunk[] _chunks = [];
    private int[] _selected = [],
        _lengths = [];

    public int Sites { get; private set; }

    public int Count { get; private set; }

    public int Joins { get; private set; }

    /// <summary>How many chunks have a join.</summary>
    public int Slots { get; private set; }

    public ref Chunk this[int chunk] => ref _chunks[chunk];

    /// <param name="lengths">Empty for one sequence.</param>
    /// <param name="sites">Their sum.</param>
    public ChunkTable Cut(ReadOnlySpan<int> lengths, int sites)
    {
        if (!lengths.IsEmpty || sites is 0 or > Shortest || _chunks is [])
            return CutEach(lengths, sites);

        (_chunks[0], Sites, Count, Joins, Slots) = (new(new(0, sites, 0, sites)), sites, 1, 0, 0);
        return this;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private ChunkTable CutEach(ReadOnlySpan<int> lengths, int sites)
    {
        // Aim for a whole number of full batches.
        long batches = Math.Max(1, Ceiling(sites, Usual * Vec.Count));
        batches = batches < ManyBatches ? batches : Ceiling(2 * batches, 3);
        long target = Math.Max(Shortest, Ceiling(sites, batches * Vec.Count));
        (Sites, Count, Joins, Slots) = (sites, 0, 0, 0);
        int start = 0;
        foreach (int length in lengths.IsEmpty ? [sites] : lengths)
        {
            int pieces = (int)Ceiling(length, target);
            if (_chunks.Length < Count + pieces)
                Array.Resize(ref _chunks, Math.Max(Count + pieces, 2 * _chunks.Length));

            for (int piece = 0, from = start; piece < pieces; piece++)
            {
                int size = (int)Ceiling(start + length - from, pieces - piece);
                _chunks[Count++] = new(new(from, size, start, start + length), pieces > 1 ? Slots++ : -1);
                from += size;
            }

            Joins += Math.Max(0, pieces - 1);
            start += length;
        }

        return this;
    }

    /// <summary>One whole sequence for each lane.</summary>
    public ChunkTable Repeat(Stretch sequence)
    {
        (_chunks, Sites, Count, Joins, Slots) = ([.. Enumerable.Repeat(new Chunk(sequence), Vec.Count)], sequence.End, Vec.Count, 0, 0);
        return this;
    }

    /// <summary>Tests the chunks in order. Those that pass are sorted so that a batch's lanes have similar lengths.</summary>
    public Span<int> Select<TState>(TState state, Func<TState, int, bool> test)
    {
        if (_selected.Length < Count)
            (_selected, _lengths) = (new int[Count], new int[Count]);

        var (count, shortest, longest) = (0, int.MaxValue, 0);
        for (int chunk = 0; chunk < Count; chunk++)
        {
            if (!test(state, chunk))
                continue;

            int length = _chunks[chunk].Sites.Length;
            (shortest, longest) = (Math.Min(shortest, length), Math.Max(longest, length));
            _lengths[count] = -length;
            _selected[count++] = chunk;
        }

        if (longest - shortest > 1)
            Array.Sort(_lengths, _selected, 0, count);

        return _selected.AsSpan(0, count);
    }

    /// <summary>Sums with compensation, as a hundred thousand terms may nearly cancel.</summary>
    public double TotalLogFactor(Range chunks)
    {
        var (total, lost) = (0.0, 0.0);
        foreach (ref readonly Chunk chunk in _chunks.AsSpan(0, Count)[chunks])
        {
            double term = chunk.LogFactor - lost,
                sum = total + term;
            (total, lost) = (sum, double.IsFinite(sum) ? sum - total - term : 0);
        }

        return total;
    }

    private static long Ceiling(long dividend, long divisor) => (dividend + divisor - 1) / divisor;
}
