using System.Numerics;

namespace CopyNumber.Alleles;

/// <summary>A probe's ratio and its fraction under one tumour, Student-t with 4 and 8 degrees of freedom, up to a factor that all states share.</summary>
/// <param name="levels">By state, where they lie.</param>
/// <param name="ratioWeight">What a ratio's log-density counts for, as neighbours share some of their noise.</param>
internal sealed class AlleleEmission((double Ratio, double Imbalance)[] levels, double ratioScale, double ratioWeight)
    : Emission(Copies.All.Length, Columns)
{
    public const int Columns = 4;

    /// <summary>Artefacts come in runs, so a single fraction is trusted less here than in a stretch's sum.</summary>
    private const double MoreStrays = 0.1;

    /// <summary>A probe's columns: its ratio, and the <see cref="FractionNoise.Terms"/> of its fraction.</summary>
    public static void Write(float ratio, Allele allele, FractionNoise noise, int scale, Span<double> row)
    {
        // A probe with no fraction gets one so wide that it says nothing.
        (row[1], row[2], row[3]) = float.IsNaN(allele.Fraction) ? (0, 1e100, 1) : noise.Terms(allele, scale);
        (row[0], row[3]) = (ratio, row[3] + MoreStrays);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void VectorLogLikelihoods(LikelihoodBlock block)
    {
        ReadOnlySpan<Vector<double>> ratios = block.Values(0),
            distances = block.Values(1),
            scales = block.Values(2),
            others = block.Values(3);
        Span<Vector<double>> precisions = block.Scratch(),
            ratioLogs = block.Scratch();
        for (int i = 0; i < scales.Length; i++)
            precisions[i] = Vector<double>.One / scales[i];

        for (int state = 0; state < StateCount; state++)
        {
            var level = new Vector<double>(levels[state].Ratio);
            for (int i = 0; i < ratios.Length; i++)
                ratioLogs[i] = Vector<double>.One + (ratios[i] - level) * (ratios[i] - level) * (0.25 / (ratioScale * ratioScale));

            LikelihoodBlock.Log(ratioLogs);
            Span<Vector<double>> logs = block.Results(state);
            var imbalance = new Vector<double>(levels[state].Imbalance);
            for (int i = 0; i < logs.Length; i++)
            {
                logs[i] =
                    (Density((distances[i] - imbalance) * precisions[i]) + Density((distances[i] + imbalance) * precisions[i]))
                        * precisions[i]
                    + others[i];
            }

            LikelihoodBlock.Log(logs);
            for (int i = 0; i < logs.Length; i++)
                logs[i] -= ratioLogs[i] * (2.5 * ratioWeight);
        }
    }

    /// <summary><see cref="FractionNoise.Density"/> in vectors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Density(Vector<double> z)
    {
        Vector<double> sum = Vector<double>.One + z * z * 0.125,
            square = sum * sum;
        return new Vector<double>(0.3867) / (square * square * Vector.SquareRoot(sum));
    }
}
