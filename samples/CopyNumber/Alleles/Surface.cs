using CopyNumber.Calling;

namespace CopyNumber.Alleles;

/// <summary>Tumours that give the stretches nearly the same states, with the likeliest standing for them all.</summary>
/// <param name="States">By stretch.</param>
internal sealed record Solution(Tumour Tumour, int Karyotype, int[] States, double Probability);

/// <summary>The evidence for every purity and ploidy on a grid, and the distinct solutions in it.</summary>
internal sealed class Surface
{
    /// <summary>Stretches are not independent, as one event or one artefact makes several. However many there are, they count as this many.</summary>
    private const double MostIndependent = 20;

    /// <summary>Two tumours are one solution if they agree on this share of the genome.</summary>
    private const double SameShare = 0.7;

    private const double PloidyStep = 0.05,
        LeastProbability = 1e-4;

    private const int MostCompared = 500;

    private static readonly double[] Waves = [0.015, 0.035, 0.08],
        ArrayCompressions = [0.45, 0.53, 0.62, 0.7, 0.8, 0.9, 1],
        CountCompressions = [0.95, 1];

    /// <param name="mayBeArray">Whether the ratios may be compressed.</param>
    public Surface(Stretches stretches, CallSettings settings, bool mayBeArray, int threads)
    {
        Model = new(stretches, Waves);
        Purities = settings.Purity is { } purity
            ? [purity]
            : [.. Enumerable.Range(8, 93).Where(percent => percent <= 30 || percent % 2 == 0).Select(percent => percent / 100.0)];
        Ploidies = settings.Ploidy is { } ploidy
            ? [.. Enumerable.Range(-4, 9).Select(step => ploidy + step * PloidyStep)]
            : [.. Enumerable.Range(22, 89).Select(step => step * PloidyStep)];
        (double, double)[] scales =
        [
            .. (mayBeArray ? ArrayCompressions : CountCompressions).Select(compression => (compression, Model.Centre(compression))),
        ];
        Cell[] cells = [.. InOrder.Map(Purities, threads, each => Row(each, scales)).SelectMany(row => row)];
        double top = cells.Max(cell => cell.LogEvidence),
            total = cells.Sum(cell => Math.Exp(cell.LogEvidence - top));
        LogEvidence = [.. cells.Select(cell => cell.LogEvidence - top)];
        var solutions = new List<Solution>();
        foreach (Cell cell in cells.OrderByDescending(cell => cell.LogEvidence).Take(MostCompared))
        {
            int[] states = Model.States(cell.Tumour, cell.Wave, cell.Karyotype);
            int same = solutions.FindIndex(solution => Model.Share(i => solution.States[i] == states[i]) >= SameShare);
            double probability = Math.Exp(cell.LogEvidence - top) / total;
            if (same < 0)
                solutions.Add(new(cell.Tumour, cell.Karyotype, states, probability));
            else
                solutions[same] = solutions[same] with { Probability = solutions[same].Probability + probability };
        }

        // On a flat surface the cells that were compared hold only part of the probability, and stand for the rest.
        double compared = solutions.Sum(solution => solution.Probability);
        Solutions =
        [
            .. solutions
                .Select(solution => solution with { Probability = solution.Probability / compared })
                .Where(solution => solution.Probability >= LeastProbability)
                .OrderByDescending(solution => solution.Probability),
        ];
    }

    public StretchModel Model { get; }

    public double[] Purities { get; }

    public double[] Ploidies { get; }

    /// <summary>With a row of ploidies for each purity, and 0 at the top.</summary>
    public double[] LogEvidence { get; }

    /// <summary>The most probable first.</summary>
    public Solution[] Solutions { get; }

    /// <summary>Each cell takes the compression, the height of waves and the karyotype that suit it best.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Cell[] Row(double purity, (double Compression, double Centre)[] scales)
    {
        var weightsByContrast = new Dictionary<double, double[][][]>();
        double temper = Math.Min(1, MostIndependent / Model.Count);
        Span<double> levels = stackalloc double[Copies.MostTotal + 1],
            logs = stackalloc double[Karyotypes.All.Length];
        var row = new Cell[Ploidies.Length];
        for (int column = 0; column < row.Length; column++)
        {
            row[column] = new(default, 0, 0, double.NegativeInfinity);
            foreach (var (compression, centre) in scales)
            {
                var tumour = new Tumour(purity, Ploidies[column], compression, centre);
                if (!weightsByContrast.TryGetValue(tumour.Contrast, out double[][][]? weights))
                    weightsByContrast.Add(tumour.Contrast, weights = Model.Weights(tumour));

                for (int total = 0; total < levels.Length; total++)
                    levels[total] = tumour.Ratio(total);

                foreach (double wave in Waves)
                {
                    Model.LogLikelihoods(levels, wave, weights, logs);
                    for (int kind = 0; kind < logs.Length; kind++)
                    {
                        if (
                            temper * logs[kind] + Math.Log(Karyotypes.All[kind].Share) is var evidence
                            && evidence > row[column].LogEvidence
                        )
                        {
                            row[column] = new(tumour, wave, kind, evidence);
                        }
                    }
                }
            }
        }

        return row;
    }

    private readonly record struct Cell(Tumour Tumour, double Wave, int Karyotype, double LogEvidence);
}
