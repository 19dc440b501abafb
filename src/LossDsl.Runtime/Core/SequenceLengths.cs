namespace LossDsl;

internal static class SequenceLengths
{
    /// <summary>Checks that lengths, if there are any, cover the sites.</summary>
    public static void Validate(ReadOnlySpan<int> lengths, int sites, string argument)
    {
        if (!lengths.IsEmpty && Total(lengths, argument) != sites)
            throw new ArgumentException(Invariant($"{argument} sum to {Total(lengths, argument)}, but there are {sites} sites."), argument);
    }

    public static int Total(ReadOnlySpan<int> lengths, string argument)
    {
        long total = 0;
        for (int i = 0; i < lengths.Length; i++)
        {
            total +=
                lengths[i] >= 0
                    ? lengths[i]
                    : throw new ArgumentException(Invariant($"{argument} is {lengths[i]} for sequence {i}."), argument);
        }

        return total <= int.MaxValue
            ? (int)total
            : throw new ArgumentException(Invariant($"{argument} sum to {total}, which is too many sites."), argument);
    }

    /// <summary>A site in words, with its place in its own sequence if there are several.</summary>
    public static string Place(ImmutableArray<int> lengths, int site)
    {
        var (sequence, within) = (0, site);
        while (within >= lengths[sequence])
            within -= lengths[sequence++];

        return lengths.Length == 1 ? Invariant($"site {site}") : Invariant($"site {site} (site {within} of sequence {sequence})");
    }

    /// <summary>What to add to a complaint that sequences joined by mistake would explain.</summary>
    public static string Hint(ImmutableArray<int> lengths) =>
        lengths.Length == 1 ? " If these are several sequences, give their lengths." : "";

    /// <summary>The first site and the end of each sequence that has any sites.</summary>
    public static IEnumerable<(int Start, int End)> Ranges(ImmutableArray<int> lengths)
    {
        int start = 0;
        foreach (int length in lengths.Where(length => length > 0))
            yield return (start, start += length);
    }
}
