namespace CopyNumber.Calling;

internal static class CommonLevel
{
    /// <summary>
    /// The level at which most of the genome lies. The median would fall between two levels in a tumour that is half altered, so
    /// this is a peak of the density: of those at least half as high as the highest, the one nearest to zero.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Of(double[] means, double width)
    {
        if (means.Length < 3)
            return 0;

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
