using LossDsl.Kernels;

namespace LossDsl;

/// <summary>A checked start distribution and transition matrix, in the forms that the kernels read.</summary>
internal sealed class MarkovChain
{
    /// <summary>From this many states on, the looped O(S) step for a sticky matrix beats the unrolled O(S^2) one.</summary>
    private const int FewestForLinearStep = 9;

    public MarkovChain(CompiledSpace space, ReadOnlySpan<double> initial, ReadOnlySpan<double> transitions, Func<double, double>? jumpProbability = null)
    {
        Space = space;
        JumpProbability = jumpProbability;
        Check.Length(initial.Length, States, $"one for each of {string.Join(", ", space.Names)}", nameof(initial));
        Check.Length(transitions.Length, States * States, Invariant($"{States} rows of {States}"), nameof(transitions));
        Initial = initial.ToArray();
        Transitions = transitions.ToArray();
        Check.Distribution(Initial, space.Names, nameof(initial), nameof(initial));
        for (int from = 0; from < States; from++)
            CheckRow(from);

        WideInitial = [.. Initial.Select(probability => WideNumber.Of(probability))];
        Flat = [.. Initial.Select(_ => WideNumber.Of(1))];
    }

    public CompiledSpace Space { get; }

    public int States => Space.Count;

    public double[] Initial { get; }

    public double[] Transitions { get; }

    /// <summary>By distance, the share of the matrix that applies between two sites; the rest holds.</summary>
    public Func<double, double>? JumpProbability { get; }

    public WideNumber[] WideInitial { get; }

    public WideNumber[] Flat { get; }

    public ChainKernel Kernel => field ??= Unrolled is null || (States >= FewestForLinearStep && Looped.IsLinear) ? Looped : Unrolled;

    public ChainKernel ViterbiKernel => Unrolled ?? Looped;

    public WideChain Wide => field ??= new(States, Transitions);

    public double[] InitialCosts => field ??= [.. Initial.Select(probability => -Math.Log(probability))];

    public double[] TransitionCosts => field ??= [.. Transitions.Select(probability => -Math.Log(probability))];

    /// <summary>The transitions that some path can take.</summary>
    public bool[] Possible => field ??= [.. Transitions.Select((probability, cell) => probability > 0 || (JumpProbability is not null && cell % (States + 1) == 0))];

    private ChainKernel? Unrolled => JumpProbability is null ? Space.Kernel : null;

    private LoopedChain Looped => field ??= new(States, Transitions);

    public static double[] Flatten(double[,] matrix, int states, [CallerArgumentExpression(nameof(matrix))] string? argument = null)
    {
        ArgumentNullException.ThrowIfNull(matrix, argument);
        if (matrix.GetLength(0) != states || matrix.GetLength(1) != states)
        {
            throw new ArgumentException(
                Invariant($"{argument} is {matrix.GetLength(0)} x {matrix.GetLength(1)}, but the space has {states} states."), argument);
        }

        return [.. matrix.Cast<double>()];
    }

    public double Jump(double distance)
    {
        double share = JumpProbability!(distance);
        if (share is not (>= 0 and <= 1))
            throw new ArgumentException(Invariant($"jumpProbability gives {share} for the distance {distance}, but must be between 0 and 1."), "jumpProbability");

        return share < 1e-300 ? 0 : share;
    }

    private void CheckRow(int from)
    {
        Span<double> row = Transitions.AsSpan(from * States, States);
        for (int to = 0; to < States; to++)
        {
            if (!Space.Allowed[from * States + to] && row[to] != 0)
            {
                throw new ArgumentException(
                    Invariant($"transitions gives {Space.Names[from]} to {Space.Names[to]} the probability {row[to]}, but the space forbids that transition."),
                    "transitions");
            }
        }

        if (JumpProbability is not null && !Space.Allowed[from * States + from])
            throw new ArgumentException($"Transitions that depend on distance hold over short distances, but the space forbids {Space.Names[from]} to hold.");

        Check.Distribution(row, Space.Names, $"The row of transitions from {Space.Names[from]}", "transitions");
    }
}
