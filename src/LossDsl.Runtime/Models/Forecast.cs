namespace LossDsl;

/// <summary>What a model expects of the sites after some data. It takes the model's parameters as known.</summary>
/// <typeparam name="TSpace">The declared state space.</typeparam>
/// <typeparam name="TState">The enum of its states.</typeparam>
public sealed class Forecast<TSpace, TState>
    where TSpace : IStateSpace<TState>
    where TState : struct, Enum
{
    private readonly double[] _probabilities;
    private readonly Emission _emission;

    internal Forecast(double[] probabilities, Emission emission) => (_probabilities, _emission) = (probabilities, emission);

    /// <summary>How many sites it looks ahead.</summary>
    public int Horizon => _probabilities.Length / _emission.StateCount;

    /// <summary>The probability of a state some sites after the last of the data.</summary>
    /// <param name="ahead">From 1, for the next site, to <see cref="Horizon"/>.</param>
    /// <param name="state">The state.</param>
    public double Probability(int ahead, TState state) => Row(ahead)[TSpace.Compiled.IndexOf(state)];

    /// <summary>The mean observation there, or null if the emission has none, as with symbols or a classifier's scores.</summary>
    /// <param name="ahead">From 1, for the next site, to <see cref="Horizon"/>.</param>
    /// <param name="column">Which of the site's numbers.</param>
    public double? Mean(int ahead, int column = 0)
    {
        Check.Index(column, _emission.Dimension);
        double mean = Row(ahead).ToArray().Select((share, state) => share > 0 ? share * _emission.MeanObservation(state, column) : 0).Sum();
        return double.IsFinite(mean) ? mean : null;
    }

    private ReadOnlySpan<double> Row(int ahead) =>
        ahead >= 1 && ahead <= Horizon
            ? _probabilities.AsSpan((ahead - 1) * _emission.StateCount, _emission.StateCount)
            : throw new ArgumentOutOfRangeException(nameof(ahead), Invariant($"ahead is {ahead}, but must be from 1 to {Horizon}."));
}
