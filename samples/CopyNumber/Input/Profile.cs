using System.Runtime.InteropServices;

namespace CopyNumber.Input;

/// <summary>Probes with no gap between them, which are decoded together: a chromosome, or an arm of one.</summary>
internal readonly record struct Arm(string Chromosome, int First, int Count);

/// <summary>A sample's log2 ratios in genome order, one for each place, with positions counted from 1 and ends included.</summary>
internal sealed class Profile
{
    /// <summary>A gap is at least as long as a centromere, and leaves out this many probes at the spacing of the rest of the chromosome.</summary>
    private const int ShortestGap = 3_000_000,
        ProbesInAGap = 100;

    /// <summary>A linear ratio of zero has no logarithm. This is well inside the range of a deletion.</summary>
    private const double LeastLinear = 1 / 64.0;

    private readonly List<Probe> _probes;

    private Profile(string sample, List<Probe> probes, string[] chromosomes, int? gap)
    {
        (Sample, _probes) = (sample, probes);
        var arms = new List<Arm>();
        for (int first = 0, end; first < probes.Count; first = end)
        {
            for (end = first; end < probes.Count && probes[end].Chromosome == probes[first].Chromosome;)
                end++;

            long span = probes[end - 1].End - probes[first].Start;
            for (int start = first, i = first + 1; i <= end; i++)
            {
                if (i == end || IsGap(probes[i].Start - probes[i - 1].End, span, end - first, gap))
                {
                    arms.Add(new(chromosomes[probes[first].Chromosome], start, i - start));
                    start = i;
                }
            }
        }

        Arms = [.. arms];
    }

    public string Sample { get; }

    public Arm[] Arms { get; }

    public int Count => _probes.Count;

    /// <summary>The mean distance between neighbours within an arm.</summary>
    public double Spacing =>
        Arms.Sum(arm => (double)_probes[arm.First + arm.Count - 1].Start - _probes[arm.First].Start) / Math.Max(1, Count - Arms.Length);

    public Probe this[int index] => _probes[index];

    public static Profile Of(RawSample raw, int? gap, Action<string> note)
    {
        List<Probe> probes = raw.Probes;
        ToLog2(raw);
        if (probes.Count == 0)
            throw new InputException(raw.File, raw.Line, $"sample {raw.Name} has no ratios.");

        int[] order = [.. Enumerable.Range(0, raw.Chromosomes.Count).OrderBy(index => raw.Chromosomes[index], Chromosomes.Order)],
            rank = new int[order.Length];
        for (int i = 0; i < order.Length; i++)
            rank[order[i]] = i;

        bool isSorted = true;
        for (int i = 0; i < probes.Count; i++)
        {
            int start = probes[i].Start + (raw.IsZeroBased ? 1 : 0);
            probes[i] = probes[i] with { Chromosome = rank[probes[i].Chromosome], Start = start, End = Math.Max(start, probes[i].End) };
            isSorted &= i == 0 || probes[i - 1].CompareTo(probes[i]) <= 0;
        }

        if (!isSorted)
            CollectionsMarshal.AsSpan(probes).Sort();

        if (MergeRepeats(probes) is > 0 and int merged)
            note($"{raw.Name}: {merged:N0} probes repeat a position, and are averaged with the others there.");

        return new(raw.Name, probes, [.. order.Select(index => raw.Chromosomes[index])], gap);
    }

    private static bool IsGap(long length, long span, int probes, int? given) =>
        given is null ? length >= ShortestGap && length * (probes - 2) >= ProbesInAGap * (span - length) : length >= given;

    private static void ToLog2(RawSample raw)
    {
        List<Probe> probes = raw.Probes;
        if (raw.Scale == Scale.Linear)
        {
            // Some callers write -1 where they have no ratio; other negatives are noise about no copies. Two copies may be 1 or 2.
            probes.RemoveAll(probe => probe.Value == -1);
            double usual = Robust.Median(probes.Count, i => probes[i].Value),
                normal = usual is > 0.7 and < 1.5 or 0 ? 1
                : usual is >= 1.5 and < 2.8 ? 2
                : usual;
            for (int i = 0; i < probes.Count; i++)
                probes[i] = probes[i] with { Value = (float)Math.Log2(Math.Max(LeastLinear, probes[i].Value / normal)) };

            return;
        }

        double median = Robust.Median(probes.Count, i => probes[i].Value);
        string? cause =
            Math.Abs(median) > 5
                ? $"the values of {raw.Name} are around {median:G3}, so they are raw read counts or intensities, not ratios. Normalise them against a reference first."
            : raw.Scale is null && median >= 0.7 && probes.Count(probe => probe.Value < 0) <= probes.Count / 10
                ? $"the values of {raw.Name} are around {median:G3}, and the header does not say whether they are log2 or linear ratios. Pass --scale linear or --scale log2."
            : null;
        if (cause is not null)
            throw new InputException(raw.File, raw.Line, cause);
    }

    /// <summary>A row that is there twice counts once. Different values at one place are averaged.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int MergeRepeats(List<Probe> probes)
    {
        int kept = 0,
            before = probes.Count;
        for (int first = 0, end; first < probes.Count; first = end)
        {
            double weight = 0,
                sum = 0,
                count = 0;
            for (
                end = first;
                end < probes.Count
                    && (probes[end].Chromosome, probes[end].Start, probes[end].End)
                        == (probes[first].Chromosome, probes[first].Start, probes[first].End);
                end++
            )
            {
                if (end == first || probes[end] != probes[end - 1])
                    (weight, sum, count) = (weight + probes[end].Weight, sum + (double)probes[end].Weight * probes[end].Value, count + 1);
            }

            probes[kept++] = probes[first] with { Value = (float)(sum / weight), Weight = (float)(weight / count) };
        }

        probes.RemoveRange(kept, before - kept);
        return before - kept;
    }
}
