namespace CopyNumber.Calling;

/// <summary>The hidden Markov model of one sample's levels.</summary>
internal static class LevelModel
{
    private static readonly double[] Levels = Ratios.Levels();

    /// <summary>Half of all segments are taken to be normal, and the rest to be at any level alike.</summary>
    private static readonly double[] Shares = [.. Levels.Select(level => level == 0 ? 0.5 : 0.5 / (Levels.Length - 1))];

    /// <param name="spacing">The mean distance between probes, in bases.</param>
    public static Hmm<Ratios, Ratio> Of(double noise, double spacing, Tuning tuning) =>
        Ratios.Hmm(
            Shares,
            Transitions(spacing, tuning),
            Emissions.StudentT(
                Levels,
                [.. Levels.Select((_, k) => Math.Sqrt(noise * noise + Math.Pow(Cell(k).High - Cell(k).Low, 2) / 12))],
                tuning.DegreesOfFreedom
            )
        );

    /// <summary>The ratios that a level stands for: those nearer to it than to its neighbours. The cells at the ends are twice as wide.</summary>
    public static (double Low, double High) Cell(int k) =>
        k == 0 ? (Levels[0] - 1.5 * (Levels[1] - Levels[0]), (Levels[0] + Levels[1]) / 2)
        : k == Levels.Length - 1 ? ((Levels[k - 1] + Levels[k]) / 2, Levels[k] + 1.5 * (Levels[k] - Levels[k - 1]))
        : ((Levels[k - 1] + Levels[k]) / 2, (Levels[k] + Levels[k + 1]) / 2);

    /// <summary>
    /// A large jump is believed on a few probes, and a step to the next level only on very many. The denser the probes, the more
    /// of them a slow drift spans, so the rarer small jumps must be.
    /// </summary>
    private static double[,] Transitions(double spacing, Tuning tuning)
    {
        double small = tuning.SmallRarity * Math.Pow(1e5 / Math.Clamp(spacing, 1e3, 1e6), 0.2);
        var matrix = new double[Levels.Length, Levels.Length];
        for (int from = 0; from < Levels.Length; from++)
        {
            matrix[from, from] = 1;
            foreach (int to in Enumerable.Range(0, Levels.Length).Where(to => to != from))
            {
                matrix[from, to] = Shares[to] * Math.Pow(10, -Math.Min(15, tuning.Rarity + small / Math.Abs(Levels[to] - Levels[from])));
                matrix[from, from] -= matrix[from, to];
            }
        }

        return matrix;
    }
}
