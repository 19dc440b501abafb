namespace LossDsl.Fitting;

/// <summary>The M step. What the starting model gives probability zero keeps it, pseudocounts or not.</summary>
internal sealed class Maximization(MarkovChain start, FitOptions options, ScaleFloors floors, int sequences, Regression? regression)
{
    /// <summary>A state with less expected weight than this keeps its parameters, which would otherwise leap to a single site.</summary>
    private const double LeastVisits = 1e-8;

    /// <summary>A free start stays this far from zero, over the number of sequences, which bounds what that costs the log-likelihood.</summary>
    private const double LeastStart = 1e-6;

    public bool FitsInitial => options.Parts.HasFlag(ModelParts.Initial) && !options.StationaryStart;

    public bool FitsTransitions => options.Parts.HasFlag(ModelParts.Transitions);

    public bool HasStationaryStart => options.StationaryStart;

    public int FreeParameters =>
        (FitsInitial ? start.Initial.Count(probability => probability > 0) - 1 : 0)
        + (FitsTransitions ? start.Transitions.Count(probability => probability > 0) - start.States : 0)
            * (regression?.Design.Basis.ColumnCount ?? 1);

    /// <summary>Null if the chain can start from its stationary distribution.</summary>
    public static string? ObstacleToStationaryStart(MarkovChain chain) =>
        chain.Space.StartCosts is not null ? "StationaryStart cannot be combined with ForbidStart. Use a Pseudocount."
        : chain.Steps is CovariateMatrix ? "StationaryStart cannot be combined with covariates, which change the matrix. Use a Pseudocount."
        : !new Topology(chain).IsConnected ? "StationaryStart needs a matrix in which every state can be reached from every other."
        : null;

    /// <summary>The chain with the start distribution that the options ask for.</summary>
    public MarkovChain Constrained(MarkovChain chain) =>
        !options.StationaryStart ? chain
        : ObstacleToStationaryStart(chain) is { } obstacle ? throw new ArgumentException(obstacle, nameof(options))
        : WithStationaryStart(chain.Transitions);

    public MarkovChain Chain(MarkovChain current, Counts counts)
    {
        if (options.StationaryStart && FitsTransitions)
            return WithStationaryStart(Stationary.Improve(current.Transitions, Padded(counts), counts.Starts.ToArray()));

        double[] initial = [.. current.Initial],
            transitions = [.. current.Transitions],
            padded = Padded(counts);
        if (FitsInitial)
        {
            Shares.Normalize(PaddedStarts(counts), initial);
            for (int k = 0; k < initial.Length; k++)
                initial[k] = Math.Max(initial[k], Math.Min(current.Initial[k], LeastStart / sequences));

            Shares.Normalize(initial, initial);
        }

        // Made-up counts, as of a random start, have no pairs and move only the matrix.
        if (counts.HasPairs)
        {
            double[] visited = [.. padded.Select((count, cell) => IsVisited(counts, cell / start.States) ? count : 0)];
            return start.With(regression!.Improve((CovariateMatrix)current.Steps, visited), initial);
        }

        for (int row = 0, states = start.States; row < transitions.Length && FitsTransitions; row += states)
        {
            if (IsVisited(counts, row / states))
                Shares.Normalize(padded.AsSpan(row, states), transitions.AsSpan(row, states));
        }

        return start.With(initial, transitions);
    }

    /// <summary>The transitions' counts, with the pseudocounts.</summary>
    public double[] Padded(Counts counts) => Padded(counts.Transitions, start.Transitions);

    public double[] PaddedStarts(Counts counts) => Padded(counts.Starts, start.Initial);

    /// <exception cref="ArgumentException">The new parameters are not valid.</exception>
    public ParametricEmission Emission(ParametricEmission current, Counts counts, bool[] isHeld)
    {
        for (int k = 0; k < start.States; k++)
        {
            if (counts.Visits[k] < LeastVisits)
                counts.Statistics.Slice(k * current.StatisticCount, current.StatisticCount).Clear();
        }

        double[] parameters = floors.Maximize(current, counts, isHeld);
        int width = current.ParameterNames.Length;
        return Array.FindIndex(parameters, value => !double.IsFinite(value)) is >= 0 and int i
            ? throw new ArgumentException(
                Invariant($"{current.ParameterNames[i % width]} became {parameters[i]} for {start.Space.Names[i / width]}.")
            )
            : current.WithParameters(parameters);
    }

    public double LogPrior(MarkovChain chain, Emission emission) =>
        options.Pseudocount == 0
            ? 0
            : options.Pseudocount * (FitsInitial ? LogSum(chain.Initial, start.Initial) : 0)
                + options.Pseudocount * (FitsTransitions ? LogSum(chain.Transitions, start.Transitions) : 0)
                + (options.Parts.HasFlag(ModelParts.Emission) && emission is ParametricEmission fitted ? fitted.LogPrior(floors.Usual) : 0);

    private bool IsVisited(Counts counts, int state) => counts.Visits[state] >= LeastVisits || options.Pseudocount > 0;

    private MarkovChain WithStationaryStart(double[] transitions) =>
        start.With(Stationary.Distribution(transitions, start.States), transitions);

    private static double LogSum(double[] probabilities, double[] support) =>
        probabilities.Where((_, i) => support[i] > 0).Sum(probability => Math.Log(probability));

    private double[] Padded(ReadOnlySpan<double> counts, double[] support) =>
        [.. counts.ToArray().Zip(support, (count, given) => given > 0 ? count + options.Pseudocount : 0)];
}
