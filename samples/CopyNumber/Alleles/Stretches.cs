using System.Numerics.Tensors;
using CopyNumber.Input;
using MathNet.Numerics.Statistics;
using static CopyNumber.Alleles.FractionNoise;

namespace CopyNumber.Alleles;

/// <summary>Consecutive probes that look alike.</summary>
/// <param name="Variance">That of their mean ratio, without long waves.</param>
/// <param name="Fractions">The log-likelihood of their fractions, with a row of imbalances for each scale.</param>
internal sealed record Stretch(int Probes, double Ratio, double Variance, float[] Fractions);

/// <summary>
/// A rough cut of the autosomes that assumes no purity or ploidy. Those are then judged on some hundred stretches, and not on every probe.
/// </summary>
internal sealed class Stretches
{
    private const int MostBins = 3000,
        LeastBinProbes = 10;

    /// <summary>What a cut must add to the log-likelihood.</summary>
    private const double Penalty = 7;

    /// <summary>A stretch of fewer bins is as often an edge or an artefact as a state.</summary>
    private const int FewestBins = 4;

    /// <summary>Cutting looks at every fourth imbalance.</summary>
    private const int Stride = 4;

    public Stretches(AlleleProfile profile, FractionNoise noise)
    {
        Profile ratios = profile.Ratios;
        int probes = profile.Autosomes.Sum(arm => arm.Count),
            size = Math.Max(LeastBinProbes, probes / MostBins);
        RatioScale = Math.Max(0.005, Robust.Median(ratios.Count - 1, i => Math.Abs(ratios[i + 1].Value - ratios[i].Value)) / 1.15);
        Stretch[][] arms =
        [
            .. profile.Autosomes.Where(arm => 2 * arm.Count >= size || probes < 100 * size).Select(arm => Bins(profile, noise, arm, size)),
        ];

        // Neighbouring bins differ by more than their probes' noise explains, wherever that noise is shared.
        double[] steps =
        [
            .. arms.SelectMany(bins =>
                bins.Zip(bins.Skip(2), (a, b) => Math.Abs(a.Ratio - b.Ratio) / Math.Sqrt(1.0 / a.Probes + 1.0 / b.Probes))
            ),
        ];
        double spread = Math.Max(1.1 * RatioScale, steps is [] ? 0 : 1.4826 * steps.Median());
        Redundancy = Math.Pow(spread / (1.1 * RatioScale), 2);
        int scale = BestScale([.. arms.SelectMany(bins => bins.Chunk(25)).Select(group => Join(group, spread))]);
        Stretch[][] cut = [.. arms.SelectMany(bins => Cut(bins, spread, scale))];
        Breakpoints = cut.Length - arms.Length;
        int fewest = cut.Select(bins => Math.Min(FewestBins, bins.Length)).DefaultIfEmpty().Max();
        All = [.. cut.Where(bins => bins.Length >= fewest).Select(bins => Join(bins, spread))];
        Scale = BestScale(All);
    }

    public Stretch[] All { get; }

    /// <summary>That of a single probe's Student-t noise.</summary>
    public double RatioScale { get; }

    /// <summary>How many probes' ratios say as much as one would if their noise were independent.</summary>
    public double Redundancy { get; }

    /// <summary>The index of the fractions' scale.</summary>
    public int Scale { get; }

    public int Breakpoints { get; }

    /// <summary>Where a state lies: between where a tumour puts it, and where the stretches that have it do.</summary>
    /// <param name="states">By stretch.</param>
    public (double Ratio, double Imbalance) LevelOf(Tumour tumour, int state, int[] states)
    {
        Stretch[] own = [.. All.Where((_, index) => states[index] == state)];
        var (ratio, imbalance) = (tumour.Ratio(Copies.All[state].Total), tumour.Imbalance(Copies.All[state]));
        double lift = own.Sum(stretch => Trust(stretch) * Math.Clamp(stretch.Ratio - ratio, -0.15, 0.15)) / (1 + own.Sum(Trust));
        return (ratio + lift, imbalance == 0 || own is [] ? imbalance : Imbalance(Enumerable.Range(0, Imbalances).MaxBy(Fit)));

        static double Trust(Stretch stretch) => 0.0004 / (0.0004 + stretch.Variance);

        double Fit(int index) =>
            own.Sum(stretch => (double)stretch.Fractions[Scale * Imbalances + index])
            - Math.Pow((Imbalance(index) - imbalance) / (0.003 + 0.02 * imbalance), 2) / 2;
    }

    /// <summary>Each stretch may have any imbalance, but is balanced about half the time.</summary>
    private static int BestScale(Stretch[] stretches) =>
        Enumerable
            .Range(0, Scales)
            .MaxBy(scale =>
                stretches.Sum(stretch =>
                {
                    float[] row = stretch.Fractions[(scale * Imbalances)..((scale + 1) * Imbalances)];
                    float top = row.Max();
                    return top + Math.Log(Math.Exp(row[0] - top) + row.Average(log => Math.Exp(log - top)));
                })
            );

    private static Stretch Join(Stretch[] bins, double spread)
    {
        var fractions = new float[Scales * Imbalances];
        Array.ForEach(bins, bin => TensorPrimitives.Add<float>(fractions, bin.Fractions, fractions));
        int probes = bins.Sum(bin => bin.Probes);
        return new(probes, bins.Sum(bin => bin.Probes * bin.Ratio) / probes, spread * spread / probes, fractions);
    }

    /// <summary>The cut of greatest penalised likelihood, by dynamic programming.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static List<Stretch[]> Cut(Stretch[] bins, double spread, int scale)
    {
        var (best, starts) = (new double[bins.Length + 1], new int[bins.Length + 1]);
        Span<double> logs = stackalloc double[Imbalances / Stride + 1];
        for (int end = 1; end <= bins.Length; end++)
        {
            var (probes, sum) = (0.0, 0.0);
            logs.Clear();
            best[end] = double.NegativeInfinity;
            for (int start = end - 1; start >= 0; start--)
            {
                (probes, sum) = (probes + bins[start].Probes, sum + bins[start].Probes * bins[start].Ratio);
                double top = double.NegativeInfinity;
                for (int d = 0; d < logs.Length; d++)
                    top = double.MaxNative(top, logs[d] += bins[start].Fractions[scale * Imbalances + Stride * d]);

                if (best[start] + sum * sum / probes / (2 * spread * spread) + top - Penalty is var score && score > best[end])
                    (best[end], starts[end]) = (score, start);
            }
        }

        var pieces = new List<Stretch[]>();
        for (int end = bins.Length; end > 0; end = starts[end])
            pieces.Add(bins[starts[end]..end]);

        return pieces;
    }

    /// <summary>A bin's ratio is the mean of its probes', with the far ones drawn in towards their median.</summary>
    private Stretch[] Bins(AlleleProfile profile, FractionNoise noise, Arm arm, int size)
    {
        var bins = new Stretch[Math.Max(1, arm.Count / size)];
        for (int bin = 0; bin < bins.Length; bin++)
        {
            int first = arm.First + (int)((long)bin * arm.Count / bins.Length),
                count = arm.First + (int)((bin + 1L) * arm.Count / bins.Length) - first;
            double median = Robust.Median(count, i => profile.Ratios[first + i].Value),
                sum = 0;
            var fractions = new float[Scales * Imbalances];
            for (int i = first; i < first + count; i++)
            {
                sum += Math.Clamp(profile.Ratios[i].Value, median - 2.5 * RatioScale, median + 2.5 * RatioScale);
                noise.Add(profile.Alleles[i], fractions);
            }

            bins[bin] = new(count, sum / count, Variance: double.NaN, fractions);
        }

        return bins;
    }
}
