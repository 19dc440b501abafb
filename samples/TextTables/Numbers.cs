using System.Globalization;
using System.Text.RegularExpressions;

namespace TextTables;

/// <summary>Numbers as people and spreadsheets write them.</summary>
internal static partial class Numbers
{
    public static bool IsMissing(ReadOnlySpan<char> cell) => cell.IsEmpty || Missing().IsMatch(cell);

    /// <summary>A lone comma marks decimals. A missing value is NaN.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool TryReal(ReadOnlySpan<char> cell, out double value)
    {
        if (TryShortDecimal(cell, out value) || double.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out value))
            return true;

        value = double.NaN;
        if (IsMissing(cell))
            return true;

        string text = Plain(cell);
        if (Grouped().Match(text) is { Success: true } grouped && !MayBeGrouped(text))
            text = text.Replace(grouped.Groups["mark"].Value, "", StringComparison.Ordinal);

        text = text.EndsWith("inf", StringComparison.OrdinalIgnoreCase) ? text + "inity" : text.Replace(',', '.');
        return double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value);
    }

    /// <summary>Whether a number such as 1,234 or 1.234 could hold a thousands separator as well as decimals.</summary>
    public static bool MayBeGrouped(ReadOnlySpan<char> cell) => OneGroup().IsMatch(cell);

    /// <param name="hasDecimalCommas">Whether 1.000 is a thousand and 1,000 is one. Elsewhere 1.000 is refused, as it could be either.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool TryWhole(ReadOnlySpan<char> cell, bool hasDecimalCommas, out long value)
    {
        if (long.TryParse(cell, NumberStyles.None, CultureInfo.InvariantCulture, out value))
            return true;

        string text = Plain(cell);
        if (MayBeGrouped(text))
        {
            return text.Contains(hasDecimalCommas ? '.' : ',')
                && long.TryParse(text.Remove(text.Length - 4, 1), NumberStyles.None, CultureInfo.InvariantCulture, out value);
        }

        bool isWhole = TryReal(text, out double real) && double.IsInteger(real) && real is >= 0 and < 1e15;
        value = isWhole ? (long)real : 0;
        return isWhole;
    }

    /// <summary>
    /// The usual case, such as -0.1234, without the general parser, which took a fifth of a file's reading. Up to 15 digits and their power of ten are both
    /// exact, so their quotient is rounded correctly.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool TryShortDecimal(ReadOnlySpan<char> cell, out double value)
    {
        bool isNegative = cell is ['-', ..];
        (long digits, long divisor, value) = (0, 0, 0);
        cell = isNegative ? cell[1..] : cell;
        if (cell is [] or ['.'] or { Length: > 15 })
            return false;

        foreach (char letter in cell)
        {
            if (char.IsAsciiDigit(letter))
                (digits, divisor) = (10 * digits + (letter - '0'), 10 * divisor);
            else if (letter == '.' && divisor == 0)
                divisor = 1;
            else
                return false;
        }

        value = (isNegative ? -1.0 : 1) * digits / Math.Max(1, divisor);
        return true;
    }

    private static string Plain(ReadOnlySpan<char> cell) =>
        cell.TrimStart('\'').ToString().Replace('\u2212', '-').Replace('\u2013', '-').Replace('\u00A0', ' ').Replace('\u202F', ' ');

    [GeneratedRegex(@"^(?:NA|N/A|NaN|-NaN|null|none|[-.?–—]|#N/A|#NUM!|#DIV/0!|#VALUE!)$", RegexOptions.IgnoreCase)]
    private static partial Regex Missing();

    [GeneratedRegex(@"^[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}$")]
    private static partial Regex OneGroup();

    [GeneratedRegex(@"^[-+]?[1-9][0-9]{0,2}(?<mark>[.,' ’])[0-9]{3}(?:\k<mark>[0-9]{3})*(?:(?!\k<mark>)[.,][0-9]+)?$")]
    private static partial Regex Grouped();
}
