using LossDsl.Chunking;
using LossDsl.Kernels;

namespace LossDsl.Inference;

/// <summary>The forward recursion over one batch. It leaves the messages in the thread's <see cref="ChainMemory"/>.</summary>
internal readonly unsafe struct ForwardPass(ObservedChain model, MessageJoins messages, Batch batch, Buffers buffers)
{
    /// <summary>While every prediction keeps 2^-300 of the total, what underflows is too small to matter later.</summary>
    public const double Risky = Lanes.MessageSize / (1L << 60) / (1L << 60) / (1L << 60) / (1L << 60) / (1L << 60);

    private readonly ChainMemory _memory = buffers.Get<ChainMemory>();
    private readonly EmissionFeed _feed = buffers.Get<EmissionFeed>();

    /// <summary>What is done with a batch's forward messages.</summary>
    public interface ISequel
    {
        void Follow(Batch batch, Buffers buffers, bool isWide);
    }

    private ChainBlock Block => _memory.Block;

    /// <summary>Follows the chunks in order on the wide-range path, to find the first site that no path reaches.</summary>
    public static ArgumentException Explain(in ObservedChain model, ChunkTable chunks, Buffers buffers)
    {
        var (messages, batch) = (buffers.Get<MessageJoins>().For(chunks, model.Chain.WideInitial), buffers.Get<Batch>());
        var forward = new ForwardPass(model, messages, batch, buffers);
        for (int chunk = 0; chunk < chunks.Count; chunk++)
        {
            Stretch stretch = batch.Fill(chunks, Pass.Forward, [chunk]).Lanes[0];
            if (!stretch.IsFirst)
                messages.Forward(chunk - 1, Side.Out).CopyTo(messages.Forward(chunk, Side.In));

            if (forward.TryRun(isWide: true))
                continue;

            // If every site has a path, the step after the last has none.
            var (site, states) = (stretch.Start, model.Chain.States);
            while (site < stretch.End && new MessageRow(forward.Block.AlphaRows[site - stretch.Start], null, states).Total(lane: 0) > 0)
                site++;

            bool isBarredEnd = model.Chain.Space.EndCosts is not null && site + 1 == stretch.SequenceEnd;
            return ImpossibleDataException.At(site, model.Data.Sites(0, site + 1).Row(site, model.Data.Dimension), isBarredEnd);
        }

        return new("No path has a finite log-probability: the log-likelihoods overflow when they are weighted and added.");
    }

    /// <summary>False if some chunk has no path at all.</summary>
    public bool Run<TSequel>(in TSequel sequel)
        where TSequel : struct, ISequel
    {
        Span<int> all = stackalloc int[Vec.Count],
            narrow = stackalloc int[Vec.Count],
            wide = stackalloc int[Vec.Count];
        batch.Chunks.CopyTo(all);
        all = all[..batch.Count];
        if (batch.Pass == Pass.Transfer)
        {
            foreach (int chunk in all)
                Transfer(chunk);

            return true;
        }

        // Only the chunks that need the wide range take it; the others are swept again without them.
        while (true)
        {
            var (narrowCount, wideCount) = (0, 0);
            foreach (int chunk in all)
                (batch.Table[batch.Host(chunk)].IsWide ? ref wide[wideCount++] : ref narrow[narrowCount++]) = chunk;

            if (TryRun(narrow[..narrowCount], isWide: false, sequel))
                return TryRun(wide[..wideCount], isWide: true, sequel);
        }
    }

    private bool TryRun<TSequel>(ReadOnlySpan<int> chunks, bool isWide, in TSequel sequel)
        where TSequel : struct, ISequel
    {
        if (chunks.IsEmpty)
            return true;

        batch.Refill(chunks);
        bool isSound = TryRun(isWide);
        if (isSound)
            sequel.Follow(batch, buffers, isWide);

        return isSound;
    }

    /// <summary>False if some lane has no path, or has just been found to need the wide range.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryRun(bool isWide)
    {
        _memory.Reserve(model, batch, isWide);
        Span<double> entering = stackalloc double[Vec.Count];
        Block.Prediction.Flatten();
        for (int lane = 0; lane < batch.Count; lane++)
            entering[lane] = Block.Prediction.Write(lane, Start(lane));

        Vec removed = Vec.Zero;
        bool isSound = true;
        for (int end = 0; end < batch.Longest && isSound;)
        {
            removed += Advance(ref end);
            for (int lane = 0; lane < batch.Count; lane++)
            {
                if (!isWide && batch.Lanes[lane].Length >= end && !(Block.Least[lane] >= Risky))
                    (batch.Table[batch.Host(batch.Chunks[lane])].IsWide, isSound) = (true, false);
                else if (batch.Lanes[lane].Length == end)
                    isSound &= TryLeave(lane, entering[lane], removed[lane]);
            }
        }

        return isSound;
    }

    /// <summary>All lanes have the same likelihoods here, so the factor taken out of those is common to the whole matrix.</summary>
    private void Transfer(int chunk)
    {
        var (isWide, states) = (batch.Table[chunk].IsWide, model.Chain.States);
        _memory.Reserve(model, batch.Refill([chunk]), isWide);
        Span<WideNumber> start = stackalloc WideNumber[states];
        for (int lane = 0; lane < Vec.Count; lane++)
        {
            start.Fill(WideNumber.Zero);
            start[lane % states] = WideNumber.Of(1);
            Block.Prediction.Write(lane, start);
        }

        for (int step = 0; step < batch.Longest;)
        {
            Advance(ref step);
            if (!isWide && !Vector.GreaterThanOrEqualAll(Block.Least, new Vec(Risky)))
            {
                batch.Table[chunk].IsWide = true;
                Transfer(chunk);
                return;
            }
        }

        for (int from = 0; from < states; from++)
            Block.Prediction.Read(from, messages.Transfer(chunk, from), Block.WideExponent[from] - Block.Rescaled[from]);
    }

    /// <summary>Takes the recursion through one more block, and returns the log-factor taken out of its likelihoods.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Vec Advance(ref int step)
    {
        int first = step;
        step = batch.BlockEnd(first, Batch.BlockSites(2 * Block.States) * (batch.Count == 1 ? Vec.Count : 1));
        _memory.Aim(first, step - first);
        var (form, sites) = (Block.Steps.Form, Block.Sites);
        Vec removed = _feed.Fill(model, batch, first, sites, form, Block.LikelihoodRows[first], Block.LikelihoodExponents[first]);
        model.Chain.Steps.Keep(Block.Steps, first, sites);
        model.Chain.Steps.Sweep(Block, isForward: true);
        return removed;
    }

    private ReadOnlySpan<WideNumber> Start(int lane) =>
        batch.Lanes[lane].IsFirst ? messages.Initial
        : batch.Pass == Pass.LeadIn ? messages.Flat
        : messages.Forward(batch.Host(batch.Chunks[lane]), Side.In);

    private bool TryLeave(int lane, double entering, double removed)
    {
        double leaving = Block.Prediction.Total(lane);
        if (leaving == 0)
            return false;

        int chunk = batch.Chunks[lane];
        if (batch.Target == Side.Out)
        {
            double exponent = Block.WideExponent[lane] - Block.Rescaled[lane];
            batch.Table[chunk].LogFactor = removed + (Math.Log(leaving / entering) + exponent * Math.Log(2));
        }

        if (batch.Pass != Pass.LookAhead && !batch.Lanes[lane].IsLast)
            Block.Prediction.Read(lane, messages.Forward(chunk, batch.Target));

        return true;
    }
}
