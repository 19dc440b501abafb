namespace LossDsl.Sweeps;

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
    public const int LongestBlock = 64;

    /// <summary>One for each lane. Those from <see cref="Count"/> on are empty.</summary>
    public Stretch[] Lanes { get; } = new Stretch[Vec.Count];

    public int[] Chunks { get; } = new int[Vec.Count];

    public int Count { get; private set; }

    public int Longest { get; private set; }

    public Pass Pass { get; private set; }

    /// <summary>A probe's results are guesses, and go to the chunk's entering vectors.</summary>
    public Side Target => Pass is Pass.LeadIn or Pass.LookAhead ? Side.In : Side.Out;

    public void Fill(Job job, Pass pass, ReadOnlySpan<int> chunks)
    {
        (Pass, Count, Longest) = (pass, chunks.Length, 0);
        Array.Clear(Lanes);
        for (int lane = 0; lane < chunks.Length; lane++)
        {
            Stretch sites = job.Chunks[Chunks[lane] = chunks[lane]].Sites;
            int before = Math.Min(job.ProbeLength, sites.Start - sites.SequenceStart);
            Lanes[lane] = pass switch
            {
                Pass.LeadIn => sites with { Start = sites.Start - before, Length = before },
                Pass.LookAhead => sites with { Start = sites.End, Length = Math.Min(job.ProbeLength, sites.SequenceEnd - sites.End) },
                _ => sites,
            };
            Longest = Math.Max(Longest, Lanes[lane].Length);
        }
    }

    /// <summary>The chunk in which a lane's stretch lies, or mostly lies.</summary>
    public int Host(int lane) =>
        Chunks[lane]
        + Pass switch
        {
            Pass.LeadIn => -1,
            Pass.LookAhead => 1,
            _ => 0,
        };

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
    public static int BlockSites(int vectorsPerSite) => Math.Clamp(512 / vectorsPerSite, 1, LongestBlock);
}
