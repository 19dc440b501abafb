namespace LossDsl.Chunking;

internal enum Pass
{
    /// <summary>Guesses a chunk's forward vector from the sites just before it.</summary>
    LeadIn,

    /// <summary>Guesses a chunk's backward vectors from the sites just after it.</summary>
    LookAhead,

    /// <summary>Only the forward recursion over a chunk.</summary>
    Forward,

    /// <summary>The forward recursion over one chunk, from a different state in each lane.</summary>
    Transfer,

    /// <summary>Every recursion over a chunk, with its results.</summary>
    Full,
}

/// <summary>The stretches in the lanes of one sweep. All start at step 0; a lane past its length computes what nobody reads.</summary>
internal sealed class Batch
{
    public const int LongestBlock = 128;

    private readonly Stretch[] _slices = new Stretch[Vec.Count];
    private int _probeLength;

    public ChunkTable Table { get; private set; } = null!;

    /// <summary>One for each lane. Those from <see cref="Count"/> on are empty.</summary>
    public Stretch[] Lanes { get; } = new Stretch[Vec.Count];

    public int[] Chunks { get; } = new int[Vec.Count];

    public int Count { get; private set; }

    public int Longest { get; private set; }

    public Pass Pass { get; private set; }

    /// <summary>A probe's results are guesses, and go to the chunk's entering vectors.</summary>
    public Side Target => Pass is Pass.LeadIn or Pass.LookAhead ? Side.In : Side.Out;

    public Batch Fill(ChunkTable table, Pass pass, ReadOnlySpan<int> chunks, int probeLength = 0)
    {
        (Table, Pass, Count, Longest, _probeLength) = (table, pass, chunks.Length, 0, probeLength);
        Array.Clear(Lanes);
        for (int lane = 0; lane < chunks.Length; lane++)
        {
            Stretch sites = table[Chunks[lane] = chunks[lane]].Sites;
            int before = Math.Min(probeLength, sites.Start - sites.SequenceStart);
            Lanes[lane] = pass switch
            {
                Pass.LeadIn => sites with { Start = sites.Start - before, Length = before },
                Pass.LookAhead => sites with { Start = sites.End, Length = Math.Min(probeLength, sites.SequenceEnd - sites.End) },
                _ => sites,
            };
            Longest = Math.Max(Longest, Lanes[lane].Length);
        }

        return this;
    }

    /// <summary>The same pass over other chunks.</summary>
    public Batch Refill(ReadOnlySpan<int> chunks) =>
        chunks.SequenceEqual(Chunks.AsSpan(0, Count)) ? this : Fill(Table, Pass, chunks, _probeLength);

    /// <summary>Shares one stretch among the lanes, for work in which no site waits for another.</summary>
    public void Spread(Stretch whole)
    {
        (Pass, Longest) = (Pass.Full, (whole.Length + Vec.Count - 1) / Vec.Count);
        Count = (whole.Length + Longest - 1) / Longest;
        for (int lane = 0; lane < Vec.Count; lane++)
            Lanes[lane] = whole.Slice(lane * Longest, Longest);
    }

    /// <summary>The chunk in which the sites lie, or mostly lie, that this pass sweeps for a chunk.</summary>
    public int Host(int chunk) =>
        chunk
        + Pass switch
        {
            Pass.LeadIn => -1,
            Pass.LookAhead => 1,
            _ => 0,
        };

    /// <summary>Copies some steps of every lane into a table that has a row for each site.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public unsafe void Scatter(Vec* rows, int first, int sites, int width, Span<double> table)
    {
        for (int lane = 0; lane < Vec.Count; lane++)
            _slices[lane] = Lanes[lane].Slice(first, sites);

        int done;
        fixed (double* target = table)
            done = Kernels.Transposer.Scatter(target, width, _slices, rows, ahead: -sites);

        for (int lane = 0; lane < Count; lane++)
        {
            if (done < _slices[lane].Length * width)
                Kernels.Lanes.Read(rows + done, lane, table.Slice(_slices[lane].Start * width, _slices[lane].Length * width)[done..]);
        }
    }

    /// <summary>Where a block that starts at this step ends: no lane's end lies inside a block.</summary>
    public int BlockEnd(int first, int most)
    {
        int end = Math.Min(first + most, Longest);
        foreach (Stretch lane in Lanes)
        {
            if (lane.Length > first)
                end = Math.Min(end, lane.Length);
        }

        return end;
    }

    /// <summary>Where a block that ends at this step starts.</summary>
    public int BlockStart(int end, int most)
    {
        int first = Math.Max(end - most, 0);
        foreach (Stretch lane in Lanes)
        {
            if (lane.Length < end)
                first = Math.Max(first, lane.Length);
        }

        return first;
    }

    /// <summary>The sites in a block, so that this many vectors a site stay in the first-level cache.</summary>
    public static int BlockSites(int vectorsPerSite) => Math.Clamp(1024 / vectorsPerSite, 1, LongestBlock);
}
