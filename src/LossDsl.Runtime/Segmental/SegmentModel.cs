using LossDsl.Segmental;

namespace LossDsl;

/// <summary>
/// A semi-Markov or change-point model: a Markov chain of whole segments. It is immutable, and safe to share between threads.
/// </summary>
/// <typeparam name="TSpace">The declared state space.</typeparam>
/// <typeparam name="TState">The enum of its states.</typeparam>
public sealed class SegmentModel<TSpace, TState>
    where TSpace : IStateSpace<TState>
    where TState : struct, Enum
{
    private readonly MarkovChain _chain;
    private readonly Durations _durations;
    private readonly SegmentLikelihood _likelihood;
    private readonly Possibilities _possible;

    internal SegmentModel(MarkovChain chain, Durations durations, SegmentLikelihood likelihood)
    {
        ArgumentNullException.ThrowIfNull(durations);
        Check.Length(durations.LogProbability.Length, chain.States, "one distribution for each state", nameof(durations));
        (_chain, _durations, _likelihood) = (chain, durations, likelihood);
        _possible = chain.Possible with { Transitions = [.. chain.Possible.Transitions] };
        for (int k = 0, hold = 0; k < chain.States; k++, hold += chain.States + 1)
        {
            _possible.Transitions[hold] |= durations.Longest > 1 && double.IsFinite(durations.LogSurvival[k][1]);
            if (_possible.Transitions[hold] && !chain.Space.Allowed[hold])
            {
                throw new ArgumentException(
                    $"durations lets {chain.Space.Names[k]} last more than one site, but the space forbids it to hold.",
                    nameof(durations)
                );
            }
        }
    }

    /// <summary>
    /// The exact marginals, in time N x S x (S + the longest duration) on one thread. The first segment starts with the sequence,
    /// and the last may go on beyond it.
    /// </summary>
    /// <exception cref="ImpossibleDataException">No path explains the observations.</exception>
    public Posterior<TSpace, TState> Posterior(Observations observations, RunOptions? options = null)
    {
        options ??= RunOptions.Default;
        var tables = new MarginalTables(_chain.States, observations.LengthsOf(_likelihood.Emission.SitesIn(observations, _chain.Steps)));
        SegmentScores scores = _likelihood.Over(observations, tables.Lengths, out double removed);
        var progress = new ProgressMeter(options, 2.0 * tables.Length);
        double logLikelihood = 0;
        foreach (var (start, end) in SequenceLengths.Ranges(tables.Lengths))
        {
            var recursion = new SegmentRecursion(_chain, _durations, scores, start, end - start, steps =>
                progress.Reach(2.0 * start + steps)
            );
            logLikelihood += recursion.Forward();
            if (double.IsNegativeInfinity(logLikelihood))
            {
                int site = recursion.FirstImpossibleSite();
                bool isBarredEnd = _chain.Space.EndCosts is not null && site + 1 == end;
                throw ImpossibleDataException.At(site, observations, _likelihood.Emission.Dimension, isBarredEnd);
            }

            recursion.Backward(tables);
        }

        progress.Finish();
        return new TabulatedPosterior<TSpace, TState>(tables, removed + logLikelihood, possible: _possible);
    }

    /// <summary>Draws a sequence of states and observations, given that it ends in a state that the space allows.</summary>
    public Simulation<TState> Simulate(int sites, Random random)
    {
        ArgumentNullException.ThrowIfNull(random);
        var (path, ends) = (new byte[Check.AtLeast(sites, 0)], new List<int>());
        double[][] lasting = [.. _durations.LogProbability.Select(row => row.Select(Math.Exp).ToArray())];
        for (int attempt = 0; attempt < Ending.Attempts; attempt++, ends.Clear())
        {
            for (int site = 0; site < sites; site = ends[^1])
            {
                int state = Shares.Draw(random, site == 0 ? _chain.Initial : _chain.Row(path[site - 1]));
                ends.Add(site + Math.Min(sites - site, 1 + Shares.Draw(random, lasting[state])));
                path.AsSpan(site..ends[^1]).Fill((byte)state);
            }

            double[] values = _likelihood.Sample(random, path, ends);
            if (Ending.IsAllowed(_chain.Space, path))
                return new(TSpace.Compiled.PathOf(path), values);
        }

        var prior = new SegmentRecursion(_chain, _durations, (_, _, _, scores) => scores.Clear(), 0, sites, _ => { });
        if (double.IsNegativeInfinity(prior.Forward()))
            throw Ending.Unreachable(sites);

        prior.Draw(random, path, ends);
        return new(TSpace.Compiled.PathOf(path), _likelihood.Sample(random, path, ends));
    }
}
