namespace LossDsl.Tests.Oracles;

/// <summary>A chain of three states whose steps depend on two covariates, straight from the definition.</summary>
/// <param name="Plain">The chain at covariates of zero, and its data.</param>
/// <param name="Effects">By state, next state and covariate.</param>
/// <param name="Z">Two covariates a site.</param>
internal sealed record CovariateCase(Problem Plain, double[,,] Effects, double[] Z)
{
    public static readonly string[] Names = ["tide", "heat"];

    public Problem Problem => Plain with { LogSteps = LogStep };

    public Observations Data => new(Plain.LogLikelihoods) { Covariates = Z };

    public Hmm<Levels, Level> Model => ModelOf(Levels.Chain(Plain.Initial, Plain.Transitions));

    /// <summary>No effect is greater than the size.</summary>
    public static CovariateCase Draw(Random random, int sites, Temper temper, double size)
    {
        Problem plain = RandomProblem.Draw(random, 3, sites, temper);
        var effects = new double[3, 3, 2];
        for (int from = 0; from < 3; from++)
        {
            int[] possible = [.. ((int[])[from, 0, 1, 2]).Distinct().Where(to => plain.Transitions[from, to] > 0)];
            foreach (int to in possible.Skip(1))
                (effects[from, to, 0], effects[from, to, 1]) = (size * (2 * random.NextDouble() - 1), size * (2 * random.NextDouble() - 1));
        }

        return new(plain, effects, [.. Enumerable.Range(0, 2 * sites).Select(_ => 3 * random.NextDouble() - 1)]);
    }

    public Hmm<Levels, Level> ModelOf(Hmm<Levels, Level> plain) =>
        Enumerable
            .Range(0, 18)
            .Aggregate(
                plain.WithCovariates(Names),
                (model, i) => model.WithEffect((Level)(i / 6), (Level)(i / 2 % 3), Names[i % 2], Effects[i / 6, i / 2 % 3, i % 2])
            );

    public CovariateCase Slice(int start, int sites) =>
        new(
            Plain with
            {
                LogLikelihoods = Plain.LogLikelihoods[(3 * start)..(3 * (start + sites))],
            },
            Effects,
            Z[(2 * start)..(2 * (start + sites))]
        );

    private double LogStep(int site, int from, int to)
    {
        double Weight(int k) =>
            Math.Log(Plain.Transitions[from, k]) + Effects[from, k, 0] * Z[2 * site] + Effects[from, k, 1] * Z[2 * site + 1];
        double top = Math.Max(Weight(0), Math.Max(Weight(1), Weight(2)));
        return Weight(to) - top - Math.Log(Math.Exp(Weight(0) - top) + Math.Exp(Weight(1) - top) + Math.Exp(Weight(2) - top));
    }
}
