namespace LossDsl;

/// <summary>A posterior kept as two tables. The pair table has a row for every site, unused at the end of a sequence.</summary>
internal sealed class TabulatedPosterior<TSpace, TState>(
    MarginalTables tables,
    double logLikelihood = double.NaN,
    Possibilities? possible = null
) : Posterior<TSpace, TState>([.. tables.Lengths])
    where TSpace : IStateSpace<TState>
    where TState : struct, Enum
{
    public override double LogLikelihood => logLikelihood;

    internal override Possibilities? Possible => possible;

    protected override void ReadSites(int start, Span<double> probabilities) =>
        tables.Sites.AsSpan(start * StateCount, probabilities.Length).CopyTo(probabilities);

    protected override void ReadPairs(int start, Span<double> probabilities) =>
        tables.Pairs.AsSpan(start * StateCount * StateCount, probabilities.Length).CopyTo(probabilities);
}
