using LossDsl.Kernels;

namespace LossDsl.Decisions;

/// <summary>A stretch of a path: a state from one site to another, both included, with the changes that are left during it.</summary>
internal readonly record struct Leg(int First, int Last, int State, int Left);

/// <summary>Traces the least-cost paths through a lattice, a segment at a time.</summary>
/// <param name="lattice">Its rows need not be written until the search is run.</param>
/// <param name="isRanked">Whether more is wanted than the best path from the start.</param>
internal sealed class LatticeSearch(Lattice lattice, bool isRanked)
{
    public Lattice Lattice => lattice;

    public CostsToGo ToGo { get; } = new(lattice, keepsFree: isRanked);

    /// <summary>The cheapest paths, from the best on; fewer if no more are left.</summary>
    public List<(byte[] Path, double Cost)> Run(int count, RunOptions options, Buffers buffers)
    {
        ToGo.Fill(options, buffers);
        if (!double.IsFinite(ToGo.Least))
            return [];

        byte[] best = GC.AllocateUninitializedArray<byte>(lattice.Sites);
        if (lattice.Sites > 0)
            Trace(best, Start(lattice.Sequences[0], lattice.Changes));

        var paths = count == 1 ? [(best, ToGo.Least)] : new RankedPaths(this, count).After(best, options.CancellationToken);
        options.Progress?.Report(1);
        GC.KeepAlive(this);
        return paths;
    }

    /// <summary>Writes the best path of one sequence whose first segment may have begun earlier. False if there is none.</summary>
    /// <param name="path">Receives it.</param>
    /// <param name="state">That segment's; negative if the sequence starts here.</param>
    /// <param name="held">The sites that it has had, the first of these included.</param>
    /// <param name="buffers">The memory to work in.</param>
    /// <param name="forfeit">If that segment cannot last to the end, the cost of each site by which it falls short of its greatest length.</param>
    public bool TryContinue(byte[] path, int state, long held, Buffers buffers, double forfeit = 0)
    {
        ToGo.Fill(RunOptions.Default, buffers);
        int free = state < 0 ? 0 : (int)Math.Clamp(lattice.MinLength(state) - held, 0, lattice.Sites - 1);
        long limit = state >= 0 && lattice.MaxLength(state) is < int.MaxValue and int most ? most - held : long.MaxValue;
        var (leg, cost) =
            state < 0
                ? (Start(lattice.Sequences[0], left: 0), ToGo.Least)
                : HoldOn(free, state, left: 0, limit, limit < lattice.Sites - 1 ? forfeit : 0);
        if (double.IsFinite(cost))
            Trace(path, leg with { First = 0 });

        return double.IsFinite(cost);
    }

    /// <summary>Writes a leg into a path, and the best way on from it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Trace(byte[] path, Leg leg)
    {
        for (int sequence = lattice.SequenceOf(leg.First); ;)
        {
            path.AsSpan(leg.First..(leg.Last + 1)).Fill((byte)leg.State);
            if (leg.Last + 1 == path.Length)
                return;

            int end = lattice.Sequences[sequence].End;
            leg =
                leg.Last + 1 == end
                    ? Start(lattice.Sequences[++sequence], leg.Left)
                    : Open(leg.Last + 1, Leave(leg.Last, leg.State, leg.Left).Target, leg.Left - 1, end);
        }
    }

    /// <summary>The best segment that starts at a site, in a sequence that has this end.</summary>
    public Leg Open(int site, int state, int left, int end)
    {
        int free = site + Math.Min(lattice.MinLength(state), end - site) - 1;
        return new(site, free + 1 == end ? free : Math.Clamp(ToGo.Last(free, state, left), free, end - 1), state, left);
    }

    /// <summary>The best way for a segment that is long enough at a site to end there or later, but by another site.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (Leg Leg, double Cost) HoldOn(int site, int state, int left, long limit, double forfeit = 0)
    {
        if (ToGo.Last(site, state, left) is var best && best <= limit && forfeit == 0)
            return (new(site, best, state, left), ToGo.Free(site, state, left));

        var (least, held) = (double.PositiveInfinity, 0.0);
        for (int last = site; last <= limit && held < least; held += lattice.Pair(last++, state, state))
        {
            held += lattice.Call(last, state);
            if (held + Leave(last, state, left).Cost + forfeit * (limit - last) is var cost && cost <= least)
                (best, least) = (last, cost);
        }

        return (new(site, best, state, left), least);
    }

    /// <summary>The best change after a site, and its cost with all that follows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (int Target, double Cost) Leave(int site, int state, int left)
    {
        var (target, least) = (state, double.PositiveInfinity);
        for (int k = 0; k < lattice.States; k++)
        {
            if (k != state && ToGo.Opened(site + 1, k, left - 1) + lattice.Pair(site, state, k) is var cost && cost < least)
                (target, least) = (cost * Lanes.TieSlack < least ? k : target, cost);
        }

        return (target, least);
    }

    /// <summary>Of equally cheap starts, the one that holds longest.</summary>
    private Leg Start((int Start, int End) sequence, int left)
    {
        double least = ToGo.LeastOpened(sequence.Start, left);
        Leg best = new(sequence.Start, -1, 0, left);
        for (int k = 0; k < lattice.States; k++)
        {
            if (ToGo.Opened(sequence.Start, k, left) <= least + Lanes.StartSlack * Math.Abs(least))
                best = Open(sequence.Start, k, left, sequence.End) is var leg && leg.Last > best.Last ? leg : best;
        }

        return best;
    }
}
