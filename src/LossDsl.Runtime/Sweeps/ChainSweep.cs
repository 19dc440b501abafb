using LossDsl.Kernels;

namespace LossDsl.Sweeps;

/// <summary>Feeds a batch to the forward and backward kernels, on the wide-range path for the chunks that need it.</summary>
internal sealed unsafe class ChainSweep(Job job, EmissionFeed feed)
{
    /// <summary>While every prediction keeps 2^-300 of the total, what underflows is too small to matter later.</summary>
    private static readonly double Risky = Math.ScaleB(1, Lanes.MessageExponent - 300);

    private readonly Batch _batch = new();
    private readonly ChainMemory _memory = new(job);

    private ChainBlock Block => _memory.Block;

    public void Run(Pass pass, ReadOnlySpan<int> chunks, IPosteriorSink sink)
    {
        if (pass == Pass.Transfer)
        {
            foreach (int chunk in chunks)
                Transfer(chunk);

            return;
        }

        // Only the chunks that need the wide range take it; the others are swept again without them.
        Span<int> narrow = stackalloc int[Vec.Count],
            wide = stackalloc int[Vec.Count];
        int narrowCount,
            wideCount;
        do
        {
            narrowCount = wideCount = 0;
            _batch.Fill(job, pass, chunks);
            for (int lane = 0; lane < chunks.Length; lane++)
            {
                if (job.Chunks[_batch.Host(lane)].IsWide)
                    wide[wideCount++] = chunks[lane];
                else
                    narrow[narrowCount++] = chunks[lane];
            }
        } while (narrowCount > 0 && !TrySweep(pass, narrow[..narrowCount], sink, isWide: false));

        if (wideCount > 0 && !TrySweep(pass, wide[..wideCount], sink, isWide: true))
            job.IsDeadEnd = true;
    }

    /// <summary>Follows the chunks in order on the wide-range path. Returns -1 if every site has some path.</summary>
    public int FirstImpossibleSite()
    {
        ChunkTable chunks = job.Chunks;
        for (int chunk = 0; chunk < chunks.Count; chunk++)
        {
            Stretch stretch = chunks[chunk].Sites;
            if (!stretch.IsFirst)
                chunks.Forward(chunk - 1, Side.Out).CopyTo(chunks.Forward(chunk, Side.In));

            _batch.Fill(job, Pass.Forward, [chunk]);
            if (TryForward(isWide: true))
                continue;

            for (int step = 0; step < stretch.Length; step++)
            {
                if (new MessageRow(_memory.Alpha + step * job.States, null, job.States).Total(lane: 0) == 0)
                    return stretch.Start + step;
            }
        }

        return -1;
    }

    private bool TrySweep(Pass pass, ReadOnlySpan<int> chunks, IPosteriorSink sink, bool isWide)
    {
        _batch.Fill(job, pass, chunks);
        if (!TryForward(isWide))
            return false;

        if (pass is Pass.LookAhead or Pass.Full)
            Backward(sink, isWide);

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryForward(bool isWide)
    {
        _memory.Reserve(_batch.Longest, isWide);
        Span<double> entering = stackalloc double[Vec.Count];
        for (int lane = 0; lane < Vec.Count; lane++)
            entering[lane] = _memory.Predicted.Write(lane, ForwardStart(lane));

        Vec removed = Vec.Zero;
        bool isSound = true;
        for (int end = 0; end < _batch.Longest;)
        {
            removed += Advance(ref end, isWide);
            for (int lane = 0; lane < _batch.Count; lane++)
            {
                if (!isWide && _batch.Lanes[lane].Length >= end && !(Block.Least[lane] >= Risky))
                    (job.Chunks[_batch.Host(lane)].IsWide, isSound) = (true, false);
                else if (_batch.Lanes[lane].Length == end)
                    isSound &= TryLeave(lane, entering[lane], removed[lane]);
            }

            if (!isSound)
                return false;
        }

        return true;
    }

    /// <summary>Takes the forward recursion through one more block, and returns the log-factor taken out of its likelihoods.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Vec Advance(ref int step, bool isWide)
    {
        int first = step;
        step = _batch.BlockEnd(first, Batch.BlockSites(2 * job.States) * (_batch.Count == 1 ? Vec.Count : 1));
        _memory.Aim(first, step - first);
        Vec removed = feed.Fill(
            _batch,
            first,
            Block.Sites,
            isWide ? EmissionForm.Wide : EmissionForm.Scaled,
            Block.LikelihoodsAt,
            Block.LikelihoodExponentsAt
        );
        feed.FillJumps(_batch, first, Block.Sites, Block.JumpsAt);
        if (isWide)
            job.Chain!.Wide.Forward(Block);
        else
            job.Chain!.Kernel.Forward(Block);

        return removed;
    }

    /// <summary>All lanes have the same likelihoods here, so the factor taken out of those is common to the whole matrix.</summary>
    private void Transfer(int chunk)
    {
        bool isWide = job.Chunks[chunk].IsWide;
        _batch.Fill(job, Pass.Transfer, [chunk]);
        _memory.Reserve(_batch.Longest, isWide);
        Span<WideNumber> start = stackalloc WideNumber[job.States];
        for (int lane = 0; lane < Vec.Count; lane++)
        {
            start.Fill(WideNumber.Zero);
            start[lane % job.States] = WideNumber.Of(1);
            _memory.Predicted.Write(lane, start);
        }

        for (int step = 0; step < _batch.Longest;)
        {
            Advance(ref step, isWide);
            if (!isWide && !Vector.GreaterThanOrEqualAll(Block.Least, new Vec(Risky)))
            {
                job.Chunks[chunk].IsWide = true;
                Transfer(chunk);
                return;
            }
        }

        for (int from = 0; from < job.States; from++)
            _memory.Predicted.Read(from, job.Transfers.Row(chunk, from), Block.WideExponent[from] - Block.Rescaled[from]);
    }

    private ReadOnlySpan<WideNumber> ForwardStart(int lane) =>
        lane >= _batch.Count ? job.Chain!.Flat
        : _batch.Lanes[lane].IsFirst ? job.Chain!.WideInitial
        : _batch.Pass == Pass.LeadIn ? job.Chain!.Flat
        : job.Chunks.Forward(_batch.Host(lane), Side.In);

    private bool TryLeave(int lane, double entering, double removed)
    {
        double leaving = _memory.Predicted.Total(lane);
        if (leaving == 0)
            return false;

        int chunk = _batch.Chunks[lane];
        if (_batch.Target == Side.Out)
        {
            double exponent = Block.WideExponent[lane] - Block.Rescaled[lane];
            job.Chunks[chunk].LogLikelihood = removed + (Math.Log(leaving / entering) + exponent * Math.Log(2));
        }

        if (_batch.Pass != Pass.LookAhead && !_batch.Lanes[lane].IsLast)
            _memory.Predicted.Read(lane, job.Chunks.Forward(chunk, _batch.Target));

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Backward(IPosteriorSink sink, bool isWide)
    {
        int states = job.States,
            most = Batch.BlockSites(sink.NeedsPairs ? states * states : 2 * states);
        Vec* pairs = sink.NeedsPairs ? _memory.ReservePairs(most) : null,
            alpha = pairs + most * states * states;
        for (int lane = 0; lane < Vec.Count; lane++)
            _memory.Message(_batch.Longest).Write(lane, job.Chain!.Flat);

        sink.Begin(_batch);
        for (int end = _batch.Longest, first; end > 0; end = first)
        {
            first = _batch.BlockStart(end, most);
            for (int lane = 0; lane < _batch.Count; lane++)
            {
                if (_batch.Lanes[lane].Length != end)
                    continue;

                bool isFlat = _batch.Pass == Pass.LookAhead || _batch.Lanes[lane].IsLast;
                _memory.Message(end).Write(lane, isFlat ? job.Chain!.Flat : job.Chunks.Backward(_batch.Chunks[lane], Side.In));
                sink.Enter(lane);
            }

            _memory.Aim(first, end - first);
            Block.PairsAt = pairs;
            if (isWide)
            {
                job.Chain!.Wide.Backward(Block);
            }
            else
            {
                if (pairs != null)
                    Block.Alpha.CopyTo(new Span<Vec>(alpha, Block.Sites * states));

                job.Chain!.Kernel.Backward(Block);
                if (pairs != null)
                    PairProducts.Write(Block, alpha, job.Chain.Transitions);
            }

            PosteriorBlock posterior = _memory.Posterior(first);
            for (int lane = 0; lane < _batch.Count; lane++)
            {
                if (_batch.Lanes[lane].Length == end && _batch.Lanes[lane].IsLast)
                    posterior.ClearLastBoundary(lane, states);
            }

            sink.Consume(posterior);
        }

        for (int lane = 0; lane < _batch.Count; lane++)
        {
            if (!_batch.Lanes[lane].IsFirst)
                _memory.Message(0).Read(lane, job.Chunks.Backward(_batch.Chunks[lane], _batch.Target));
        }

        sink.Finish(_memory.Alpha);
    }
}
