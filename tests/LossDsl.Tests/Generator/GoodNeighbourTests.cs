using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace LossDsl.Tests.Generator;

/// <summary>Generated code in projects with strict or unusual settings.</summary>
public class GoodNeighbourTests
{
    private const string Space = """
        #pragma warning disable CS1591
        namespace Lab
        {
            public enum State { A, B, C }
            [StateSpace<State>, Forbid(From = State.A, To = State.C), ForbidStart(State.C)] public partial class Space;
        }
        """;

    private const string Loss = """

        [MarkovLoss<Lab.Space>, CallCost(nameof(Miss), Truth = Lab.State.B), MinLength(2)]
        public partial class Loss { public double Miss { get; init; } = 3; }
        """;

    [Fact]
    public void AllGeneratedCodeIsMarkedAndNoClassOfTheUsersIs()
    {
        Compilation output = new Build(Space + Loss).Output;
        MemberDeclarationSyntax[] members =
        [
            .. output
                .SyntaxTrees.Where(tree => tree.FilePath.EndsWith(".g.cs", StringComparison.Ordinal))
                .SelectMany(tree => tree.GetRoot().DescendantNodes().OfType<MemberDeclarationSyntax>()),
        ];
        static bool IsMarked(MemberDeclarationSyntax member) =>
            member.AttributeLists.ToString() is var text
            && text.Contains("GeneratedCode(", StringComparison.Ordinal)
            && text.Contains("ExcludeFromCodeCoverage", StringComparison.Ordinal);

        Assert.Contains(members, member => member is MethodDeclarationSyntax { Identifier.Text: "ReadNamedCosts" });
        Assert.All(
            members.Where(member => member is not (TypeDeclarationSyntax or NamespaceDeclarationSyntax)),
            member => Assert.Contains(member.AncestorsAndSelf().OfType<MemberDeclarationSyntax>(), IsMarked)
        );
        Assert.All(
            (string[])["Lab.Space", "Loss"],
            name =>
            {
                INamedTypeSymbol type = output.GetTypeByMetadataName(name)!;
                Assert.Empty(type.StaticConstructors);
                Assert.All(type.GetAttributes(), attribute => Assert.Equal("LossDsl", attribute.AttributeClass!.ContainingNamespace.Name));
            }
        );
    }

    [Fact]
    public void AClsCompliantAssemblyGetsNoWarning() =>
        Assert.Empty(new Build("[assembly: System.CLSCompliant(true)]\n" + Space + Loss).Diagnostics);

    [Fact]
    public void LossDslMayBeUnderAnExternAlias()
    {
        Compilation plain = Build.Compile(["extern alias Dsl;\nusing Dsl::LossDsl;\n" + Space + Loss]);
        MetadataReference runtime = plain.References.Single(reference =>
            reference.Display!.EndsWith("LossDsl.Runtime.dll", StringComparison.Ordinal)
        );
        var build = new Build(plain.RemoveSyntaxTrees(plain.SyntaxTrees.Last()).ReplaceReference(runtime, runtime.WithAliases(["Dsl"])));

        Assert.Empty(build.Diagnostics);
        Assert.Equal(3, build.Subject().Call(truth: 1, called: 0));
    }

    [Theory]
    [InlineData("[MarkovLoss<Theirs::Lab.Space>] partial class Loss;")]
    [InlineData("[StateSpace<Theirs::Lab.State>] partial class Mine; [MarkovLoss<Mine>] partial class Loss;")]
    public void ALibraryMayBeUnderAnExternAlias(string declarations)
    {
        MetadataReference library = MetadataReference.CreateFromImage(new Build(Space).Image()).WithAliases(["Theirs"]);
        var build = new Build(Build.Compile(["extern alias Theirs;\n" + declarations]).AddReferences(library));

        Assert.Empty(build.Diagnostics);
        Assert.NotEmpty(build.Image());
    }
}
