using System.Globalization;
using System.Text.RegularExpressions;

namespace LossDsl.Tables;

/// <summary>Reads the numbers of one table, whose cells between them may show whether it writes decimals with a point or a comma.</summary>
internal sealed class NumberReader
{
    private static readonly Regex Grouped = new(
        @"^[-+]?[1-9][0-9]{0,2}(?<mark>[.,' ’])[0-9]{3}(?:\k<mark>[0-9]{3})*(?<decimals>(?!\k<mark>)[.,][0-9]+)?$",
        RegexOptions.CultureInvariant
    );

    private readonly bool _showsPoint,
        _showsComma,
        _hasSemicolons;

    public NumberReader(IEnumerable<string> cells, char delimiter)
    {
        _hasSemicolons = delimiter == ';';
        foreach (string cell in cells.Where(cell => cell.Contains('.') || cell.Contains(',')).Select(Clean))
        {
            Match grouped = Grouped.Match(cell);
            string decisive =
                grouped.Success ? grouped.Groups["decimals"].Value
                : Parse(cell) is null ? ""
                : cell;
            _showsPoint |= decisive.Contains('.');
            _showsComma |= decisive.Contains(',');
        }
    }

    /// <summary>The number, or null and what is wrong, as the end of a sentence about the cell.</summary>
    public double? Read(string written, out string problem)
    {
        problem = "";
        if (written.All(letter => letter is >= '0' and <= '9') && Parse(written) is { } whole)
            return whole;

        string cell = Clean(written);
        if (Grouped.Match(cell) is { Success: true } grouped)
        {
            string mark = grouped.Groups["mark"].Value,
                bare = cell.Replace(mark, "");
            bool mayBeDecimal = mark is "." or "," && !grouped.Groups["decimals"].Success && bare.Length == cell.Length - 1;
            char? decimalMark =
                _showsPoint != _showsComma ? (_showsPoint ? '.' : ',')
                : mark == "." && !_hasSemicolons && !_showsComma ? '.'
                : null;
            if (mayBeDecimal && decimalMark is null)
            {
                problem =
                    FormattableString.Invariant(
                        $"is '{written}', which could be {Parse(cell)} or {bare}: nothing else in the table shows whether '{mark}' marks decimals or thousands"
                    ) + ". Write it without a thousands separator, or with more or fewer than three decimals";
                return null;
            }

            cell = mayBeDecimal && decimalMark == mark[0] ? cell : bare;
        }

        problem = $"is '{written}', which is not a number. Write one such as 2.5";
        return cell.ToUpperInvariant() switch
        {
            "NAN" => double.NaN,
            "INF" or "INFINITY" or "∞" => double.PositiveInfinity,
            _ => Parse(cell),
        };
    }

    private static double? Parse(string cell) =>
        double.TryParse(cell.Replace(',', '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out double value) ? value : null;

    /// <summary>Drops currency signs and the marks that make a spreadsheet keep a number as text, and evens out minus signs and spaces.</summary>
    private static string Clean(string cell) =>
        string.Concat(
                cell.Where(letter => CharUnicodeInfo.GetUnicodeCategory(letter) != UnicodeCategory.CurrencySymbol)
                    .Select(letter =>
                        letter == '\u2212' ? '-'
                        : char.IsWhiteSpace(letter) ? ' '
                        : letter
                    )
            )
            .TrimStart('\'', '=')
            .Trim('"', ' ');
}
