using LossDsl.Chunking;
using LossDsl.Kernels;

namespace LossDsl.Inference;

/// <summary>The sweep that finds the most probable path: a least-cost one in which costs are negative log-probabilities.</summary>
internal unsafe record struct ViterbiSweep(ChunkTable Chunks, TracedPath Path, ObservedChain Model = default) : IChainSweep
{
    public readonly Joins Joins => new(Chunks, Messages: null, Path.Joins);

    /// <exception cref="ImpossibleDataException">No path explains the observations.</exception>
    public static (byte[] Path, double Score) Run(
        MarkovChain chain,
        Emission emission,
        Observations observations,
        int sites,
        RunOptions options
    )
    {
        using Buffers.Loan loan = Buffers.Borrow(options, sites, chain.States);
        TracedPath path = Trace(chain, emission, observations, sites, options, loan.Buffers);
        return (path.Take(), loan.Buffers.Get<ChunkTable>().TotalLogFactor(..) - path.Joins.TotalCost());
    }

    /// <summary>Leaves the path in the buffers.</summary>
    public static TracedPath Trace(
        MarkovChain chain,
        Emission emission,
        Observations observations,
        int sites,
        RunOptions options,
        Buffers buffers
    )
    {
        ChunkTable chunks = buffers.Get<ChunkTable>().Cut(observations.Lengths, sites);
        TracedPath path = buffers.Get<TracedPath>().For(chunks, chain.States);
        var sweep = new ViterbiSweep(chunks, path);
        new ObservedChain(chain, emission).Sweep(ref sweep, observations, options, buffers);
        return path;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public readonly bool Run(Batch batch, Buffers buffers)
    {
        var (chain, feed, tracer, steps) = (Model.Chain, buffers.Get<EmissionFeed>(), buffers.Get<PathTracer>(), buffers.Get<StepBlock>());
        int states = chain.States,
            most = Batch.BlockSites(states);
        var costs = new VectorRows(buffers.Get<VectorBuffer>().Reserve((most + EmissionBlock.Slack) * states), states);
        DecisionBlock block = tracer.Begin(batch, Path, states, scratch: 0);
        tracer.KeepOnward(spare: null, chain.Steps, Model.Data.Inputs);
        Model.BeginSteps(steps, batch, Form.Costs);
        block.TransitionCostsAt = steps.Matrix;
        Span<double> removed = stackalloc double[Vec.Count];
        for (int end = batch.Longest, first; end > 0; end = first)
        {
            first = batch.BlockStart(end, most);
            (new Vec(removed) + feed.Fill(Model, batch, first, end - first, Form.Costs, costs[0])).CopyTo(removed);
            chain.Steps.Keep(steps, first, end - first);
            bool endsSequence = false;
            for (int lane = 0; lane < batch.Count; lane++)
            {
                if (batch.Lanes[lane].Length == end)
                {
                    tracer.Enter(lane);
                    endsSequence |= batch.Lanes[lane].IsLast;
                }
            }

            // No transition follows a sequence's last site, so its cost to go is its own cost alone.
            if (endsSequence)
            {
                Step(end - 1, end);
                for (int lane = 0; lane < batch.Count; lane++)
                {
                    for (int k = 0; k < states && batch.Lanes[lane].Length == end && batch.Lanes[lane].IsLast; k++)
                        Lanes.At(block.ToGoAt + k, lane) = Lanes.At(block.ValuesAt + k, lane);
                }
            }

            Step(first, endsSequence ? end - 1 : end);

            void Step(int from, int to)
            {
                for (int start; to > from; to = start)
                {
                    chain.Steps.Load(steps, start = chain.Steps.SharesMatrix(Form.Costs) ? from : to - 1);
                    tracer.Aim(start, to - start);
                    block.ValuesAt = costs[start - first];
                    chain.Steps.Kernel.Viterbi(block);
                }
            }
        }

        for (int lane = 0; lane < batch.Count && batch.Pass == Pass.Full; lane++)
            Chunks[batch.Chunks[lane]].LogFactor = removed[lane];

        tracer.Finish(marginals: null, chain.InitialCosts);
        return true;
    }
}
