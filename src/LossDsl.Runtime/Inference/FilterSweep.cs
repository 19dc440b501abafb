using LossDsl.Chunking;
using LossDsl.Kernels;

namespace LossDsl.Inference;

/// <summary>The sweep of the forward recursion alone, which gives log-likelihoods and what is probable given the data so far.</summary>
/// <param name="Joins">They have messages only.</param>
/// <param name="Filtered">Receives S probabilities a site; null if they are not wanted.</param>
/// <param name="Model">The model and its data.</param>
internal unsafe record struct FilterSweep(Joins Joins, double[]? Filtered, ObservedChain Model = default) : IChainSweep, ForwardPass.ISequel
{
    /// <summary>Returns each sequence's log-likelihood.</summary>
    /// <exception cref="ImpossibleDataException">No path explains the observations.</exception>
    public static double[] Run(
        MarkovChain chain,
        Emission emission,
        Observations observations,
        int sites,
        double[]? filtered,
        RunOptions options
    )
    {
        using Buffers.Loan loan = Buffers.Borrow(options, sites, chain.States);
        ChunkTable chunks = loan.Buffers.Get<ChunkTable>().Cut(observations.Lengths, sites);
        var joins = new Joins(chunks, loan.Buffers.Get<MessageJoins>().For(chunks, chain.WideInitial, hasBackward: false), Path: null);
        var sweep = new FilterSweep(joins, filtered);
        new ObservedChain(chain, emission).Sweep(ref sweep, observations, options, loan.Buffers, filtered is null);
        ReadOnlySpan<int> lengths = observations.Lengths.IsEmpty ? [sites] : observations.Lengths;
        var bySequence = new double[lengths.Length];
        for (int sequence = 0, first = 0; sequence < lengths.Length; sequence++)
        {
            int end = first;
            while (lengths[sequence] > 0 && (end == first || !chunks[end - 1].Sites.IsLast))
                end++;

            (bySequence[sequence], first) = (chunks.TotalLogFactor(first..end), end);
        }

        return bySequence;
    }

    public readonly bool Run(Batch batch, Buffers buffers) =>
        batch.Pass == Pass.LookAhead || new ForwardPass(Model, Joins.Messages!, batch, buffers).Run(this);

    public readonly void Follow(Batch batch, Buffers buffers, bool isWide)
    {
        ChainMemory memory = buffers.Get<ChainMemory>();
        int states = memory.Block.States;
        Span<WideNumber> alpha = stackalloc WideNumber[states];
        for (int lane = 0; lane < batch.Count && batch.Pass == Pass.Full && Filtered is not null; lane++)
        {
            Span<double> rows = Filtered.AsSpan(batch.Lanes[lane].Start * states, batch.Lanes[lane].Length * states);
            Lanes.Read(memory.Alpha, lane, rows);
            for (int step = 0; !rows.IsEmpty; step++, rows = rows[states..])
            {
                if (isWide)
                    memory.Block.Forward(step).Read(lane, alpha);

                double total = 0;
                for (int k = 0; k < states; k++)
                    total += rows[k] = isWide ? alpha[k].ToDouble() : rows[k];

                for (int k = 0; k < states; k++)
                    rows[k] /= total;
            }
        }
    }
}
