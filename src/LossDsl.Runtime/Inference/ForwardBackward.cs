using LossDsl.Chunking;

namespace LossDsl.Inference;

/// <summary>The sweep that finds a hidden Markov model's posterior, and hands it to a sink block by block.</summary>
internal unsafe record struct ForwardBackward<TSink>(Joins Joins, TSink Sink, ObservedChain Model = default)
    : IChainSweep,
        ForwardPass.ISequel
    where TSink : struct, IPosteriorSink
{
    /// <summary>Returns the log-likelihood.</summary>
    /// <exception cref="ImpossibleDataException">No path explains the observations.</exception>
    public static double Run(
        MarkovChain chain,
        Emission emission,
        Observations observations,
        ChunkTable chunks,
        TSink sink,
        RunOptions options,
        Buffers buffers
    )
    {
        var joins = new Joins(chunks, buffers.Get<MessageJoins>().For(chunks, chain.WideInitial), sink.Path);
        new ObservedChain(chain, emission).Sweep(new ForwardBackward<TSink>(joins, sink), observations, options, buffers);
        return chunks.TotalLogFactor(..);
    }

    /// <summary>Runs only the backward recursion, over a table of one chunk.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Smooth(MarkovChain chain, Emission emission, in FilteredSites sites, ChunkTable chunk, TSink sink, Buffers buffers)
    {
        var (batch, memory) = (buffers.Get<Batch>().Fill(chunk, Pass.Full, [0]), buffers.Get<ChainMemory>());
        fixed (double* inputs = sites.Inputs)
        {
            var model = new ObservedChain(chain, emission, new(null, null, inputs, null, 1));
            memory.Reserve(model, batch, isWide: false);
            memory.Adopt(sites);
            chain.Steps.Keep(memory.Block.Steps, 0, batch.Longest);
            var joins = new Joins(chunk, buffers.Get<MessageJoins>().For(chunk, chain.WideInitial), sink.Path);
            new ForwardBackward<TSink>(joins, sink, model).Follow(batch, buffers, isWide: false);
        }
    }

    public readonly bool Run(Batch batch, Buffers buffers) => new ForwardPass(Model, Joins.Messages!, batch, buffers).Run(this);

    /// <summary>The backward recursion.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public readonly void Follow(Batch batch, Buffers buffers, bool isWide)
    {
        if (batch.Pass is not (Pass.LookAhead or Pass.Full))
            return;

        var (chain, messages, memory, consumer) = (Model.Chain, Joins.Messages!, buffers.Get<ChainMemory>(), Sink);
        var few = consumer.NeedsPairs ? consumer.FewPairs : null;
        int states = chain.States,
            most = Batch.BlockSites(
                !consumer.NeedsPairs ? 2 * states
                : few is null ? states * states
                : 2 * states + few.Length
            );
        memory.ReservePairs(consumer.NeedsPairs, few, Math.Min(most, batch.Longest));
        memory.Block.Message(batch.Longest).Flatten();
        consumer.Begin(batch, buffers);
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
