using LossDsl.Kernels;

namespace LossDsl.Benchmarks;

/// <summary>The model and loss of baseline.c at one size, with the type arguments out of the way.</summary>
internal abstract class Subject
{
    public const int Sites = 600_000;

    public const double Sd = 0.5;

    public abstract int States { get; }

    /// <summary>The same, on the runtime's looped kernels.</summary>
    public abstract Subject Looped { get; }

    public double[] Means => [.. Enumerable.Range(-1, States).Select(mean => (double)mean)];

    public static Subject Of(int states) =>
        states switch
        {
            2 => new Subject<TwoStates, Two, TwoLoss>(),
            4 => new Subject<FourStates, Four, FourLoss>(),
            5 => new Subject<FiveStates, Five, FiveLoss>(),
            8 => new Subject<EightStates, Eight, EightLoss>(),
            16 => new Subject<SixteenStates, Sixteen, SixteenLoss>(),
            19 => new Subject<NineteenStates, Nineteen, NineteenLoss>(),
            _ => throw new ArgumentOutOfRangeException(nameof(states)),
        };

    /// <summary>Holds with 0.99, and changes from j to k in proportion to 1 / (1 + |j - k|).</summary>
    public double[,] Transitions() =>
        Matrix(
            (j, k) =>
                j == k
                    ? 99 * Enumerable.Range(0, States).Where(other => other != j).Sum(other => 1.0 / (1 + Math.Abs(j - other)))
                    : 1.0 / (1 + Math.Abs(j - k))
        );

    public double[,] Matrix(Func<int, int, double> weight)
    {
        var matrix = new double[States, States];
        for (int j = 0; j < States; j++)
        {
            double sum = Enumerable.Range(0, States).Sum(k => weight(j, k));
            for (int k = 0; k < States; k++)
                matrix[j, k] = weight(j, k) / sum;
        }

        return matrix;
    }

    public double[] Simulate(int sites)
    {
        var random = new Random(1);
        double[,] transitions = Transitions();
        var values = new double[sites];
        for (int site = 0, state = random.Next(States); site < sites; site++)
        {
            values[site] = MathNet.Numerics.Distributions.Normal.Sample(random, state - 1, Sd);
            int next = 0;
            for (double left = random.NextDouble(); next < States - 1 && (left -= transitions[state, next]) >= 0;)
                next++;

            state = next;
        }

        return values;
    }

    /// <summary>The same loss under another model.</summary>
    public abstract Subject With(double[,]? transitions = null, Emission? emission = null);

    public abstract Answer Decode(double[] values, int threads = 1, int[]? lengths = null);

    public abstract Answer Viterbi(double[] values);
}

/// <param name="Value">The expected loss, or Viterbi's score.</param>
/// <param name="Path">Made on demand, so that it stays out of the timing.</param>
internal sealed record Answer(double Value, Func<byte[]> Path);

internal sealed class Subject<TSpace, TState, TLoss> : Subject
    where TSpace : IStateSpace<TState>
    where TState : struct, Enum
    where TLoss : MarkovLoss<TSpace, TState>, new()
{
    private readonly TLoss _loss = new();

    public Subject(double[,]? transitions = null, Emission? emission = null) =>
        Model = StateSpace<TSpace, TState>.Hmm(
            StateSpace<TSpace, TState>.Uniform(),
            transitions ?? Transitions(),
            emission ?? Emissions.Gaussian(Means, Sd)
        );

    public Hmm<TSpace, TState> Model { get; }

    public override int States => StateSpace<TSpace, TState>.States.Length;

    public override Subject Looped => new Subject<LoopedSpace<TState>, TState, LoopedLoss<TState>>();

    public override Subject With(double[,]? transitions = null, Emission? emission = null) =>
        new Subject<TSpace, TState, TLoss>(transitions, emission);

    public override Answer Decode(double[] values, int threads = 1, int[]? lengths = null)
    {
        var report = _loss.Decode(Model, new Observations(values) { Lengths = lengths }, new() { Threads = threads });
        return new(report.ExpectedLoss, () => Bytes(report.States));
    }

    public override Answer Viterbi(double[] values)
    {
        var path = Model.Viterbi(values);
        return new(path.Score, () => Bytes(path.States));
    }

    private static byte[] Bytes(IEnumerable<TState> states) => [.. states.Select(state => (byte)(int)(object)state)];
}

/// <summary>What the generator writes for a space too large to unroll, here at any size.</summary>
internal sealed class LoopedSpace<TState> : IStateSpace<TState>
    where TState : struct, Enum
{
    public static CompiledSpace<TState> Compiled { get; } = new(Enum.GetValues<TState>(), Enum.GetNames<TState>(), [], [], kernel: null);
}

internal sealed class LoopedLoss<TState> : MarkovLoss<LoopedSpace<TState>, TState>
    where TState : struct, Enum
{
    protected override CompiledLoss CompiledLoss { get; } = new([1], [5], [1], 0, [], kernel: null);
}
