using LossDsl.Kernels;

namespace LossDsl;

/// <summary>A checked start distribution, and what gives the steps after it.</summary>
internal sealed class MarkovChain
{
    /// <summary>The kind makes an operator of the checked matrix. Without one, every step is that matrix.</summary>
    public MarkovChain(
        CompiledSpace space,
        ReadOnlySpan<double> initial,
        ReadOnlySpan<double> transitions,
        Func<double[], TransitionOperator>? kind = null
    )
    {
        (Space, EndCosts) = (space, space.EndCosts);
        Check.Length(initial.Length, States, $"one for each of {string.Join(", ", space.Names)}", nameof(initial));
        Check.Length(transitions.Length, States * States, Invariant($"{States} rows of {States}"), nameof(transitions));
        Initial = initial.ToArray();
        Check.Distribution(Initial, space.Names, nameof(initial), nameof(initial));
        if (Enumerable.Range(0, States).FirstOrDefault(k => Initial[k] > 0 && !space.CanStart(k), -1) is >= 0 and int state)
        {
            throw new ArgumentException(
                Invariant($"initial gives {space.Names[state]} the probability {Initial[state]}, but the space forbids starting there."),
                nameof(initial)
            );
        }

        double[] matrix = transitions.ToArray();
        for (int from = 0; from < States; from++)
            CheckRow(from, matrix.AsSpan(from * States, States));

        Steps = kind?.Invoke(matrix) ?? new(space, matrix);
        WideInitial = [.. Initial.Select(probability => WideNumber.Of(probability))];
    }

    public CompiledSpace Space { get; }

    public int States => Space.Count;

    public double[] Initial { get; }

    public TransitionOperator Steps { get; }

    public double[] Transitions => Steps.Matrix;

    public double[] TransitionCosts => Steps.MatrixCosts;

    public WideNumber[] WideInitial { get; private init; }

    public double[] InitialCosts
    {
        get => field ??= [.. Initial.Select(probability => -Math.Log(probability))];
        private init;
    }

    /// <summary>By state, what a sweep takes off the log-likelihood of a sequence's last site. Null for nothing.</summary>
    public double[]? EndCosts { get; init; }

    /// <summary>The starts and transitions that some path can take.</summary>
    public Possibilities Possible =>
        field ??= new([.. Initial.Select(probability => probability > 0 ? 0 : double.PositiveInfinity)], Steps.Possible());

    /// <summary>The same chain for data that may go on, so that any state can be the last.</summary>
    public MarkovChain Unfinished => field ??= Space.EndCosts is null ? this : new(Space.WithFreeEnds(), Initial, Transitions, Steps.With);

    /// <summary>A chain for Viterbi in which starting and holding are free, and every allowed change has one cost.</summary>
    public static MarkovChain Penalizing(CompiledSpace space, double changeCost)
    {
        double Cost(bool isAllowed, int cell) =>
            !isAllowed ? double.PositiveInfinity
            : cell % (space.Count + 1) == 0 ? 0
            : changeCost;
        return new(space, Uniform(space), Even(space), even => new(space, even) { MatrixCosts = [.. space.Allowed.Select(Cost)] })
        {
            InitialCosts = space.StartCosts ?? new double[space.Count],
        };
    }

    /// <summary>A matrix that is even over the transitions that are allowed.</summary>
    public static double[] Even(CompiledSpace space) =>
        [.. space.Allowed.Chunk(space.Count).SelectMany(row => row.Select(isAllowed => isAllowed ? 1.0 / row.AsSpan().Count(true) : 0))];

    /// <summary>A start distribution that is even over the states that may start.</summary>
    public static double[] Uniform(CompiledSpace space) =>
        [.. space.Names.Select((_, state) => space.CanStart(state) ? 1.0 / (space.StartCosts?.AsSpan().Count(0) ?? space.Count) : 0)];

    /// <summary>
    /// The same transitions for forward-backward from the middle of a sequence, where the first likelihoods stand for all before.
    /// </summary>
    public MarkovChain WithFlatStart() =>
        new(Space, Initial, Transitions, Steps.With) { WideInitial = [.. Initial.Select(_ => WideNumber.Of(1))] };

    /// <summary>The same kind of chain with other probabilities.</summary>
    public MarkovChain With(ReadOnlySpan<double> initial, ReadOnlySpan<double> transitions) => new(Space, initial, transitions, Steps.With);

    /// <summary>A chain with other steps, and this start unless another is given.</summary>
    public MarkovChain With(TransitionOperator steps, double[]? initial = null) => new(Space, initial ?? Initial, steps.Matrix, steps.With);

    public ReadOnlySpan<double> Row(int from) => Transitions.AsSpan(from * States, States);

    private void CheckRow(int from, Span<double> row)
    {
        for (int to = 0; to < States; to++)
        {
            if (!Space.Allowed[from * States + to] && row[to] != 0)
            {
                throw new ArgumentException(
                    Invariant(
                        $"transitions gives {Space.Names[from]} to {Space.Names[to]} the probability {row[to]}, but the space forbids that transition."
                    ),
                    "transitions"
                );
            }
        }

        Check.Distribution(row, Space.Names, $"The row of transitions from {Space.Names[from]}", "transitions");
    }
}

/// <summary>What a model gives a probability above zero.</summary>
/// <param name="StartCosts">By state, 0 if a sequence can start there and infinity if not.</param>
/// <param name="Transitions">By rows.</param>
internal sealed record Possibilities(double[] StartCosts, bool[] Transitions);
