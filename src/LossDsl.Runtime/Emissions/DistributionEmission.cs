using MathNet.Numerics.Distributions;

namespace LossDsl;

/// <summary>Any MathNet distribution in each state.</summary>
internal sealed class DistributionEmission(IUnivariateDistribution[] distributions) : Emission(distributions.Length)
{
    private readonly StateDistribution[] _states =
    [
        .. distributions.Select(
            (distribution, state) =>
                StateDistribution.Of(distribution)
                ?? throw new ArgumentException(
                    Invariant($"distributions has {distribution} for state {state}, whose likelihoods MathNet.Numerics cannot compute."),
                    nameof(distributions)
                )
        ),
    ];

    public override void LogLikelihoods(Series series, int start, Span<double> destination)
    {
        for (int i = 0; i < destination.Length; i++)
        {
            double value = series[start + i / StateCount];
            destination[i] = double.IsNaN(value) ? 0 : _states[i % StateCount].LogLikelihood(value);
        }
    }

    public override double MeanObservation(int state, int column) => StateDistribution.MeanOf(distributions[state]);

    public override void Sample(Random random, int state, Series before, Span<double> observation) =>
        observation[0] =
            _states[state].Sample(random) is var value and not double.NaN
                ? value
                : throw new NotSupportedException($"{StateName(state)} cannot be simulated: its distribution function gives NaN.");

    private protected override string StateName(int state) => Invariant($"{distributions[state].GetType().Name} in state {state}");
}
