using System.Text;
using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis.Text;

namespace LossDsl.Tables;

/// <summary>A cell's text without quotes or padding, and where that text stands.</summary>
internal readonly record struct GridCell(string Text, TextSpan Span);

/// <summary>A table's text split into cells: the header from its corner on, and the rows beneath it. Titles and blank rows are dropped.</summary>
/// <remarks>Written here because an analyzer should load no other assembly, and because diagnostics need each cell's position.</remarks>
internal sealed record Grid(char Delimiter, GridCell[] Header, GridCell[][] Rows)
{
    /// <summary>Columns lined up with spaces.</summary>
    public const char Spaces = ' ';

    /// <summary>Brackets and arrows keep a spaced label such as "(A, B)" or "truth \ called" in one piece.</summary>
    private static readonly Regex SpacedCell = new(
        @"\([^()\r\n]{0,200}\)|[^\s\0]+(?:[ ](?:[\\/>→]|->)[ ][^\s\0]+)?",
        RegexOptions.CultureInvariant
    );

    /// <summary>The delimiter is the one under which some cell is a corner and has most cells to its right. Null if none is.</summary>
    public static Grid? Parse(string text, Func<string, bool> isCorner) =>
        "\t;,| "
            .Where(delimiter => text.Contains(delimiter))
            .Select(delimiter => Parse(text, delimiter, isCorner))
            .Where(grid => grid is not null)
            .OrderByDescending(grid => (grid!.Delimiter != Spaces, grid.Header.Length))
            .FirstOrDefault();

    /// <summary>Where the corner should have been: the first cell of the first of the longest rows.</summary>
    public static GridCell LikelyCorner(string text) =>
        "\t;,| "
            .SelectMany(delimiter => Split(text, delimiter).Take(20).Select(row => (Delimiter: delimiter, Row: row)))
            .Where(split => split.Row.Count > 1)
            .OrderByDescending(split => (split.Delimiter != Spaces, split.Row.Count))
            .Select(split => split.Row[split.Delimiter == '|' && split.Row[0].Text.Length == 0 ? 1 : 0])
            .DefaultIfEmpty(new("", default))
            .First();

    private static Grid? Parse(string text, char delimiter, Func<string, bool> isCorner)
    {
        GridCell[]? header = null;
        var rows = new List<GridCell[]>();
        int corner = 0;
        foreach (List<GridCell> row in Split(text, delimiter))
        {
            if (header is null)
            {
                corner = row.FindIndex(cell => isCorner(cell.Text));
                int end = row.FindLastIndex(cell => cell.Text.Length > 0) + 1;
                header = corner >= 0 && end - corner > 2 ? [.. row.GetRange(corner, end - corner)] : null;
            }
            else if (
                row.Skip(corner).Any(cell => cell.Text.Trim('-', ':', '=', '+').Length > 0)
                && !row[0].Text.StartsWith("#", StringComparison.Ordinal)
            )
            {
                rows.Add([.. row.Skip(corner)]);
            }
        }

        return header is null ? null : new(delimiter, header, [.. rows]);
    }

    private static IEnumerable<List<GridCell>> Split(string text, char delimiter)
    {
        for (int at = 0; at < text.Length; at++)
        {
            var row = new List<GridCell>();
            if (delimiter == Spaces)
            {
                int start = at;
                at = text.IndexOfAny(['\r', '\n'], at) is >= 0 and int end ? end : text.Length;
                foreach (Match match in SpacedCell.Matches(text[start..at]))
                    row.Add(new(match.Value.Trim('\uFEFF'), new(start + match.Index, match.Length)));
            }
            else
            {
                for (row.Add(Cell(text, delimiter, ref at)); at < text.Length && text[at] == delimiter;)
                {
                    at++;
                    row.Add(Cell(text, delimiter, ref at));
                }
            }

            if (row.Count > 0)
                yield return row;
        }
    }

    /// <summary>Reads up to the next delimiter or line end that is outside quotes.</summary>
    private static GridCell Cell(string text, char delimiter, ref int at)
    {
        var value = new StringBuilder();
        int first = -1,
            last = -1,
            length = 0;
        bool isQuoted = false;
        for (; at < text.Length && (isQuoted || (text[at] != delimiter && text[at] is not ('\r' or '\n'))); at++)
        {
            char letter = text[at];
            bool isDoubled = isQuoted && letter == '"' && at + 1 < text.Length && text[at + 1] == '"';
            if (isDoubled)
            {
                at++;
            }
            else if (letter == '"' && (isQuoted || (first < 0 && text.IndexOf('"', at + 1) > 0)))
            {
                isQuoted = !isQuoted;
                continue;
            }

            // UTF-16 without a byte-order mark arrives with a NUL beside each letter.
            if (letter is '\0' or '\uFEFF' or '\u200B' or '\u001A' || (first < 0 && char.IsWhiteSpace(letter)))
                continue;

            value.Append(letter);
            if (!char.IsWhiteSpace(letter))
                (first, last, length) = (first < 0 ? at : first, at, value.Length);
        }

        return first < 0 ? new("", new(at, 0)) : new(value.ToString(0, length), TextSpan.FromBounds(first, last + 1));
    }
}
