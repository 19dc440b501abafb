namespace LossDsl.Fitting;

/// <summary>A copy of what a model was fitted to, so that standard errors cost nothing until someone reads them.</summary>
internal sealed class FitData(Observations observations, int sites)
{
    /// <summary>More are kept only on request, so that a fit's memory does not grow with its data.</summary>
    public const int MostSites = 100_000;

    private readonly double[] _values = observations.Values.ToArray(),
        _weights = observations.Weights.ToArray(),
        _positions = observations.Positions.ToArray(),
        _covariates = observations.Covariates.ToArray();
    private readonly int[] _lengths = observations.Lengths.ToArray();
    private readonly short[] _labels = observations.Labels.ToArray();

    public int Sites => sites;

    public Observations Observations =>
        new(_values)
        {
            Lengths = _lengths,
            Weights = _weights,
            Positions = _positions,
            Covariates = _covariates,
            Labels = _labels,
        };
}
