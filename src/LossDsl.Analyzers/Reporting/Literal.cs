using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Text;

namespace LossDsl.Reporting;

/// <summary>Maps between a string literal's value and its source text.</summary>
internal sealed class Literal
{
    private readonly SyntaxToken _token;
    private readonly string _indentation = "";

    /// <summary>For each character of the value, and for its end, the offset in the source text.</summary>
    private readonly List<int> _offsets = [];

    public Literal(SyntaxToken token)
    {
        _token = token;
        string source = token.Text,
            value = token.ValueText;
        bool isMultiLine = token.IsKind(SyntaxKind.MultiLineRawStringLiteralToken);
        int at =
            isMultiLine ? source.IndexOf('\n') + 1
            : IsRaw ? source.TakeWhile(letter => letter == '"').Count()
            : source.IndexOf('"') + 1;
        if (isMultiLine)
            _indentation = source[(source.LastIndexOf('\n') + 1)..].TrimEnd('"');

        for (int i = 0; i <= value.Length; i++)
        {
            // A blank line may have less than the indentation.
            for (
                int skipped = 0;
                (i == 0 || value[i - 1] == '\n')
                    && skipped < _indentation.Length
                    && at < source.Length
                    && source[at] == _indentation[skipped];
                skipped++
            )
            {
                at++;
            }

            _offsets.Add(Math.Min(at, source.Length));
            at +=
                at >= source.Length || IsRaw ? 1
                : token.IsVerbatimStringLiteral() ? (source[at] == '"' ? 2 : 1)
                : EscapeLength(source, at, value, i);
        }
    }

    private bool IsRaw => !_token.IsKind(SyntaxKind.StringLiteralToken);

    public TextSpan SpanOf(TextSpan inValue) =>
        TextSpan.FromBounds(_token.SpanStart + _offsets[inValue.Start], _token.SpanStart + _offsets[inValue.End]);

    public string Escape(string text) =>
        IsRaw ? text.Replace("\n", "\n" + _indentation)
        : _token.IsVerbatimStringLiteral() ? text.Replace("\"", "\"\"")
        : SymbolDisplay.FormatLiteral(text, quote: true)[1..^1];

    private static int EscapeLength(string source, int at, string value, int index) =>
        source[at] != '\\' || at + 1 >= source.Length
            ? 1
            : source[at + 1] switch
            {
                'u' => 6,
                'U' => index < value.Length && char.IsHighSurrogate(value[index]) ? 0 : 10,
                'x' => 2 + source.Skip(at + 2).Take(4).TakeWhile(Uri.IsHexDigit).Count(),
                _ => 2,
            };
}
