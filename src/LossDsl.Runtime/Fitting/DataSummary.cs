using MathNet.Numerics.Statistics;

namespace LossDsl.Fitting;

/// <summary>What fitting needs to know of the data as a whole, from an even sample of its sites.</summary>
internal sealed class DataSummary
{
    private const int MostSampled = 2048;

    private readonly double[][] _sorted;

    public DataSummary(Series series, int dimension)
    {
        List<double>[] columns = [.. Enumerable.Range(0, dimension).Select(_ => new List<double>())];
        int sites = series.Length,
            sampled = Math.Min(sites, MostSampled);
        for (int site = 0; site < sites; site++)
        {
            int column = 0;
            while (column < dimension && double.IsNaN(series[site, column]))
                column++;

            Observed += column < dimension ? 1 : 0;
        }

        for (int column = 0; column < dimension; column++)
        {
            // The first finite value of each stretch, so that a sparse column is sampled too.
            for (long part = 0; part < sampled; part++)
            {
                int site = (int)(part * sites / sampled),
                    end = (int)((part + 1) * sites / sampled);
                while (site < end && !double.IsFinite(series[site, column]))
                    site++;

                if (site < end)
                    columns[column].Add(series[site, column]);
            }
        }

        _sorted = [.. columns.Select(column => column.Order().ToArray())];
    }

    /// <summary>The sites that are not wholly missing.</summary>
    public int Observed { get; }

    /// <summary>By column: the interquartile range of the distinct values, or their size if there is only one.</summary>
    public double[] Spreads =>
        [
            .. _sorted.Select(column =>
                column.Distinct().ToArray() switch
                {
                    [] or [0] => 1,
                    [double only] => Math.Abs(only),
                    var distinct => Math.Min(SortedArrayStatistics.InterquartileRange(distinct), double.MaxValue),
                }
            ),
        ];

    /// <summary>The share of the first column that lies below a value, with equal values in random order.</summary>
    public double Rank(double value, Random random)
    {
        int below = CountBelow(value),
            notAbove = CountBelow(Math.BitIncrement(value));
        return (below + (notAbove - below) * random.NextDouble()) / Math.Max(1, _sorted[0].Length);
    }

    private int CountBelow(double value)
    {
        int low = 0,
            high = _sorted[0].Length;
        while (low < high)
            (low, high) = _sorted[0][(low + high) / 2] < value ? ((low + high) / 2 + 1, high) : (low, (low + high) / 2);

        return low;
    }
}
