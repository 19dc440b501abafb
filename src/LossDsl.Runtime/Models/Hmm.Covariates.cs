namespace LossDsl;

// Transitions that depend on covariates.
public sealed partial class Hmm<TSpace, TState>
{
    private const string DistancesWithCovariates =
        "A model cannot have both a distance scale and covariates. Give the distance, or its logarithm, as one more covariate.";

    /// <summary>The names given to <see cref="WithCovariates"/>, in order. It is empty if the model has none.</summary>
    public ImmutableArray<string> CovariateNames => [.. (Chain.Steps as CovariateMatrix)?.Names ?? []];

    internal CovariateMatrix CovariateSteps =>
        Chain.Steps as CovariateMatrix
        ?? throw new ArgumentException("The model has no covariates. Name them with WithCovariates.", "name");

    /// <summary>
    /// The same model with transitions that depend on covariates. After a site whose covariates are z, a row of the matrix is multiplied by
    /// e^(the sum of <see cref="Effect"/> times z), and normalised. Observations then need <see cref="Observations.Covariates"/>.
    /// </summary>
    /// <param name="names">All the covariates. Any that the model has already keep their effects, and those of the others are 0.</param>
    /// <exception cref="NotSupportedException">The model has a distance scale.</exception>
    public Hmm<TSpace, TState> WithCovariates(params string[] names)
    {
        ArgumentNullException.ThrowIfNull(names);
        string[] all = [.. names];
        return all is [] && CovariateNames.IsEmpty ? this
            : DistanceScale is not null ? throw new NotSupportedException(DistancesWithCovariates)
            : new(Chain.With(CovariateMatrix.Around(Chain.Steps, all)), Emission);
    }

    /// <summary>
    /// What one unit of a covariate adds to the log-odds of a transition against holding. If the state never holds, the odds are against
    /// its first transition that is possible.
    /// </summary>
    /// <exception cref="ArgumentException">The model has no covariate of that name.</exception>
    public double Effect(TState from, TState to, string name) =>
        CovariateSteps.Effects[CellOf(from, to) * CovariateSteps.InputWidth + CovariateSteps.IndexOf(name)];

    /// <summary>The same model with one <see cref="Effect"/> set. <see cref="Transition"/> stays as it is.</summary>
    /// <exception cref="ArgumentException">The model has no covariate of that name, or the transition is a hold or impossible.</exception>
    public Hmm<TSpace, TState> WithEffect(TState from, TState to, string name, double effect) =>
        new(Chain.With(CovariateSteps.WithEffect(CellOf(from, to), CovariateSteps.IndexOf(name), effect)), Emission);
}
