using System.Globalization;
using LossDsl.Diagnostics;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace LossDsl.Declarations;

/// <summary>Finds out whether a class can take generated code, and how to reopen it.</summary>
internal static class HostReader
{
    /// <summary>Null if the class cannot be a host. At most one finding says why; none if the cause is reported elsewhere.</summary>
    public static Host? Read(INamedTypeSymbol type, string role, List<Finding> findings)
    {
        AttributeData[] attributes = Vocabulary.AttributesOf(type);
        var anchor = new Anchor(Array.FindIndex(attributes, attribute => Vocabulary.NameOf(attribute) == role));
        ITypeSymbol? argument = Vocabulary.TypeArgument(type, role);
        if (type.TypeKind != TypeKind.Class || argument is null || argument.TypeKind == TypeKind.Error)
            return null;

        if (role == Vocabulary.Loss && Vocabulary.Find(type, Vocabulary.Space) is not null)
            return null;

        if (role == Vocabulary.Loss && Vocabulary.Find(argument, Vocabulary.Space) is null)
        {
            findings.Add(new(Catalogue.NotASpace, anchor with { Argument = Anchor.TypeArgument }, argument.Name));
            return null;
        }

        bool spaceIsBroken =
            role == Vocabulary.Space
                ? argument.TypeKind != TypeKind.Enum
                : Read((INamedTypeSymbol)argument.OriginalDefinition, Vocabulary.Space, []) is null;
        if (spaceIsBroken)
            return null;

        if (Obstacle(type, argument, role) is { } obstacle)
        {
            findings.Add(new(Catalogue.CannotHost, anchor, type.Name, obstacle));
            return null;
        }

        TypeDeclarationSyntax[] notPartial = [.. Declarations(type).Where(syntax => !syntax.Modifiers.Any(SyntaxKind.PartialKeyword))];
        if (notPartial.Length > 0)
        {
            var edits = notPartial.Select(syntax => new TextChange(new TextSpan(syntax.Keyword.SpanStart, 0), "partial "));
            findings.Add(
                new(Catalogue.NotPartial, anchor, notPartial[0].Identifier.ValueText) { Fixes = [new("Add 'partial'", [.. edits])] }
            );
            return null;
        }

        string space = type.ContainingNamespace.IsGlobalNamespace ? "" : Vocabulary.FullName(type.ContainingNamespace)["global::".Length..];
        return new(space, new(Nesting(type).Reverse().Select(Reopen)), Vocabulary.FullName(type), FileName(type),
            ExternAliases.Of(attributes[anchor.Attribute].AttributeClass!, type),
            ExternAliases.Among(type, argument, Vocabulary.EnumOf(argument))
        );
    }

    private static string? Obstacle(INamedTypeSymbol type, ITypeSymbol argument, string role)
    {
        if (role == Vocabulary.Space && Vocabulary.Find(type, Vocabulary.Loss) is not null)
            return "it is declared as both a state space and a loss. Use two classes";

        if (type.IsStatic || type.IsRecord)
            return $"it is {(type.IsStatic ? "static" : "a record")}. Make it an ordinary partial class";

        if (Nesting(type).FirstOrDefault(outer => outer.IsFileLocal) is { } local)
            return $"'{local.Name}' is visible in one file only. Remove 'file'";

        if (
            type.BaseType is { SpecialType: not SpecialType.System_Object, TypeKind: not TypeKind.Error } parent
            && !(Vocabulary.IsOurs(parent) && parent.Name == role)
        )
        {
            return $"it derives from '{parent.Name}', and needs a base class of LossDsl's. Remove the base class";
        }

        if (Nesting(argument as INamedTypeSymbol).Any(outer => outer.IsFileLocal) || !IsAtLeastAsVisible(argument, type))
            return $"'{argument.Name}' is less accessible than the class. Give both the same accessibility";

        if (Nesting(argument as INamedTypeSymbol).Any(IsObsoleteAsError))
            return $"'{argument.Name}' is obsolete as an error. Use its replacement";

        return role == Vocabulary.Loss && type.GetMembers("CompiledLoss").Any(member => !member.IsOverride)
            ? "it has a member called 'CompiledLoss'. Rename that member"
            : null;
    }

    public static bool IsObsoleteAsError(ISymbol symbol) =>
        symbol
            .GetAttributes()
            .Any(attribute =>
                attribute.AttributeClass?.Name == nameof(ObsoleteAttribute) && attribute.ConstructorArguments is [_, { Value: true }]
            );

    /// <summary>Each restriction on the argument must be matched by one at least as tight on the class or around it.</summary>
    private static bool IsAtLeastAsVisible(ITypeSymbol argument, INamedTypeSymbol type) =>
        Nesting(argument as INamedTypeSymbol)
            .All(needed =>
                needed.DeclaredAccessibility == Accessibility.Public
                || Nesting(type)
                    .Any(outer =>
                    {
                        bool isInside = Nesting(outer.ContainingType)
                            .Contains(needed.ContainingType?.OriginalDefinition, SymbolEqualityComparer.Default);
                        return (needed.DeclaredAccessibility, outer.DeclaredAccessibility) switch
                        {
                            (
                                Accessibility.Internal
                                    or Accessibility.ProtectedOrInternal,
                                Accessibility.Internal
                                    or Accessibility.ProtectedAndInternal
                                    or Accessibility.Private
                            ) => true,
                            (Accessibility.Private, Accessibility.Private) => isInside,
                            (
                                Accessibility.Protected
                                    or Accessibility.ProtectedOrInternal,
                                Accessibility.Protected
                                    or Accessibility.ProtectedAndInternal
                            ) => true,
                            (not Accessibility.Private, Accessibility.Private) => true,
                            var (theirs, ours) => theirs == ours && theirs != Accessibility.Private,
                        };
                    })
            );

    private static IEnumerable<INamedTypeSymbol> Nesting(INamedTypeSymbol? type)
    {
        for (; type is not null; type = type.ContainingType)
            yield return type;
    }

    /// <summary>A type with several declarations is the compiler's to check.</summary>
    private static IEnumerable<TypeDeclarationSyntax> Declarations(INamedTypeSymbol type) =>
        Nesting(type)
            .Where(outer => outer.DeclaringSyntaxReferences.Length == 1)
            .Select(outer => outer.DeclaringSyntaxReferences[0].GetSyntax())
            .OfType<TypeDeclarationSyntax>();

    private static string Reopen(INamedTypeSymbol type)
    {
        string keyword = (type.TypeKind, type.IsRecord) switch
        {
            (TypeKind.Struct, true) => "record struct",
            (TypeKind.Struct, false) => "struct",
            (TypeKind.Interface, _) => "interface",
            (_, true) => "record",
            _ => "class",
        };
        return keyword
            + " "
            + type.ToDisplayString(
                new SymbolDisplayFormat(
                    genericsOptions: SymbolDisplayGenericsOptions.IncludeTypeParameters,
                    miscellaneousOptions: SymbolDisplayMiscellaneousOptions.EscapeKeywordIdentifiers
                )
            );
    }

    /// <summary>The compiler compares file names without case, so a checksum of the exact name tells "Loss" from "loss".</summary>
    private static string FileName(INamedTypeSymbol type)
    {
        string name = string.Join(
            ".",
            Nesting(type).Reverse().Select(outer => outer.MetadataName).Prepend(type.ContainingNamespace.ToDisplayString())
        );
        uint checksum = name.Aggregate(2166136261, (hash, letter) => unchecked((hash ^ letter) * 16777619));
        return $"{type.Name}.{checksum.ToString("x8", CultureInfo.InvariantCulture)}.g.cs";
    }
}
