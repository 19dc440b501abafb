using System.Numerics.Tensors;

namespace CopyNumber.Alleles;

/// <summary>
/// How a sample's fractions scatter. A heterozygous site's is Student-t about a half plus or minus its segment's imbalance, and one that
/// may be homozygous can also lie near 0 or 1.
/// </summary>
internal sealed class FractionNoise
{
    /// <summary>The tables' imbalances go from 0 to a half in this many points.</summary>
    public const int Imbalances = 101;

    public const int Scales = 20;

    private const double ScaleStep = 1.08;

    /// <summary>
    /// Of a site that may be homozygous and lies near an end, only that fact counts. It favours an imbalance within about this much of a
    /// half, where the heterozygous sites would lie there too.
    /// </summary>
    private const double EndScale = 0.08;

    /// <summary>It does so by at most this share, which is less than the share of heterozygous sites, as homozygous ones come in runs.</summary>
    private const double EndGain = 0.2;

    /// <summary>Homozygous sites that stray from their ends thin out by a factor of e over this distance.</summary>
    private const double Leak = 0.05;

    /// <summary>The density of fractions that lie anywhere, such as those of wrongly genotyped sites.</summary>
    private const double Strays = 0.02;

    private readonly Dictionary<Allele, float[]> _rows = [];
    private readonly double _usualReads,
        _leastScale;

    public FractionNoise(Allele[] alleles)
    {
        Allele[] mixed = [.. alleles.Where(allele => allele.LooksHeterozygous)];
        _usualReads = Robust.Median(mixed.Length, i => mixed[i].Reads > 0 ? mixed[i].Reads : 1);

        // Neighbours nearly always share their imbalance, so their differences show the scale roughly.
        double rough = Robust.Median(mixed.Length - 1, i => Math.Abs(mixed[i + 1].Distance - mixed[i].Distance));
        _leastScale = 0.6 * Math.Max(rough, 0.005);
    }

    public static double Imbalance(int index) => 0.5 * index / (Imbalances - 1);

    /// <summary>
    /// Student's density with 8 degrees of freedom, at z scales from its centre. Tails heavier than the data's would be mended by a false
    /// imbalance.
    /// </summary>
    public static double Density(double z) => 1 + z * z / 8 is var sum ? 0.3867 / (sum * sum * sum * sum * Math.Sqrt(sum)) : 0;

    /// <summary>A site's distance from a half, its scale, and the density of its not being a sound heterozygous site.</summary>
    /// <param name="scale">The index of the sample's.</param>
    public (double Distance, double Scale, double Other) Terms(Allele allele, int scale) =>
        allele.LooksHeterozygous
            ? (
                allele.Distance,
                Width(allele) * Scale(scale),
                Strays + (allele.IsKnown ? 0 : Math.Exp((allele.Distance - Allele.End) / Leak))
            )
            : (0.5, EndScale, Density(0) / EndScale / EndGain);

    /// <summary>Adds a site's log-likelihoods to a table that has a row of imbalances for each scale.</summary>
    public void Add(Allele allele, Span<float> table)
    {
        if (float.IsNaN(allele.Fraction))
            return;

        // Sites that are nearly alike share a row.
        var rounded = new Allele(
            MathF.Round(200 * (float)allele.Distance) / 200 + 0.5f,
            allele.IsKnown,
            allele.Reads > 0 ? MathF.Pow(2, MathF.Round(2 * MathF.Log2(allele.Reads)) / 2) : 0
        );
        if (!_rows.TryGetValue(rounded, out float[]? row))
            _rows.Add(rounded, row = Row(rounded));

        TensorPrimitives.Add(table, row, table);
    }

    private double Scale(int index) => _leastScale * Math.Pow(ScaleStep, index);

    /// <summary>A site's scale as a multiple of the usual one. A third of the usual variance does not fall with more reads.</summary>
    private double Width(Allele allele) => allele.Reads > 0 ? Math.Sqrt((1 + 2 * _usualReads / allele.Reads) / 3) : 1;

    private float[] Row(Allele allele)
    {
        var row = new float[Scales * Imbalances];
        for (int index = 0; index < Scales; index++)
        {
            var (distance, scale, other) = Terms(allele, index);
            for (int d = 0; d < Imbalances; d++)
            {
                row[index * Imbalances + d] = (float)
                    Math.Log((Density((distance - Imbalance(d)) / scale) + Density((distance + Imbalance(d)) / scale)) / scale + other);
            }
        }

        return row;
    }
}
