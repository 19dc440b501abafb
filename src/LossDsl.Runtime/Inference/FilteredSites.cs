namespace LossDsl.Inference;

/// <summary>One sequence whose forward pass is done. The greatest number of each row is 1.</summary>
/// <param name="filtered">By site, each state's probability given the observations so far, in proportion.</param>
/// <param name="likelihoods">By site, each state's likelihood, in proportion. More may follow.</param>
/// <param name="inputs">By site, what the transition operator reads.</param>
internal readonly ref struct FilteredSites(ReadOnlySpan<double> filtered, ReadOnlySpan<double> likelihoods, ReadOnlySpan<double> inputs)
{
    public ReadOnlySpan<double> Filtered { get; } = filtered;

    public ReadOnlySpan<double> Likelihoods { get; } = likelihoods;

    public ReadOnlySpan<double> Inputs { get; } = inputs;
}
