using LossDsl.Chunking;
using LossDsl.Kernels;

namespace LossDsl.Inference;

/// <summary>
/// Forward-backward over a lone sequence that fits in one block, such as a sentence or a gesture. The kernels are the usual ones, but
/// there is no schedule and there are no joins, which would take longer to set up than the sites take to sweep.
/// </summary>
internal static unsafe class ShortSweep
{
    /// <summary>False, with the sink untouched, if the data need the general sweep.</summary>
    public static bool TryRun<TSink>(
        MarkovChain chain,
        Emission emission,
        in Observations observations,
        ChunkTable chunks,
        ref TSink sink,
        RunOptions options,
        Buffers buffers
    )
        where TSink : struct, IPosteriorSink
    {
        int sites = chunks.Sites;
        bool isPlain = chain.Steps.IsUniform && observations.Weights.IsEmpty && observations.Labels.IsEmpty && !sink.NeedsPairs;
        bool isQuiet = options is { Progress: null, CancellationToken.IsCancellationRequested: false };
        if (chunks.Count != 1 || sites > Batch.LongestBlock || !isPlain || !isQuiet)
            return false;

        var (batch, memory) = (buffers.Get<Batch>().Fill(chunks, Pass.Full, [0]), buffers.Get<ChainMemory>());
        ChainBlock block = memory.Block;
        fixed (
            double* values = observations.Values,
                table = emission.Tabulate(observations, buffers, seesAhead: true, options.CancellationToken)
        )
        {
            var model = new ObservedChain(chain, emission, new(values, null, null, null, emission.Dimension) { Table = table });
            memory.Reserve(model, batch, isWide: false);
            buffers.Get<EmissionFeed>().Fill(model, batch, 0, sites, Form.Scaled, block.LikelihoodRows[0]);
        }

        for (int k = 0; k < block.States; k++)
            block.PredictedAt[k] = new(chain.Initial[k] * Lanes.MessageSize);

        memory.Aim(0, sites);
        chain.Steps.Sweep(block, isForward: true);
        if (!(block.Least[0] >= ForwardPass.Risky))
            return false;

        memory.BeginBackward(needsPairs: false, sink.NeedsMessages, few: null, sites);
        block.Message(sites).Flatten();
        chain.Steps.Sweep(block, isForward: false);
        var posterior = new PosteriorBlock(block, default);
        posterior.ClearLastBoundary(lane: 0, block.States);
        sink.Begin(batch, buffers, spare: block.LikelihoodRows[1]);
        sink.Enter(lane: 0);
        sink.Consume(posterior);
        sink.Finish(memory.Alpha);
        return true;
    }
}
