namespace LossDsl.Declarations;

/// <summary>A top-level type that generated code must name through an extern alias.</summary>
/// <param name="Name">With its namespace, but no "global::".</param>
internal sealed record AliasedType(string Name, string Alias);

/// <summary>How a class's compilation reaches the assemblies that its declaration names.</summary>
internal static class ExternAliases
{
    public const string Global = "global";

    public static string Of(ISymbol named, INamedTypeSymbol host)
    {
        ImmutableArray<string> aliases =
            host.ContainingAssembly is ISourceAssemblySymbol { Compilation: var compilation }
            && named.ContainingAssembly is { } assembly
            && compilation.GetMetadataReference(assembly) is { } reference
                ? reference.Properties.Aliases
                : ImmutableArray<string>.Empty;
        return aliases.IsEmpty || aliases.Contains(Global) ? Global : SpaceReader.Escape(aliases[0]);
    }

    public static EquatableArray<AliasedType> Among(INamedTypeSymbol host, params ITypeSymbol?[] named) =>
        new(
            named
                .SelectMany(TopLevel)
                .Select(type => new AliasedType(Vocabulary.FullName(type).Split('<')[0]["global::".Length..], Of(type, host)))
                .Where(type => type.Alias != Global)
                .Distinct()
        );

    /// <summary>The types that start a name: the outermost one, and those of all type arguments.</summary>
    private static IEnumerable<INamedTypeSymbol> TopLevel(ITypeSymbol? type) =>
        type switch
        {
            IArrayTypeSymbol array => TopLevel(array.ElementType),
            INamedTypeSymbol named => named
                .TypeArguments.SelectMany(TopLevel)
                .Concat(named.ContainingType is { } outer ? TopLevel(outer) : [named])
                .Where(top => Vocabulary.FullName(top).StartsWith("global::", StringComparison.Ordinal)),
            _ => [],
        };
}
