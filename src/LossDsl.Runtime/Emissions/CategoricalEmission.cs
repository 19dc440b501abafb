namespace LossDsl;

internal sealed class CategoricalEmission : CountEmission
{
    public const string Name = "Categorical";

    private readonly double[] _logs;

    private CategoricalEmission(double[] probabilities, int categories)
        : base(
            Name,
            probabilities.Length / categories,
            Enumerable.Range(0, categories).Select(category => Invariant($"probability[{category}]")),
            probabilities,
            categories
        ) => _logs = [.. probabilities.Select(probability => Math.Log(probability))];

    public override int StatisticCount => ParameterNames.Length;

    protected override double UsualMost => StatisticCount - 1;

    public static CategoricalEmission Of(double[] probabilities, int categories)
    {
        string[] names = [.. Enumerable.Range(0, Check.AtLeast(categories, 1)).Select(category => Invariant($"category {category}"))];
        for (int row = 0; row < probabilities.Length; row += categories)
        {
            Check.Distribution(
                probabilities.AsSpan(row, categories),
                names,
                Invariant($"The row of probabilities for state {row / categories}"),
                nameof(probabilities)
            );
        }

        return new(probabilities, categories);
    }

    public override ParametricEmission WithParameters(ReadOnlySpan<double> parameters)
    {
        Check.Length(parameters.Length, Parameters.Length, "one for each state and category", nameof(parameters));
        return Of(parameters.ToArray(), StatisticCount);
    }

    public override int FreeParameterCount(FitLimits limits) =>
        limits.IsFixed(ParameterNames[0]) ? 0 : Parameters.Count(probability => probability > 0) - StateCount;

    /// <summary>Each probability moves against the greatest of its state.</summary>
    public override IEnumerable<double[]> FreeDirections(FitLimits limits) =>
        from row in Enumerable.Range(0, limits.IsFixed(ParameterNames[0]) ? 0 : Parameters.Length).Chunk(StatisticCount)
        let greatest = row.MaxBy(index => Parameters[index])
        from other in row
        where other != greatest
        select Direction(index => (index == other ? 1 : 0) - (index == greatest ? 1 : 0));

    public override void Sample(Random random, int state, Series before, Span<double> observation) =>
        observation[0] = Shares.Draw(random, Parameters.AsSpan(state * StatisticCount, StatisticCount));

    public override void Maximize(ReadOnlySpan<double> statistics, Span<double> parameters, FitLimits limits)
    {
        double[] counts = statistics.ToArray();
        for (int i = 0; i < counts.Length; i++)
            counts[i] += Parameters[i] > 0 ? limits.Pseudocount : 0;

        for (int row = 0; row < parameters.Length; row += StatisticCount)
            Shares.Normalize(counts.AsSpan(row, StatisticCount), parameters.Slice(row, StatisticCount));
    }

    public override double LogPrior(FitLimits limits) =>
        limits.IsFixed(ParameterNames[0]) ? 0 : limits.Pseudocount * _logs.Where(double.IsFinite).Sum();

    /// <summary>The mean symbol.</summary>
    internal override double[] Locations(int column) =>
        [.. Parameters.Chunk(StatisticCount).Select(row => row.Select((p, symbol) => p * symbol).Sum())];

    public override void LogLikelihoods(double count, Span<double> byState)
    {
        for (int k = 0; k < byState.Length; k++)
            byState[k] = _logs[k * StatisticCount + (int)count];
    }

    /// <summary>A category that a state cannot emit stays that way, even under the made-up weights of a start from the data.</summary>
    protected override void Accumulate(double count, int state, double weight, Span<double> sums) =>
        sums[(int)count] += Parameters[state * StatisticCount + (int)count] > 0 ? weight : 0;
}
