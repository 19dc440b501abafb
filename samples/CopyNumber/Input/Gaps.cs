namespace CopyNumber.Input;

/// <summary>Splits chromosomes where so much is unseen that no segment should claim to span it.</summary>
internal static class Gaps
{
    /// <summary>About as long as a centromere.</summary>
    private const int Shortest = 3_000_000;

    /// <summary>How many probes a gap leaves out. Scattered ones leave wide gaps by chance, and even bins do not.</summary>
    private const int ScatteredProbes = 100,
        EvenBins = 5;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Arm[] Split(ReadOnlySpan<Probe> probes, string[] chromosomes, int? given)
    {
        var arms = new List<Arm>();
        for (int first = 0, end; first < probes.Length; first = end)
        {
            int even = 0;
            for (end = first; end < probes.Length && probes[end].Chromosome == probes[first].Chromosome; end++)
                even += end >= first + 2 && IsEven(probes[end - 2], probes[end - 1], probes[end]) ? 1 : 0;

            long span = probes[end - 1].End - probes[first].Start,
                count = end - first,
                least = even > 0.7 * count ? EvenBins : ScatteredProbes;
            for (int start = first, i = first + 1; i <= end; i++)
            {
                long length = i == end ? 0 : probes[i].Start - probes[i - 1].End;
                if (i == end || (given is null ? length >= Shortest && length * (count - 2) >= least * (span - length) : length >= given))
                {
                    arms.Add(new(chromosomes[probes[first].Chromosome], start, i - start));
                    start = i;
                }
            }
        }

        return [.. arms];
    }

    private static bool IsEven(Probe a, Probe b, Probe c) => c.Start == b.End + 1 || c.Start - b.Start == b.Start - a.Start;
}
