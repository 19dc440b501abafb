namespace LossDsl.Fitting;

/// <summary>Starting points other than the model as it was given.</summary>
internal sealed class Starts(DataSummary summary, Maximization maximization, FitOptions options)
{
    /// <summary>Every site counts a little for the other states too, so that none starts too narrow to move.</summary>
    private const double Leak = 0.01;

    /// <summary>An emission whose step only improves its parameters needs a few to get near the data.</summary>
    private const int Steps = 4;

    private const int BlockSites = 256;

    private readonly Random _random = new(options.Seed);

    /// <summary>Fits the emission to groups of sites cut by the rank of their first number: equal groups, or random ones.</summary>
    /// <param name="emission">The kind of emission.</param>
    /// <param name="order">The states from the lowest to the highest.</param>
    /// <param name="observations">The data.</param>
    /// <param name="lengths">Its sequences.</param>
    /// <param name="isRandom">Whether the groups have random sizes.</param>
    public ParametricEmission Emission(
        ParametricEmission emission,
        int[] order,
        Observations observations,
        ImmutableArray<int> lengths,
        bool isRandom
    )
    {
        int states = emission.StateCount,
            dimension = emission.Dimension;
        double[] cuts = [.. Enumerable.Range(1, states - 1).Select(cut => isRandom ? _random.NextDouble() : (double)cut / states).Order()];
        var weights = new double[BlockSites * states];
        for (int step = 0; step < Steps; step++)
        {
            var counts = new Counts(states, emission.StatisticCount);
            foreach (var (start, end) in SequenceLengths.Ranges(lengths))
            {
                var series = new Series(observations.Values[(start * dimension)..(end * dimension)], dimension);
                for (int first = 0; first < series.Length; first += BlockSites)
                {
                    options.CancellationToken.ThrowIfCancellationRequested();
                    int sites = Math.Min(BlockSites, series.Length - first);
                    for (int i = 0; i < sites; i++)
                    {
                        double weight = observations.Weights.IsEmpty ? 1 : observations.Weights[start + first + i];
                        int group = Array.BinarySearch(cuts, summary.Rank(series[first + i], _random));
                        weights.AsSpan(i * states, states).Fill(weight * Leak / states);
                        weights[i * states + order[group < 0 ? ~group : group]] = weight;
                    }

                    emission.Accumulate(series, first, weights.AsSpan(0, sites * states), counts.Statistics);
                }
            }

            counts.Visits.Fill(1);
            emission = maximization.Emission(emission, counts);
        }

        return emission;
    }

    /// <summary>The chain with each fitted probability multiplied by a random factor.</summary>
    public MarkovChain Shaken(MarkovChain chain)
    {
        var counts = new Counts(chain.States, 0);
        counts.Visits.Fill(1);
        Shake(chain.Initial, counts.Starts);
        Shake(chain.Transitions, counts.Transitions);
        return maximization.Chain(chain, counts);
    }

    private void Shake(double[] probabilities, Span<double> counts)
    {
        for (int i = 0; i < counts.Length; i++)
            counts[i] = 1000 * probabilities[i] * Math.Exp(3 * _random.NextDouble());
    }
}
