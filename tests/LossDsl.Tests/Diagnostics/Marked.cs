using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Text;

namespace LossDsl.Tests.Diagnostics;

/// <summary>Text in which «...» marks where a diagnostic belongs.</summary>
internal sealed record Marked(string Text, TextSpan Span)
{
    public const string Prelude = "enum State { Low, Mid, High } [StateSpace<State>] partial class Space;\n";
    public const string Costs = "truth\\called,Low,Mid,High\nLow,0,1,2\nMid,1,0,1\nHigh,5,3,0\n";

    public static Marked Of(string text) =>
        new(
            text.Replace("«", "", StringComparison.Ordinal).Replace("»", "", StringComparison.Ordinal),
            TextSpan.FromBounds(text.IndexOf('«'), text.IndexOf('»') - 1)
        );

    public static Diagnostic[] Diagnose(string source, string table = Costs) =>
        new Build(source, new TableFile("/project/costs.csv", table)).Diagnostics;
}
