namespace CustomModel;

/// <summary>A posterior of our own: the machine is Smooth until one uncertain site, and Rattling from there on.</summary>
/// <param name="onset">For each site, the probability that the rattling starts there. They sum to 1.</param>
internal sealed class OneFailure(double[] onset) : Posterior<Machine, Mode>(onset.Length)
{
    private readonly double[] _started = [.. RunningSums(onset)];
    private readonly double[] _toCome = [.. RunningSums(Enumerable.Reverse(onset)).Reverse(), 0];

    protected override void ReadSites(int start, Span<double> probabilities)
    {
        for (int row = 0, site = start; row < probabilities.Length; row += 2, site++)
            (probabilities[row], probabilities[row + 1]) = (_toCome[site + 1], _started[site]);
    }

    protected override void ReadPairs(int start, Span<double> probabilities)
    {
        for (int row = 0, site = start; row < probabilities.Length; row += 4, site++)
        {
            (probabilities[row], probabilities[row + 1], probabilities[row + 2], probabilities[row + 3]) = (
                _toCome[site + 2],
                onset[site + 1],
                0,
                _started[site]
            );
        }
    }

    private static IEnumerable<double> RunningSums(IEnumerable<double> values)
    {
        double sum = 0;
        foreach (double value in values)
            yield return sum += value;
    }
}
