using LossDsl.Kernels;

namespace LossDsl;

/// <summary>Says where labels break a rule that binds reports alone, so that no report can match them. Null if they never do.</summary>
internal static class BrokenConstraints
{
    public static string? Ends(CompiledSpace space, short[] labels, ImmutableArray<int> lengths)
    {
        int[] sites =
        [
            .. SequenceLengths
                .Ranges(lengths)
                .Select(range => range.End - 1)
                .Where(site => labels[site] != Labels.None && !space.CanEnd(labels[site])),
        ];
        return Describe("Labelled sequences that end in a state that ForbidEnd names", sites, space, labels, lengths);
    }

    /// <summary>A segment beside an unlabelled site may be longer than it looks, and one that is a whole sequence is allowed.</summary>
    public static string? Lengths(CompiledSpace space, int[]? least, short[] labels, ImmutableArray<int> lengths)
    {
        var sites = new List<int>();
        foreach (var (first, end) in SequenceLengths.Ranges(lengths))
        {
            for (int start = first, next = first; start < end; start = next)
            {
                while (next < end && labels[next] == labels[start])
                    next++;

                bool isKnown = !labels.AsSpan(Math.Max(first, start - 1)..Math.Min(end, next + 1)).Contains(Labels.None);
                if (isKnown && next - start < least?[labels[start]] && next - start < end - first)
                    sites.Add(start);
            }
        }

        return Describe("Labelled segments that are shorter than their MinLength", [.. sites], space, labels, lengths);
    }

    private static string? Describe(string kind, int[] sites, CompiledSpace space, short[] labels, ImmutableArray<int> lengths) =>
        sites is [var site, ..]
            ? Invariant($"{kind}: {sites.Length}. The first is {space.Names[labels[site]]} at {SequenceLengths.Place(lengths, site)}.")
            : null;
}
