using System.Numerics.Tensors;
using LossDsl.Chunking;
using LossDsl.Inference;

namespace LossDsl.Fitting;

/// <summary>The E step. Sequences go through in groups, so that memory does not grow with their number.</summary>
/// <param name="buffers">The same for every step.</param>
/// <param name="gatherer">Given the emission, the one whose sums are wanted. Null for none.</param>
/// <param name="options">How to run.</param>
/// <param name="pairs">Receives S x S probabilities a site. Null for none.</param>
internal sealed class Expectation(Buffers buffers, Func<Emission, ParametricEmission>? gatherer, RunOptions options, double[]? pairs = null)
{
    private const int GroupSequences = 256,
        GroupSites = 1 << 20;

    private readonly List<Counts> _byChunk = [];
    private readonly RunOptions _options = options with { Progress = null };

    public Counts Of(MarkovChain chain, Emission emission, Observations observations)
    {
        int sites = observations.Values.Length / emission.Dimension;
        ParametricEmission? gathered = gatherer?.Invoke(emission);
        var total = new Counts(chain.States, gathered?.StatisticCount ?? 0) { HasPairs = pairs is not null };
        ReadOnlySpan<int> lengths = observations.Lengths.IsEmpty ? [sites] : observations.Lengths;
        for (int first = 0, start = 0; first < lengths.Length;)
        {
            int count = 0,
                length = 0;
            while (first + count < lengths.Length && count < GroupSequences && length < GroupSites)
                length += lengths[first + count++];

            ChunkTable chunks = buffers.Get<ChunkTable>().Cut(lengths.Slice(first, count), length);
            while (_byChunk.Count < chunks.Count)
                _byChunk.Add(new(chain.States, gathered?.StatisticCount ?? 0));

            try
            {
                Observations group = observations.Slice(start, length, emission.Dimension, lengths.Slice(first, count));
                var sink = new CountSink(
                    chain,
                    gathered,
                    _byChunk,
                    pairs is null ? default : pairs.AsMemory(start * chain.Transitions.Length)
                );
                total.LogLikelihood += ForwardBackward<CountSink>.Run(chain, emission, group, chunks, sink, _options, buffers);
            }
            catch (ImpossibleDataException error) when (start > 0)
            {
                throw ImpossibleDataException.At(start + (int)error.Site, observations, emission.Dimension, error.IsBarredEnd);
            }

            for (int chunk = 0; chunk < chunks.Count; chunk++)
                TensorPrimitives.Add(total.All, _byChunk[chunk].All, total.All);

            (first, start) = (first + count, start + length);
        }

        return total;
    }
}
