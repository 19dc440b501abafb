namespace CopyNumber.Alleles;

/// <summary>
/// The prior on a stretch's state. It alone tells a genome from its double, which fits the same data: each kind of genome keeps near its
/// own usual state, so the explanation that needs fewer changes wins.
/// </summary>
internal static class Karyotypes
{
    /// <summary>Nearly unchanged, diploid with many changes, and doubled at some time.</summary>
    public static (double Share, double[] States)[] All { get; } =
    [(0.1, Around(1, 1, 3.5)), (0.5, Around(1, 1, 1.2)), (0.4, Around(2, 1.5, 1))];

    /// <summary>A cell seldom survives losing both copies of much of its genome.</summary>
    public static double Viability(Copies state, double genomeShare) => state.Total == 0 ? Math.Exp(-2 - 400 * genomeShare) : 1;

    private static double[] Around(double major, double minor, double steepness)
    {
        double[] weights =
        [
            .. Copies.All.Select(state => Math.Exp(-steepness * (Math.Abs(state.Major - major) + Math.Abs(state.Minor - minor)))),
        ];
        return [.. weights.Select(weight => weight / weights.Sum())];
    }
}
