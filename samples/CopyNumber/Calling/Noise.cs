using CopyNumber.Input;

namespace CopyNumber.Calling;

/// <summary>What a sample's own probes say of their noise.</summary>
/// <param name="Scale">The standard deviation of one probe, outliers aside.</param>
/// <param name="Effective">That of independent probes whose mean would vary as much, given that neighbours err together.</param>
/// <param name="Baseline">The log2 ratio of two copies.</param>
/// <param name="UsualWeight">The median of the probes' weights.</param>
internal sealed record Noise(double Scale, double Effective, double Baseline, double UsualWeight)
{
    /// <summary>For normal noise, the median absolute difference of two values is 0.954 standard deviations.</summary>
    private const double MedianDifference = 0.9539;

    /// <summary>Fewer differences than this say little, so a typical array's noise stands in unless they show more.</summary>
    private const int Fewest = 20;

    private const double Typical = 0.15,
        Least = 0.02;

    /// <summary>Long enough to show waves, and short enough that few blocks hold a breakpoint.</summary>
    private const int Block = 8;

    public static Noise Of(Profile profile, double? baseline)
    {
        double[] differences = Differences(profile, 1, out _),
            blockDifferences = Differences(profile, Block, out double[] blocks);
        double scale = Math.Max(differences.Length < Fewest ? Typical : Least, Sd(differences));

        // Waves of GC content move neighbours together, so that a mean of several is noisier than their number suggests.
        double effective = blockDifferences.Length < Fewest ? scale : Math.Sqrt(Block) * Math.Min(scale, Sd(blockDifferences));
        baseline ??= blocks.Length < 3 ? 0 : CommonLevel(blocks, Math.Max(0.05, scale / 2));
        return new(scale, Math.Max(scale, effective), baseline.Value, Robust.Median(profile.Count, i => profile[i].Weight));
    }

    private static double Sd(double[] differences) => Robust.Median(differences.Length, i => differences[i]) / MedianDifference;

    /// <summary>The absolute differences of neighbouring blocks' means, which a few true breakpoints do not disturb.</summary>
    private static double[] Differences(Profile profile, int size, out double[] means)
    {
        var (differences, all) = (new List<double>(), new List<double>());
        int step = size * Math.Max(1, profile.Count / size / 50_000);
        foreach (Arm arm in profile.Arms)
        {
            for (int first = arm.First; first + size <= arm.First + arm.Count; first += step)
            {
                all.Add(Mean(first));
                if (first + 2 * size <= arm.First + arm.Count)
                    differences.Add(Math.Abs(Mean(first + size) - all[^1]));
            }
        }

        means = [.. all];
        return [.. differences];

        double Mean(int first)
        {
            double sum = 0;
            for (int i = first; i < first + size; i++)
                sum += profile[i].Value;

            return sum / size;
        }
    }

    /// <summary>
    /// The level at which most of the genome lies. The median would fall between two levels in a tumour that is half altered, so
    /// this is a peak of the density: of those at least half as high as the highest, the one nearest to zero.
    /// </summary>
    private static double CommonLevel(double[] means, double width)
    {
        Array.Sort(means);
        var density = new int[means.Length];
        for (int i = 0, low = 0, high = 0; i < means.Length; i++)
        {
            while (means[low] < means[i] - width)
                low++;

            while (high < means.Length && means[high] <= means[i] + width)
                high++;

            density[i] = high - low;
        }

        int highest = density.Max();
        double level = means.Where((_, i) => 2 * density[i] >= highest).MinBy(Math.Abs);
        for (int climb = 0; climb < 10; climb++)
        {
            int low = Array.FindIndex(means, mean => mean >= level - 2 * width),
                high = Array.FindLastIndex(means, mean => mean <= level + 2 * width);
            level = means[(low + high) / 2];
        }

        return level;
    }
}
