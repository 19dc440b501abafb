using System.Text.RegularExpressions;
using static CopyNumber.Input.ColumnNames;

namespace CopyNumber.Input;

/// <summary>Finds where a file's table starts: at a header with usual names, or at a row that shows what its cells are.</summary>
internal static partial class Headers
{
    public const string AgilentLocus = "systematicname";

    public static LineRole RoleOf(string[] cells, ReadSettings settings)
    {
        bool isComment = cells[0].StartsWith('#');
        if (int.TryParse(settings.ChromosomeColumn, out _) && int.TryParse(settings.PositionColumn, out int position))
        {
            return !isComment && Numbers.TryWhole(cells.ElementAtOrDefault(position - 1), false, out _) && cells.Length > 2
                ? LineRole.Data
                : LineRole.Preamble;
        }

        string[] keys = [.. cells.Select(TextTable.Key)];
        bool hasPlaces = Find(keys, settings.ChromosomeColumn, Chromosome) >= 0 && Find(keys, settings.PositionColumn, Point, Start) >= 0;
        return (hasPlaces && !IsSentence(cells)) || (keys.Contains(AgilentLocus) && keys.Contains("logratio")) ? LineRole.Header
            : !isComment && (IsBed(cells) || (cells.Any(IsLocus) && cells.Any(cell => double.TryParse(cell, out _)))) ? LineRole.Data
            : !isComment && cells is [var place, _, ..] && IsLocus(place) ? LineRole.Data
            : LineRole.Preamble;
    }

    /// <summary>A chromosome, a start, an end and more. A wide row must have a usual chromosome, since a preamble has numbers too.</summary>
    public static bool IsBed(string[] cells) =>
        cells is [[_, ..] chromosome, var start, var end, var fourth, .. var more]
        && long.TryParse(start, out long from)
        && long.TryParse(end, out long to)
        && from <= to
        && ((more.Length == 0 && Numbers.TryReal(fourth, out _)) || UsualChromosome().IsMatch(chromosome));

    public static bool IsLocus(string cell) => TryLocus(cell, out _, out _, out _);

    /// <summary>Reads <c>chr7:100-200</c> or <c>chr7:100</c>.</summary>
    public static bool TryLocus(ReadOnlySpan<char> cell, out ReadOnlySpan<char> chromosome, out long start, out long end)
    {
        int colon = cell.LastIndexOf(':');
        ReadOnlySpan<char> range = cell[(colon + 1)..];
        int dash = range.IndexOfAny('-', '–');
        chromosome = cell[..Math.Max(0, colon)];
        (start, end) = (0, 0);
        return colon > 0
            && !chromosome.ContainsAny(' ', ':')
            && (dash >= 0 || (range.Length > 2 && UsualChromosome().IsMatch(chromosome)))
            && Numbers.TryWhole(dash < 0 ? range : range[..dash], false, out start)
            && Numbers.TryWhole(range[(dash + 1)..], false, out end);
    }

    /// <summary>The names on the line above a table that was known by its first row, if that line has one for each cell.</summary>
    public static string[]? Above(TextTable table)
    {
        string line = table.Preamble.LastOrDefault(line => line.Any(char.IsLetterOrDigit) && !UnplacedRow().IsMatch(line)) ?? "";
        string[] cells = TextTable.Splits(line).FirstOrDefault(split => split.Delimiter == table.Delimiter).Cells ?? [line];
        if (Track().IsMatch(line) || line.StartsWith('@') || (line.StartsWith('#') && table.Delimiter == LineFeed.Spaces))
            return null;

        // R leaves the row names without a heading.
        cells = cells.Length == table.FirstRow.Length - 1 && line.Length > 0 && IsLocus(table.FirstRow[0]) ? ["", .. cells] : cells;
        return cells.Length == table.FirstRow.Length ? cells : null;
    }

    /// <summary>An attribute of a BED file's track line.</summary>
    public static string? OfTrack(TextTable table, string attribute) =>
        table
            .Preamble.Where(line => Track().IsMatch(line))
            .SelectMany(line => Attribute().Matches(line))
            .LastOrDefault(match => match.Groups["name"].Value == attribute)
            ?.Groups["value"]
            .Value;

    /// <summary>Why none of these lines is a header.</summary>
    public static (int? Line, string Cause) Explain(IReadOnlyList<string> lines, ReadSettings settings)
    {
        foreach (var (index, line) in lines.Index().Where(line => !line.Item.StartsWith('@')))
        {
            if (line.StartsWith("fixedStep", StringComparison.Ordinal) || line.StartsWith("variableStep", StringComparison.Ordinal))
            {
                return (
                    index + 1,
                    lines.Skip(index + 1).Take(50).All(row => !row.Contains('.') && !row.Contains('-'))
                        ? "this wiggle track holds raw read counts, not ratios. Normalise them against a reference first."
                        : "this is a wiggle track. Convert it to bedGraph first."
                );
            }

            string[] cells = TextTable.Splits(line).First().Cells,
                keys = [.. cells.Select(TextTable.Key)];
            bool hasChromosome = Find(keys, settings.ChromosomeColumn, Chromosome) >= 0;
            if (
                keys.Length > 1
                && !line.Contains(". ", StringComparison.Ordinal)
                && (
                    hasChromosome
                    || Find(keys, settings.PositionColumn, Point, Start) >= 0
                    || cells.Any(cell => Describe(cell, 0).Claim == Claim.Logarithm)
                )
            )
            {
                return (
                    index + 1,
                    hasChromosome ? Lacks("position", settings.PositionColumn, line) : Lacks("chromosome", settings.ChromosomeColumn, line)
                );
            }
        }

        var (first, text) = lines.Index().First(line => !string.IsNullOrWhiteSpace(line.Item));
        return (
            first + 1,
            $"no header names a chromosome and a position, and this is not a bedGraph: {InputException.Quote(text)}. Give the columns by name or number, as in --chromosome-column 1 --position-column 2 --value-column 3."
        );
    }

    private static string Lacks(string what, string? wanted, string line) =>
        wanted is null
            ? $"the header has no column of {what}s: {InputException.Quote(line)}. Ratios without positions cannot be segmented; if the column is there, name it with --{what}-column."
            : $"there is no column {InputException.Quote(wanted)} in {InputException.Quote(line)}.";

    /// <summary>A title such as "Ratios by chromosome and position" has the words of a header too.</summary>
    private static bool IsSentence(string[] cells) => cells.Any(cell => cell is "by" or "and" or "of" or "per" or "for");

    [GeneratedRegex(@"^(?:chr\w+|\d{1,2}|[XY]|MT?|NC_[\d.]+)$", RegexOptions.IgnoreCase)]
    private static partial Regex UsualChromosome();

    /// <summary>A line with a decimal for a cell is a row, though it has no place.</summary>
    [GeneratedRegex(@"[\t,; ]""?-?\d+\.\d+""?(?:[\t,; ]|$)")]
    private static partial Regex UnplacedRow();

    [GeneratedRegex(@"^\W*(?:track|browser)\b")]
    private static partial Regex Track();

    [GeneratedRegex("""(?<name>\w+)=(?:"+(?<value>[^"]*)"|(?<value>\S*))""")]
    private static partial Regex Attribute();
}
