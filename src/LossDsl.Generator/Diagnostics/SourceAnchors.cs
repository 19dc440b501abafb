using System.Globalization;
using LossDsl.Declarations;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace LossDsl.Diagnostics;

/// <summary>Finds the syntax that an anchor means, and makes the diagnostic.</summary>
internal static class SourceAnchors
{
    public static AttributeSyntax AttributeAt(INamedTypeSymbol type, Anchor anchor) =>
        (AttributeSyntax)Vocabulary.AttributesOf(type)[anchor.Attribute].ApplicationSyntaxReference!.GetSyntax();

    /// <summary>The argument's value, or the whole attribute if the argument was left out.</summary>
    public static SyntaxNode NodeAt(INamedTypeSymbol type, Anchor anchor)
    {
        AttributeSyntax attribute = AttributeAt(type, anchor);
        if (anchor.Argument is null)
            return attribute;

        if (anchor.Argument == Anchor.TypeArgument)
        {
            return attribute.Name.DescendantNodes().OfType<TypeArgumentListSyntax>().FirstOrDefault()?.Arguments.FirstOrDefault()
                ?? (SyntaxNode)attribute;
        }

        var parameters = Vocabulary.AttributesOf(type)[anchor.Attribute].AttributeConstructor?.Parameters
            ?? ImmutableArray<IParameterSymbol>.Empty;
        return attribute
            .ArgumentList?.Arguments.Where(
                (argument, position) =>
                    anchor.Argument
                    == (
                        (argument.NameEquals?.Name ?? argument.NameColon?.Name)?.Identifier.ValueText
                        ?? parameters.ElementAtOrDefault(position)?.Name
                    )
            )
            .FirstOrDefault()
            ?.Expression
            ?? (SyntaxNode)attribute;
    }

    /// <summary>Packs fixes into a diagnostic's properties, from which the code fix applies them without knowing the language.</summary>
    public static ImmutableDictionary<string, string?> Properties(IEnumerable<Fix> fixes) =>
        fixes
            .Select(
                (fix, index) =>
                    (
                        Key: "Fix" + index.ToString(CultureInfo.InvariantCulture),
                        Parts: fix.Edits.Select(edit => FormattableString.Invariant($"{edit.Span.Start} {edit.Span.Length} {edit.NewText}"))
                            .Prepend(fix.Title)
                    )
            )
            .ToImmutableDictionary(fix => fix.Key, string? (fix) => string.Join("\u001f", fix.Parts));
}
