namespace LossDsl.Sweeps;

/// <summary>Solves all chunks side by side from guessed vectors, then sweeps again wherever a guess proves wrong.</summary>
internal sealed class Solver(Job job, Crew crew)
{
    /// <summary>At four states, a batch of such chunks takes a third of a megabyte.</summary>
    private const int ChunkLength = 1024;

    private const int ProbeLength = 64;

    private int[] _selected = [], _lengths = [];

    public void Solve(ReadOnlySpan<int> lengths, RunOptions options)
    {
        ChunkTable chunks = job.Chunks;
        chunks.Cut(lengths, job.Sites, job.States, ChunkLength);
        job.ProbeLength = ProbeLength;
        if (_selected.Length < chunks.Count)
            (_selected, _lengths) = (new int[chunks.Count], new int[chunks.Count]);

        crew.Begin(options, chunks.Count);
        bool hasJoins = chunks.Joins > 0 && (job.HasMessages || job.Decides);
        if (hasJoins && job.HasMessages)
            crew.Run(Pass.LeadIn, Select(static (job, chunk) => !job.Chunks[chunk].Sites.IsFirst));

        if (hasJoins)
            crew.Run(Pass.LookAhead, Select(static (job, chunk) => !job.Chunks[chunk].Sites.IsLast));

        crew.Run(Pass.Full, Select(static (_, _) => true));
        if (hasJoins)
        {
            bool forgets = !job.HasMessages || Settle(Pass.Forward, static (job, chunk) => Joins.MendForward(job, chunk), freeRounds: 1);
            Settle(Pass.Full, static (job, chunk) => Joins.MendBackward(job, chunk), freeRounds: !forgets ? 0 : job.HasMessages ? 2 : 1);
            if (job.Decides && !job.IsDeadEnd)
                crew.Run(Pass.Full, Select(static (job, chunk) => FollowReport(job.Chunks, chunk)));
        }

        crew.End();
    }

    /// <summary>Learns a chunk's entry state from the chunk before, and says whether it was traced from another.</summary>
    private static bool FollowReport(ChunkTable chunks, int index)
    {
        ref Chunk chunk = ref chunks[index];
        chunk.Entry = chunk.Sites.IsFirst ? chunk.TracedEntry : chunks.Exits(index - 1)[chunks[index - 1].Entry].State;
        for (int state = 0; chunk.Sites is { IsFirst: true, IsLast: false } && state < chunks.Exits(index).Length; state++)
        {
            if (HoldsFrom(chunks, index, state) > HoldsFrom(chunks, index, chunk.Entry))
                chunk.Entry = state;
        }

        return chunk.Entry != chunk.TracedEntry;
    }

    /// <summary>A tie between starts may last longer than a chunk.</summary>
    private static int HoldsFrom(ChunkTable chunks, int index, int state)
    {
        int holds = 0;
        while (chunks.Exits(index)[state].Holds == chunks[index].Sites.Length && !chunks[index].Sites.IsLast)
            holds += chunks[index++].Sites.Length;

        return holds + chunks.Exits(index)[state].Holds;
    }

    /// <summary>
    /// Sweeps all chunks with wrong joins side by side while that pays, then goes through them in order, which needs no
    /// guess. Returns whether most chunks got by without the latter.
    /// </summary>
    private bool Settle(Pass pass, Func<Job, int, bool> mend, int freeRounds)
    {
        int count = job.Chunks.Count;
        for (int round = 0, before = 0; !job.IsDeadEnd; round++)
        {
            Span<int> stale = Select(mend);
            if (stale.IsEmpty)
                break;

            if (round >= freeRounds && 4L * stale.Length > 3L * before)
            {
                for (int i = 0; i < count && !job.IsDeadEnd; i++)
                {
                    int chunk = pass == Pass.Forward ? i : count - 1 - i;
                    if (mend(job, chunk))
                        crew.Run(pass, [chunk]);
                }

                return 2 * stale.Length < count;
            }

            before = stale.Length;
            crew.Run(pass, stale);
        }

        return true;
    }

    /// <summary>Tests the chunks in order. Those that pass are sorted so that a batch's lanes have similar lengths.</summary>
    private Span<int> Select(Func<Job, int, bool> test)
    {
        int count = 0, shortest = int.MaxValue, longest = 0;
        for (int chunk = 0; chunk < job.Chunks.Count; chunk++)
        {
            if (!test(job, chunk))
                continue;

            int length = job.Chunks[chunk].Sites.Length;
            (shortest, longest) = (Math.Min(shortest, length), Math.Max(longest, length));
            _lengths[count] = -length;
            _selected[count++] = chunk;
        }

        if (longest - shortest > 1)
            Array.Sort(_lengths, _selected, 0, count);

        return _selected.AsSpan(0, count);
    }
}
