using MathNet.Numerics.Statistics;

namespace CopyNumber;

internal static class Robust
{
    /// <summary>An even sample of this many fixes a median to well under a percent of the spread.</summary>
    private const int MostSampled = 50_000;

    /// <summary>The median of some numbered values; 0 if there are none.</summary>
    public static double Median(int count, Func<int, double> value)
    {
        var sample = new double[Math.Min(count, MostSampled)];
        for (int i = 0; i < sample.Length; i++)
            sample[i] = value((int)((long)i * count / sample.Length));

        return count == 0 ? 0 : ArrayStatistics.MedianInplace(sample);
    }
}
