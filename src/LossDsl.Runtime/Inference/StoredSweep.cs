using LossDsl.Chunking;

namespace LossDsl.Inference;

/// <summary>The sweep that hands a posterior which already exists to a sink, turning it from rows of sites into lanes.</summary>
internal readonly unsafe struct StoredSweep<TSink>(IPosteriorSource posterior, int states, ChunkTable chunks, TSink sink) : ISweep
    where TSink : struct, IPosteriorSink
{
    public Joins Joins => new(chunks, Messages: null, sink.Path);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Run(Batch batch, Buffers buffers)
    {
        var (consumer, reader) = (sink, buffers.Get<PosteriorReader>());
        int most = reader.Begin(states, consumer.NeedsPairs, batch.Longest);
        consumer.Begin(batch, buffers, spare: null);
        for (int end = batch.Longest, first; end > 0; end = first)
        {
            first = batch.BlockStart(end, most);
            PosteriorBlock block = reader.Block(first, end - first, keptAt: first);
            for (int lane = 0; lane < batch.Count; lane++)
            {
                if (batch.Lanes[lane].Length == end)
                    consumer.Enter(lane);

                if (batch.Lanes[lane].Length >= end)
                    reader.Read(posterior, batch.Lanes[lane].Slice(first, block.Sites), block, lane);
            }

            consumer.Consume(block);
        }

        consumer.Finish(reader.Marginals);
        return true;
    }
}
