using System.Collections.Concurrent;
using System.Numerics.Tensors;
using LossDsl.Sweeps;

namespace LossDsl.Fitting;

/// <summary>The E step. Sequences go through in groups, so that memory does not grow with their number.</summary>
/// <param name="engine">The same for every step.</param>
/// <param name="states">The number of states.</param>
/// <param name="statistics">The emission's sums for each state; 0 if it is not being fitted.</param>
/// <param name="options">How to run.</param>
internal sealed class Expectation(Engine engine, int states, int statistics, RunOptions options)
{
    private const int GroupSequences = 256,
        GroupSites = 1 << 20;

    private readonly ConcurrentDictionary<int, Counts> _byChunk = new();
    private readonly ConcurrentDictionary<Worker, CountSink> _sinks = new();

    public Counts Of(MarkovChain chain, Emission emission, Observations observations, int sites)
    {
        var total = new Counts(states, statistics);
        engine.Feeding(worker =>
        {
            CountSink sink = _sinks.GetOrAdd(worker, static (worker, self) => new(worker.Job, self.CountsOf), this);
            sink.Emission = statistics > 0 ? (ParametricEmission)emission : null;
            return sink;
        });

        ReadOnlySpan<int> lengths = observations.Lengths.IsEmpty ? [sites] : observations.Lengths;
        for (int first = 0, start = 0; first < lengths.Length;)
        {
            int count = 0,
                length = 0;
            while (first + count < lengths.Length && count < GroupSequences && length < GroupSites)
                length += lengths[first + count++];

            try
            {
                total.LogLikelihood += engine
                    .Run(
                        chain,
                        emission,
                        observations.Slice(start, length, emission.Dimension, lengths.Slice(first, count)),
                        length,
                        options
                    )
                    .LogLikelihood;
            }
            catch (ImpossibleDataException error) when (start > 0)
            {
                throw ImpossibleDataException.At(start + (int)error.Site, observations, emission.Dimension);
            }

            for (int chunk = 0; chunk < engine.Job.Chunks.Count; chunk++)
                TensorPrimitives.Add(total.All, CountsOf(chunk).All, total.All);

            (first, start) = (first + count, start + length);
        }

        return total;
    }

    private Counts CountsOf(int chunk) =>
        _byChunk.GetOrAdd(chunk, static (_, shape) => new(shape.states, shape.statistics), (states, statistics));
}
