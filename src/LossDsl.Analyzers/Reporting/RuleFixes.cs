using System.Globalization;
using LossDsl.Declarations;
using LossDsl.Diagnostics;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace LossDsl.Reporting;

/// <summary>The edits that mend a finding in an attribute.</summary>
internal static class RuleFixes
{
    public static IEnumerable<Fix> For(Finding finding, SyntaxNode node, INamedTypeSymbol type)
    {
        if (finding.Suggestion is { } state)
            yield return new($"Change to '{state}'", [new(node.Span, Member(type, state))]);

        foreach (Rule rule in finding.Settlements)
        {
            string cost = rule.Cost.ToString("R", CultureInfo.InvariantCulture);
            yield return new($"Add a rule that gives the shared cells the cost {cost}", [Add(rule, cost, (AttributeSyntax)node, type)]);
        }

        if (finding.Descriptor.Equals(Catalogue.DeadRule) || finding.Descriptor.Equals(Catalogue.Conflict))
            yield return new("Remove this rule", [Remove((AttributeSyntax)node)]);
    }

    private static INamedTypeSymbol StatesOf(INamedTypeSymbol type) =>
        Vocabulary.EnumOf(type) ?? Vocabulary.EnumOf(Vocabulary.TypeArgument(type, Vocabulary.Loss))!;

    /// <summary>The enum's namespace is left out where it encloses the class.</summary>
    private static string Member(INamedTypeSymbol type, string state)
    {
        INamedTypeSymbol states = StatesOf(type);
        string name = states.ToDisplayString(),
            space = states.ContainingNamespace.ToDisplayString() + ".";
        bool isInScope =
            (type.ContainingNamespace.ToDisplayString() + ".").StartsWith(space, StringComparison.Ordinal)
            && name.StartsWith(space, StringComparison.Ordinal);
        return $"{(isInScope ? name[space.Length..] : name)}.{SpaceReader.Escape(state)}";
    }

    private static TextChange Add(Rule rule, string cost, AttributeSyntax beside, INamedTypeSymbol type)
    {
        IFieldSymbol[] members = SpaceReader.Members(StatesOf(type));
        var arguments = Vocabulary
            .StateArguments(rule.Kind)
            .Zip(rule.States, (name, state) => state == Rule.Any ? "" : $", {name} = {Member(type, members[state].Name)}");
        SourceText text = beside.SyntaxTree.GetText();
        TextLine line = text.Lines.GetLineFromPosition(beside.Parent!.SpanStart);
        string lineBreak = line.EndIncludingLineBreak - line.End == 2 ? "\r\n" : "\n",
            indentation = string.Concat(line.ToString().TakeWhile(char.IsWhiteSpace));
        return new(new(beside.Parent.SpanStart, 0), $"[{beside.Name}({cost}{string.Concat(arguments)})]{lineBreak}{indentation}");
    }

    private static TextChange Remove(AttributeSyntax attribute)
    {
        var list = (AttributeListSyntax)attribute.Parent!;
        int index = list.Attributes.IndexOf(attribute);
        if (list.Attributes.Count > 1)
        {
            return new(
                index == 0
                    ? TextSpan.FromBounds(attribute.SpanStart, list.Attributes[1].SpanStart)
                    : TextSpan.FromBounds(list.Attributes[index - 1].Span.End, attribute.Span.End),
                ""
            );
        }

        // A rule that has its lines to itself takes them along, with the comment beside it.
        TextLine first = list.SyntaxTree.GetText().Lines.GetLineFromPosition(list.SpanStart);
        bool ownsLines =
            first.ToString().TakeWhile(char.IsWhiteSpace).Count() == list.SpanStart - first.Start
            && list.GetTrailingTrivia().Any(SyntaxKind.EndOfLineTrivia);
        return new(ownsLines ? TextSpan.FromBounds(first.Start, list.FullSpan.End) : list.Span, "");
    }
}
