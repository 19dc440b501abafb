using System.Text;

namespace CopyNumber.Output;

/// <summary>Names come from the input, and must stay text wherever they go.</summary>
internal static class Names
{
    /// <summary>A spreadsheet would run a cell that starts like a formula, and join the cells after an opening quote.</summary>
    public static string InTable(string name) => (name is ['=' or '+' or '-' or '@' or '"' or '#', ..] ? "'" : "") + OnOneLine(name);

    /// <summary>A VCF allows a contig only some characters; the others are written as in a URL.</summary>
    public static string AsContig(string name) =>
        Escape(name, (letter, index) =>
            char.IsAsciiLetterOrDigit(letter) || letter is '_' or '.' || (index > 0 && "!$&*+-/;=?@^|~".Contains(letter))
        );

    public static string InPath(string name) =>
        Escape(name, (letter, index) => char.IsLetterOrDigit(letter) || letter is '_' or ' ' || (index > 0 && letter is '.' or '-' or '+'));

    private static string OnOneLine(string name) =>
        string.Concat(name.Select(letter => char.IsControl(letter) || letter is '\u2028' or '\u2029' ? ' ' : letter));

    private static string Escape(string name, Func<char, int, bool> isSafe) =>
        string.Concat(
            name.EnumerateRunes()
                .Select(
                    (rune, index) =>
                        rune.IsBmp && isSafe((char)rune.Value, index)
                            ? rune.ToString()
                            : string.Concat(Encoding.UTF8.GetBytes(rune.ToString()).Select(code => $"%{code:X2}"))
                )
        );
}
