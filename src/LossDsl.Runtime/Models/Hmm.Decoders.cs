using LossDsl.Decisions;
using LossDsl.Inference;

namespace LossDsl;

// The decoders that have no declared loss.
public sealed partial class Hmm<TSpace, TState>
{
    /// <summary>Finds the most probable path. Ties are settled as in a decision.</summary>
    /// <exception cref="ImpossibleDataException">No path explains the observations.</exception>
    public ScoredPath<TState> Viterbi(Observations observations, RunOptions? options = null) =>
        BestPath(Chain, Emission, observations, Validate(observations), options);

    /// <summary>
    /// The most probable paths, from the first down. There are fewer if no more are possible. Each takes a pass over the sites.
    /// </summary>
    /// <exception cref="ImpossibleDataException">No path explains the observations.</exception>
    public ImmutableArray<ScoredPath<TState>> BestPaths(Observations observations, int count, RunOptions? options = null)
    {
        options ??= RunOptions.Default;
        Check.AtLeast(count, 1);
        var lattice = Lattice.Of(Chain, Emission, observations, Validate(observations), out double removed);
        var found = new LatticeSearch(lattice, isRanked: count > 1).Run(count, options, new());

        // Where there is no path, Viterbi says why.
        return found.Count == 0
            ? [Viterbi(observations, options)]
            : [.. found.Select(one => new ScoredPath<TState>(TSpace.Compiled.States, one.Path, lattice.Lengths, removed - one.Cost))];
    }

    /// <summary>
    /// The discrete fused lasso: maximises the log-likelihood of the observations less <paramref name="lambda"/> for each change.
    /// It uses the emission and the space's forbidden transitions, and none of the model's probabilities.
    /// </summary>
    public ScoredPath<TState> FusedLasso(Observations observations, double lambda, RunOptions? options = null) =>
        BestPath(
            MarkovChain.Penalizing(Chain.Space, Check.Number(lambda, Domain.NonNegative)),
            Emission,
            observations,
            Emission.SitesIn(observations, observations.Covariates.IsEmpty ? null : Chain.Steps),
            options
        );

    /// <summary>
    /// The hybrid of Lember and Koloydenko: maximises <paramref name="alpha"/> times a path's log joint probability plus
    /// 1 - alpha times the sum of its sites' log posterior probabilities. Alpha 1 is Viterbi, and 0 is sitewise decoding,
    /// which alone may make a transition that the space forbids.
    /// </summary>
    public ScoredPath<TState> Hybrid(Observations observations, double alpha, RunOptions? options = null)
    {
        if (Check.Number(alpha, Domain.Probability) == 1)
            return Viterbi(observations, options);

        Posterior<TSpace, TState> posterior = Posterior(observations, options);
        if (alpha < 1e-200)
        {
            StatePath<TState> likeliest = posterior.MostProbableStates();
            double score = likeliest.Select((state, site) => Math.Log(posterior.Probability(site, state))).Sum();
            return new(TSpace.Compiled.States, likeliest.Positions, posterior.Lengths, score);
        }

        // Divided by alpha, the objective is Viterbi's with a term added to each log-likelihood.
        double[] logs = Emission.LogLikelihoods(observations, posterior.Lengths),
            row = new double[Chain.States];
        double removed = Logs.SubtractTops(logs, Chain.States, observations.Weights);
        for (int site = 0; site < posterior.Length; site++)
        {
            ((IPosteriorSource)posterior).ReadSites(site, row);
            for (int k = 0; k < row.Length; k++)
                logs[site * row.Length + k] += (1 - alpha) / alpha * Math.Log(row[k]);
        }

        Observations tilted = Chain.Steps.WithInputs(new(logs) { Lengths = observations.Lengths }, Chain.Steps.InputsOf(observations));
        ScoredPath<TState> path = BestPath(Chain, new SuppliedLogLikelihoods(Chain.Space.Names), tilted, posterior.Length, options);
        return new(TSpace.Compiled.States, path.States.Positions, posterior.Lengths, alpha * (removed + path.Score));
    }

    private static ScoredPath<TState> BestPath(
        MarkovChain chain,
        Emission emission,
        Observations observations,
        int sites,
        RunOptions? options
    )
    {
        var (path, score) = ViterbiSweep.Run(chain, emission, observations, sites, options ?? RunOptions.Default);
        return new(TSpace.Compiled.States, path, observations.LengthsOf(sites), score);
    }
}
