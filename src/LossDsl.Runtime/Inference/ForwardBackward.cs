using LossDsl.Chunking;

namespace LossDsl.Inference;

/// <summary>The sweep that finds a hidden Markov model's posterior, and hands it to a sink block by block.</summary>
internal unsafe struct ForwardBackward<TSink> : IChainSweep, ForwardPass.ISequel
    where TSink : struct, IPosteriorSink
{
    private TSink _sink;

    public Joins Joins { get; private set; }

    public ObservedChain Model { get; set; }

    /// <summary>Returns the log-likelihood.</summary>
    /// <exception cref="ImpossibleDataException">No path explains the observations.</exception>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static double Run(
        MarkovChain chain,
        Emission emission,
        in Observations observations,
        ChunkTable chunks,
        in TSink sink,
        RunOptions options,
        Buffers buffers
    )
    {
        // For a short sequence, each further copy of the sink would cost as much as a site.
        ForwardBackward<TSink> sweep = default;
        sweep._sink = sink;
        sweep.Joins = new(chunks, buffers.Get<MessageJoins>().For(chunks, chain.WideInitial), sweep._sink.Path);
        new ObservedChain(chain, emission).Sweep(ref sweep, observations, options, buffers);
        return chunks.TotalLogFactor(..);
    }

    /// <summary>Runs only the backward recursion, over a table of one chunk.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Smooth(
        MarkovChain chain,
        Emission emission,
        in FilteredSites sites,
        ChunkTable chunk,
        in TSink sink,
        Buffers buffers
    )
    {
        var (batch, memory) = (buffers.Get<Batch>().Fill(chunk, Pass.Full, [0]), buffers.Get<ChainMemory>());
        fixed (double* inputs = sites.Inputs)
        {
            var model = new ObservedChain(chain, emission, new(null, null, inputs, null, 1));
            memory.Reserve(model, batch, isWide: false);
            memory.Adopt(sites);
            chain.Steps.Keep(memory.Block.Steps, 0, batch.Longest);
            var sweep = new ForwardBackward<TSink> { _sink = sink, Model = model };
            sweep.Joins = new(chunk, buffers.Get<MessageJoins>().For(chunk, chain.WideInitial), sweep._sink.Path);
            sweep.Follow(batch, buffers, isWide: false);
        }
    }

    public readonly bool Run(Batch batch, Buffers buffers) => new ForwardPass(Model, Joins.Messages!, batch, buffers).Run(this);

    /// <summary>The backward recursion.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public readonly void Follow(Batch batch, Buffers buffers, bool isWide)
    {
        if (batch.Pass is not (Pass.LookAhead or Pass.Full))
            return;

        var (chain, messages, memory) = (Model.Chain, Joins.Messages!, buffers.Get<ChainMemory>());
        TSink consumer = _sink;
        var few = consumer.NeedsPairs ? consumer.FewPairs : null;
        int states = chain.States,
            most = Batch.BlockSites(
                !consumer.NeedsPairs ? 2 * states
                : few is null ? states * states
                : 2 * states + few.Length
            );
        memory.BeginBackward(consumer.NeedsPairs, consumer.NeedsMessages, few, Math.Min(most, batch.Longest));
        memory.Block.Message(batch.Longest).Flatten();
        consumer.Begin(batch, buffers, spare: memory.Block.LikelihoodRows[1]);
        for (int end = batch.Longest, first; end > 0; end = first)
        {
            first = batch.BlockStart(end, most);
            for (int lane = 0; lane < batch.Count; lane++)
            {
                if (batch.Lanes[lane].Length != end)
                    continue;

                bool isFlat = batch.Pass == Pass.LookAhead || batch.Lanes[lane].IsLast;
                if (!isFlat || end < batch.Longest)
                    memory.Block.Message(end).Write(lane, isFlat ? messages.Flat : messages.Backward(batch.Chunks[lane], Side.In));

                consumer.Enter(lane);
            }

            memory.Aim(first, end - first);
            chain.Steps.Sweep(memory.Block, isForward: false);
            var posterior = new PosteriorBlock(memory.Block, Model.Data);
            for (int lane = 0; lane < batch.Count; lane++)
            {
                if (batch.Lanes[lane].Length == end && batch.Lanes[lane].IsLast)
                    posterior.ClearLastBoundary(lane, states);
            }

            consumer.Consume(posterior);
        }

        for (int lane = 0; lane < batch.Count; lane++)
        {
            if (!batch.Lanes[lane].IsFirst)
                memory.Block.Message(0).Read(lane, messages.Backward(batch.Chunks[lane], batch.Target));
        }

        consumer.Finish(memory.Alpha);
    }
}
