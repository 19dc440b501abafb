namespace LossDsl.Calibration;

/// <summary>The chain that counting labels gives, with a little of a prior guess for what they do not show.</summary>
internal sealed class CountedChain
{
    /// <param name="prior">What is possible, and the guess.</param>
    /// <param name="counts">What the labels show.</param>
    public CountedChain(MarkovChain prior, LabelCounts counts)
    {
        (States, Segments) = (prior.States, Math.Max(1, counts.Segments.Sum()));

        // Where steps differ, counts of neighbours say little of the matrix.
        double heed = prior.Steps.IsUniform ? 1 : 0,
            labelled = counts.Sites.Sum() + States;
        Shares = [.. counts.Sites.Select(sites => (sites + 1) / labelled)];
        LogCounts = [.. prior.Transitions.Zip(counts.Transitions, (given, count) => Math.Log(given > 0 ? given / 2 + heed * count : 0))];
        LogInitial = [.. prior.Initial.Select((given, k) => Math.Log(given > 0 ? counts.Starts[k] + 2 * Shares[k] : 0))];
    }

    public int States { get; }

    /// <summary>How many labelled segments there are, which says more of how much was seen than the number of sites does.</summary>
    public int Segments { get; }

    /// <summary>By state, its share of the labelled sites. None is 0.</summary>
    public double[] Shares { get; }

    /// <summary>Of each transition; minus infinity if it is impossible.</summary>
    public double[] LogCounts { get; }

    /// <summary>Up to a constant.</summary>
    public double[] LogInitial { get; }

    /// <summary>The simple chain, whose scores are trust * (log-likelihood - priorPower * log share).</summary>
    public Coefficients Simple(double trust, double priorPower)
    {
        var model = new Coefficients(States);
        LogCounts.CopyTo(model.Transitions, 0);
        LogInitial.CopyTo(model.Initial, 0);
        model.Weights[ScoreWeights.Gap].Fill(-trust);
        for (int k = 0; k < States; k++)
            model.Weights[ScoreWeights.Bias][k] = -trust * priorPower * Math.Log(Shares[k]);

        return model.Exponentiated();
    }
}
