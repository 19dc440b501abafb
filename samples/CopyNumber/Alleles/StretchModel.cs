using System.Numerics;
using System.Runtime.InteropServices;
using static CopyNumber.Alleles.FractionNoise;

namespace CopyNumber.Alleles;

/// <summary>
/// How well a tumour explains the stretches. Each has one state, but however long it is, it may miss that state's ratio by a wave and its
/// imbalance by a little. A few fit no state at all, as a subclone's do not.
/// </summary>
internal sealed class StretchModel
{
    /// <summary>The chance that a stretch fits no state, times the density of its ratio then.</summary>
    private const double Misfit = 0.01;

    /// <summary>A stretch's own scale of fractions is within about this many steps of the sample's.</summary>
    private const double ScaleSpread = 1;

    private readonly Stretch[] _stretches;
    private readonly int _probes,
        _padded;

    /// <summary>By stretch and imbalance, the likelihood of its fractions, with a mean of 1.</summary>
    private readonly double[][] _balances;
    private readonly double[] _ratios;
    private readonly Dictionary<double, double[]> _precisions = [];

    public StretchModel(Stretches stretches, double[] waves)
    {
        _stretches = stretches.All;
        (_probes, _padded) = (
            _stretches.Sum(stretch => stretch.Probes),
            (_stretches.Length / Vector<double>.Count + 1) * Vector<double>.Count
        );
        _balances = [.. _stretches.Select(stretch => Balance(stretch, stretches.Scale))];
        _ratios = Padded(i => _stretches[i].Ratio);
        foreach (double wave in waves)
            _precisions[wave] = Padded(i => 1 / Math.Sqrt(_stretches[i].Variance + wave * wave));
    }

    public int Count => _stretches.Length;

    /// <summary>The ratio at the stretches' mean amount of DNA. The highest are capped, as the states are.</summary>
    public double Centre(double compression)
    {
        double most = Robust.Median(Count, i => _stretches[i].Ratio) + 2 * compression;
        return compression
            * Math.Log2(_stretches.Sum(stretch => stretch.Probes * Math.Pow(2, Math.Min(most, stretch.Ratio) / compression)) / _probes);
    }

    /// <summary>What depends only on the purity and the contrast: by karyotype, total copies and stretch, prior times likelihood of the fractions.</summary>
    public double[][][] Weights(Tumour tumour) =>
        [
            .. Karyotypes.All.Select(karyotype =>
                Enumerable
                    .Range(0, Copies.MostTotal + 1)
                    .Select(total =>
                    {
                        int[] states = [.. Enumerable.Range(0, Copies.All.Length).Where(state => Copies.All[state].Total == total)];
                        return Padded(i => states.Sum(state => karyotype.States[state] * Weight(i, tumour, Copies.All[state])));
                    })
                    .ToArray()
            ),
        ];

    /// <summary>Writes the log-likelihood under each karyotype.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void LogLikelihoods(ReadOnlySpan<double> levels, double wave, double[][][] weights, Span<double> logs)
    {
        const int Factors = 16;
        Span<Vector<double>> densities = stackalloc Vector<double>[levels.Length],
            products = stackalloc Vector<double>[logs.Length];
        ReadOnlySpan<Vector<double>> ratios = Vectors(_ratios),
            precisions = Vectors(_precisions[wave]);
        logs.Clear();
        for (int first = 0; first < ratios.Length; first += Factors)
        {
            products.Fill(Vector<double>.One);
            for (int i = first; i < Math.Min(ratios.Length, first + Factors); i++)
            {
                for (int total = 0; total < levels.Length; total++)
                    densities[total] = RatioDensity(ratios[i] - new Vector<double>(levels[total]), precisions[i]);

                for (int kind = 0; kind < logs.Length; kind++)
                {
                    var sum = new Vector<double>(Misfit);
                    for (int total = 0; total < levels.Length; total++)
                        sum += densities[total] * new Vector<double>(weights[kind][total], i * Vector<double>.Count);

                    products[kind] *= sum;
                }
            }

            for (int kind = 0; kind < logs.Length; kind++)
                logs[kind] += Vector.Sum(Vector.Log(products[kind]));
        }
    }

    /// <summary>Each stretch's most probable state.</summary>
    public int[] States(Tumour tumour, double wave, int karyotype)
    {
        double[] levels = [.. Copies.All.Select(state => tumour.Ratio(state.Total))];
        return
        [
            .. _stretches.Select(
                (stretch, i) =>
                    Enumerable
                        .Range(0, levels.Length)
                        .MaxBy(state =>
                            Karyotypes.All[karyotype].States[state]
                            * Weight(i, tumour, Copies.All[state])
                            * RatioDensity(new(stretch.Ratio - levels[state]), new(_precisions[wave][i]))[0]
                        )
            ),
        ];
    }

    /// <summary>The share of the probes that lie in some of the stretches.</summary>
    public double Share(Func<int, bool> isIn) => Enumerable.Range(0, Count).Where(isIn).Sum(i => (double)_stretches[i].Probes) / _probes;

    private static ReadOnlySpan<Vector<double>> Vectors(double[] values) => MemoryMarshal.Cast<double, Vector<double>>(values);

    /// <summary>Student's, with 3 degrees of freedom.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> RatioDensity(Vector<double> miss, Vector<double> precision)
    {
        Vector<double> sum = Vector<double>.One + miss * precision * (miss * precision) * (1.0 / 3);
        return precision * 0.3676 / (sum * sum);
    }

    private static double[] Balance(Stretch stretch, int usualScale)
    {
        double top = Enumerable.Range(0, stretch.Fractions.Length).Max(Log);
        var exact = new double[Imbalances];
        for (int cell = 0; cell < stretch.Fractions.Length; cell++)
            exact[cell % Imbalances] += Math.Exp(Log(cell) - top);

        double mean = exact.Average();
        var blurred = new double[Imbalances];
        for (int expected = 0; expected < Imbalances; expected++)
        {
            // A great imbalance is measured less truly than a small one.
            var (width, total) = (0.006 + 0.04 * Imbalance(expected), 0.0);
            for (int actual = 0; actual < Imbalances; actual++)
            {
                double chance = Density((Imbalance(actual) - Imbalance(expected)) / width);
                (blurred[expected], total) = (blurred[expected] + chance * exact[actual], total + chance);
            }

            blurred[expected] /= total * mean;
        }

        return blurred;

        double Log(int cell) => stretch.Fractions[cell] - Math.Pow((cell / Imbalances - usualScale) / ScaleSpread, 2) / 2;
    }

    private double Weight(int stretch, Tumour tumour, Copies state)
    {
        double at = tumour.Imbalance(state) / Imbalance(1);
        int below = Math.Min((int)at, Imbalances - 2);
        return double.Lerp(_balances[stretch][below], _balances[stretch][below + 1], at - below)
            * Karyotypes.Viability(state, (double)_stretches[stretch].Probes / _probes);
    }

    /// <summary>Filled up with zeros, which give every tumour the same factor.</summary>
    private double[] Padded(Func<int, double> byStretch) => [.. Enumerable.Range(0, _padded).Select(i => i < Count ? byStretch(i) : 0)];
}
