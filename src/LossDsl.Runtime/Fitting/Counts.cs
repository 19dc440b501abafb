namespace LossDsl.Fitting;

/// <summary>The expected counts of some sites, in one array so that those of chunks add up in one go.</summary>
internal sealed class Counts(int states, int statistics)
{
    public double[] All { get; } = new double[states * (states + 2 + statistics)];

    public Span<double> Transitions => All.AsSpan(0, states * states);

    public Span<double> Visits => All.AsSpan(states * states, states);

    public Span<double> Statistics => All.AsSpan(states * (states + 1), states * statistics);

    public Span<double> Starts => All.AsSpan(All.Length - states);

    public double LogLikelihood { get; set; }

    /// <summary>Whether the E step also wrote each site's pair probabilities, for a <see cref="Regression"/>.</summary>
    public bool HasPairs { get; init; }
}
