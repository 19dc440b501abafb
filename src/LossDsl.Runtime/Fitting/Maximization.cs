namespace LossDsl.Fitting;

/// <summary>The M step. What the starting model gives probability zero keeps it, pseudocounts or not.</summary>
internal sealed class Maximization(MarkovChain start, FitOptions options, FitLimits limits)
{
    /// <summary>A state with less expected weight than this keeps its parameters, which would otherwise leap to a single site.</summary>
    private const double LeastVisits = 1e-8;

    private bool FitsInitial => options.Parts.HasFlag(ModelParts.Initial);

    private bool FitsTransitions => options.Parts.HasFlag(ModelParts.Transitions);

    public int FreeParameters =>
        (FitsInitial ? start.Initial.Count(probability => probability > 0) - 1 : 0)
        + (FitsTransitions ? start.Transitions.Count(probability => probability > 0) - start.States : 0);

    public MarkovChain Chain(MarkovChain current, Counts counts)
    {
        double[] initial = [.. current.Initial],
            transitions = [.. current.Transitions];
        if (FitsInitial)
            Update(counts.Starts, start.Initial, initial);

        for (int row = 0, states = start.States; row < transitions.Length && FitsTransitions; row += states)
        {
            if (counts.Visits[row / states] >= LeastVisits || options.Pseudocount > 0)
                Update(counts.Transitions.Slice(row, states), start.Transitions.AsSpan(row, states), transitions.AsSpan(row, states));
        }

        return new(start.Space, initial, transitions, start.DistanceScale);
    }

    /// <exception cref="ArgumentException">The new parameters are not valid.</exception>
    public ParametricEmission Emission(ParametricEmission current, Counts counts)
    {
        for (int k = 0; k < start.States; k++)
        {
            if (counts.Visits[k] < LeastVisits)
                counts.Statistics.Slice(k * current.StatisticCount, current.StatisticCount).Clear();
        }

        double[] parameters = [.. current.Parameters];
        current.Maximize(counts.Statistics, parameters, limits);
        for (int i = 0, width = current.ParameterNames.Length; i < parameters.Length; i++)
        {
            if (limits.IsFixed(current.ParameterNames[i % width]))
            {
                parameters[i] = current.Parameters[i];
            }
            else if (!double.IsFinite(parameters[i]))
            {
                throw new ArgumentException(
                    Invariant($"{current.ParameterNames[i % width]} became {parameters[i]} for {start.Space.Names[i / width]}.")
                );
            }
        }

        return current.WithParameters(parameters);
    }

    public double LogPrior(MarkovChain chain) =>
        options.Pseudocount == 0
            ? 0
            : options.Pseudocount
                * (
                    (FitsInitial ? LogSum(chain.Initial, start.Initial) : 0)
                    + (FitsTransitions ? LogSum(chain.Transitions, start.Transitions) : 0)
                );

    private static double LogSum(double[] probabilities, double[] support) =>
        probabilities.Where((_, i) => support[i] > 0).Sum(probability => Math.Log(probability));

    private void Update(Span<double> counts, ReadOnlySpan<double> support, Span<double> probabilities)
    {
        for (int k = 0; k < counts.Length; k++)
            counts[k] = support[k] > 0 ? counts[k] + options.Pseudocount : 0;

        Counts.Normalize(counts, probabilities);
    }
}
