using LossDsl.Segmental;

namespace LossDsl;

// Posteriors from other models than a hidden Markov one.
public abstract partial class StateSpace<TSpace, TState>
{
    /// <summary>Builds a hidden semi-Markov model: segments whose lengths have a distribution of their own.</summary>
    /// <param name="initial">The probability that the first segment is in each state.</param>
    /// <param name="transitions">The probability of the next segment's state, given the row's. The diagonal is usually zero.</param>
    /// <param name="emission">One of <see cref="Emissions"/>, or your own.</param>
    /// <param name="durations">The length of a segment in each state.</param>
    public static SegmentModel<TSpace, TState> SemiMarkov(
        ReadOnlySpan<double> initial,
        double[,] transitions,
        Emission emission,
        Durations durations
    )
    {
        Emission.CheckFits(emission, TSpace.Compiled);
        return new(ChainOf(initial, transitions), durations, new SiteBySite(emission));
    }

    /// <summary>
    /// Builds a change-point (product partition) model. Each segment has a state and a mean of its own, which is drawn from that
    /// state's normal prior and integrated out. Two segments in a row may have the same state, which a loss sees as holding.
    /// </summary>
    /// <param name="initial">The probability that the first segment is in each state.</param>
    /// <param name="transitions">The probability of the next segment's state, given the row's.</param>
    /// <param name="means">By state, the centre of the prior on a segment's mean.</param>
    /// <param name="spreads">By state, the standard deviation of that prior; 0 fixes the mean.</param>
    /// <param name="sd">The standard deviation of an observation about its segment's mean.</param>
    /// <param name="durations">The length of a segment in each state.</param>
    public static SegmentModel<TSpace, TState> ChangePoint(
        ReadOnlySpan<double> initial,
        double[,] transitions,
        ReadOnlySpan<double> means,
        ReadOnlySpan<double> spreads,
        double sd,
        Durations durations
    )
    {
        Check.Length(means.Length, States.Length, "one for each state", nameof(means));
        Check.Length(spreads.Length, States.Length, "one for each state", nameof(spreads));
        Check.Each(means, Domain.Finite, "state");
        Check.Each(spreads, Domain.NonNegative, "state");
        return new(
            ChainOf(initial, transitions),
            durations,
            new SharedMean(means.ToArray(), spreads.ToArray(), Check.Number(sd, Domain.Positive))
        );
    }

    /// <summary>Starts an average of sampled paths or of posteriors.</summary>
    /// <param name="lengths">The number of sites in each sequence; usually there is one.</param>
    public static PosteriorAccumulator<TSpace, TState> Accumulator(params int[] lengths) => new(lengths);

    /// <summary>
    /// Mixes the posteriors that rival models give for the same data, each in proportion to its evidence. Decoding the mixture gives the
    /// report of least expected loss when it is not known which model is true. Nothing is copied.
    /// </summary>
    /// <param name="posteriors">One for each model.</param>
    /// <param name="logEvidence">
    /// For each, the logarithm of its prior probability times its likelihood. Empty means equal priors, and each posterior's own
    /// log-likelihood. The mixture's log-likelihood is the logarithm of their sum.
    /// </param>
    public static Posterior<TSpace, TState> Mix(
        IReadOnlyList<Posterior<TSpace, TState>> posteriors,
        ReadOnlySpan<double> logEvidence = default
    )
    {
        ArgumentNullException.ThrowIfNull(posteriors);
        Check.AtLeast(posteriors.Count, 1, "The number of posteriors");
        if (!logEvidence.IsEmpty)
            Check.Length(logEvidence.Length, posteriors.Count, "one for each posterior", nameof(logEvidence));

        var shares = new double[posteriors.Count];
        for (int i = 0; i < shares.Length; i++)
        {
            if (posteriors[i]?.Lengths.SequenceEqual(posteriors[0].Lengths) is not true)
                throw new ArgumentException(Invariant($"Posterior {i} is null, or has other lengths than the first."), nameof(posteriors));

            shares[i] = logEvidence.IsEmpty ? posteriors[i].LogLikelihood - Math.Log(shares.Length) : logEvidence[i];
            if (!(shares[i] < double.PositiveInfinity))
            {
                throw new ArgumentException(
                    Invariant(
                        $"The evidence of posterior {i} is {shares[i]}. Give logEvidence, with numbers that are finite or minus infinity."
                    ),
                    nameof(logEvidence)
                );
            }
        }

        double total = shares.Any(double.IsFinite)
            ? Logs.Softmax(shares)
            : throw new ArgumentException("The evidence of every posterior is minus infinity.", nameof(logEvidence));
        return new MixedPosterior<TSpace, TState>(
            [.. posteriors.Zip(shares, (posterior, share) => ((Inference.IPosteriorSource)posterior, share)).Where(part => part.share > 0)],
            total
        );
    }

    /// <summary>Wraps marginals from anywhere, after checking that they agree with each other within 1e-5 and respect the space.</summary>
    /// <param name="sites">S probabilities for each site.</param>
    /// <param name="pairs">S x S for each pair of neighbours, with the first site's state as the row.</param>
    /// <param name="lengths">The lengths of sequences that lie end to end. Empty means one sequence.</param>
    public static Posterior<TSpace, TState> FromMarginals(
        ReadOnlySpan<double> sites,
        ReadOnlySpan<double> pairs,
        ReadOnlySpan<int> lengths = default
    ) => new TabulatedPosterior<TSpace, TState>(MarginalTables.Checked(TSpace.Compiled, sites, pairs, lengths));

    /// <summary>
    /// Normalises the scores of a linear-chain CRF or a neural network: a path's probability is in proportion to e to the sum of
    /// its scores. Forbidden transitions, starts and ends are left out whatever their scores. The log-likelihood is the
    /// log-partition function.
    /// </summary>
    /// <param name="sites">S scores for each site.</param>
    /// <param name="pairs">S x S scores, with the first site's state as the row: once for all neighbours, or for each pair of them.</param>
    /// <param name="lengths">The lengths of sequences that lie end to end. Empty means one sequence.</param>
    /// <exception cref="ImpossibleDataException">Every path has a score of minus infinity.</exception>
    public static Posterior<TSpace, TState> FromLogPotentials(
        ReadOnlySpan<double> sites,
        ReadOnlySpan<double> pairs,
        ReadOnlySpan<int> lengths = default
    )
    {
        int count = Check.Rows(sites.Length, States.Length, nameof(sites));
        SequenceLengths.Validate(lengths, count, nameof(lengths));
        ImmutableArray<int> sequences = lengths.IsEmpty ? [count] : [.. lengths];
        var (messages, logPartition) = LogPotentials.Normalize(TSpace.Compiled, sites, pairs, sequences);
        return new ChainPosterior<TSpace, TState>(possible: null, messages, sequences, logPartition);
    }
}
