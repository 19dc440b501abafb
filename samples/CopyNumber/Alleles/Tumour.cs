namespace CopyNumber.Alleles;

/// <summary>One explanation of a sample, which says where each state's ratios and fractions lie.</summary>
/// <param name="Purity">The share of tumour cells.</param>
/// <param name="Ploidy">Their mean number of copies.</param>
/// <param name="Compression">The measured log2 ratios as a share of the true ones.</param>
/// <param name="Centre">The ratio of a probe that has the sample's mean amount of DNA.</param>
internal readonly record struct Tumour(double Purity, double Ploidy, double Compression, double Centre)
{
    /// <summary>Even where no cell has a copy, stray signal amounts to about this many.</summary>
    private const double Background = 0.1;

    /// <summary>The saturation that compresses an array's ratios draws its fractions a little towards a half too.</summary>
    public double Contrast => Compression < 0.85 ? 0.93 : 1;

    public double Ratio(int total) => Centre + Compression * Math.Log2(Amount(total) / Amount(Ploidy));

    /// <summary>How far a heterozygous site's fraction lies from a half.</summary>
    public double Imbalance(Copies state) => Contrast * Purity * (state.Major - state.Minor) / (2 * Amount(state.Total));

    private double Amount(double copies) => Math.Max(Background, Purity * copies + 2 * (1 - Purity));
}
