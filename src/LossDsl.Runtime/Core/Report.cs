namespace LossDsl;

/// <summary>A decision: a state for every site.</summary>
/// <typeparam name="TState">The enum of the states.</typeparam>
public sealed class Report<TState>
    where TState : struct, Enum
{
    internal Report(StatePath<TState> states, ImmutableArray<Segment<TState>> segments, double expectedLoss) =>
        (States, Segments, ExpectedLoss) = (states, segments, expectedLoss);

    /// <summary>The state called at each site.</summary>
    public StatePath<TState> States { get; }

    /// <summary>The runs of one state, in order. None spans two sequences.</summary>
    public ImmutableArray<Segment<TState>> Segments { get; }

    /// <summary>The report's posterior expected loss.</summary>
    public double ExpectedLoss { get; }

    /// <summary>Its size and expected loss, in one line.</summary>
    public override string ToString() =>
        Invariant($"Report {{ Sites = {States.Length}, Segments = {Segments.Length}, ExpectedLoss = {ExpectedLoss:G6} }}");
}

/// <summary>A run of sites called in one state.</summary>
/// <typeparam name="TState">The enum of the states.</typeparam>
/// <param name="Start">The first site, counted from 0.</param>
/// <param name="Length">The number of sites.</param>
/// <param name="State">The state called.</param>
/// <param name="Probability">The mean, over those sites, of that state's posterior probability.</param>
public readonly record struct Segment<TState>(int Start, int Length, TState State, double Probability)
    where TState : struct, Enum
{
    /// <summary>The site after the last.</summary>
    public int End => Start + Length;
}
