using System.Reflection;
using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace LossDsl.Tests.EndToEnd;

public partial class DocumentationTests
{
    /// <summary>In the global namespace, this Console hides the system's and keeps what a page prints.</summary>
    private const string Surroundings = """
        global using System;
        global using System.Collections.Generic;
        global using System.IO;
        global using System.Linq;

        static class Console
        {
            public static System.IO.StringWriter Printed { get; } = new(System.Globalization.CultureInfo.InvariantCulture) { NewLine = "\n" };

            public static void WriteLine(object value) => Printed.WriteLine(value);
        }
        """;

    private static readonly string[] AllPages =
    [
        "README.md",
        .. Directory.GetFiles(Repository.In("docs"), "*.md").Select(path => $"docs/{Path.GetFileName(path)}").Order(),
    ];

    public static TheoryData<string> Pages => [.. AllPages];

    /// <summary>The examples of the diagnostics are wrong on purpose, and have tests of their own.</summary>
    public static TheoryData<string> PagesWithCode =>
        [.. AllPages.Where(page => page != "docs/diagnostics.md" && Blocks(page, "csharp").Length > 0), "src/LossDsl.Package/README.md"];

    [Theory]
    [MemberData(nameof(PagesWithCode))]
    public void APagesCodeCompilesRunsAndPrintsWhatThePageShows(string page)
    {
        CompilationUnitSyntax[] units = [.. Blocks(page, "csharp").Select(code => SyntaxFactory.ParseCompilationUnit(code))];
        var members = units.SelectMany(unit => unit.Members).OrderBy(member => member is not GlobalStatementSyntax);
        string usings = string.Concat(units.SelectMany(unit => unit.Usings).Select(directive => $"{directive}\n").Distinct()),
            program = usings + "_ = Console.Printed;\n" + string.Concat(members.Select(member => member.ToFullString()));
        var build = new Build(Build.Compile([program, Surroundings], OutputKind.ConsoleApplication));
        Assert.All(units, unit => Assert.Empty(unit.GetDiagnostics()));
        Assert.Empty(build.Diagnostics);

        Assembly assembly = build.Load();
        System.Globalization.CultureInfo.CurrentCulture = System.Globalization.CultureInfo.InvariantCulture;
        assembly.EntryPoint!.Invoke(null, [Array.Empty<string>()]);
        string printed = assembly.GetType("Console")!.GetProperty("Printed")!.GetValue(null)!.ToString()!;
        Assert.All(Blocks(page, "text"), shown => Assert.Contains(shown, printed));
    }

    [Theory]
    [MemberData(nameof(Pages))]
    public void APageIsListedInTheReadmeAndItsLinksLeadSomewhere(string page)
    {
        Assert.True(page == "README.md" || File.ReadAllText(Repository.In("README.md")).Contains($"({page})", StringComparison.Ordinal));
        Assert.All(Link().Matches(File.ReadAllText(Repository.In(page))), link =>
            Assert.True(Path.Exists(Path.Combine(Path.GetDirectoryName(Repository.In(page))!, link.Groups[1].Value)), link.Value)
        );
    }

    [Fact]
    public void TheSiteListsThePagesAsTheReadmeDoes() =>
        Assert.Equal(
            Regex.Matches(File.ReadAllText(Repository.In("README.md")), @"(?m)^\| \[(.*?)\]\((.*?)\)").Select(Entry),
            Regex.Matches(File.ReadAllText(Repository.In("site/manual/toc.yml")), @"name: (.*)\n  href: \.\./\.\./(.*)").Select(Entry)
        );

    /// <summary>The compiler asks only that a public member has some comment.</summary>
    [Fact]
    public void EveryPublicMemberHasASummary()
    {
        string library = typeof(Emission).Assembly.Location;
        var comments = XmlDocumentationProvider.CreateFromFile(Path.ChangeExtension(library, ".xml"));
        var reference = MetadataReference.CreateFromFile(library, documentation: comments);
        Compilation compilation = Build.Compile([]).ReplaceReference(Build.References.Single(other => other.Display == library), reference);
        ISymbol[] commented =
        [
            .. Within(((IAssemblySymbol)compilation.GetAssemblyOrModuleSymbol(reference)!).GlobalNamespace)
                .Where(symbol => symbol.GetDocumentationCommentXml() is { Length: > 0 }),
        ];
        Assert.InRange(commented.Length, 400, int.MaxValue);
        Assert.All(
            commented,
            symbol => Assert.Matches(@"<summary>\s*[^<\s]|<inheritdoc( cref=""[^""]*"")? ?/>", symbol.GetDocumentationCommentXml())
        );

        static IEnumerable<ISymbol> Within(ISymbol symbol) =>
            ((symbol as INamespaceOrTypeSymbol)?.GetMembers() ?? [])
                .Where(member => member.DeclaredAccessibility is Accessibility.Public or Accessibility.Protected)
                .SelectMany(Within)
                .Append(symbol);
    }

    [Fact]
    public void TheTutorialsMistakeGetsTheErrorThatItShows()
    {
        const string Page = "docs/tutorial.md",
            Loss = "partial class VoiceLoss";
        Diagnostic error = Assert.Single(new Build(Blocks(Page, "csharp")[0].Replace(Loss, Blocks(Page, "cs")[0] + Loss)).Diagnostics);
        Assert.Equal(Blocks(Page, "console")[0], $"error {error.Id}: {error.GetMessage(null)}\n");
    }

    private static (string Title, string Path) Entry(Match match) => (match.Groups[1].Value, match.Groups[2].Value);

    private static string[] Blocks(string page, string language) =>
        [
            .. Fenced()
                .Matches(File.ReadAllText(Repository.In(page)))
                .Where(block => block.Groups[1].Value == language)
                .Select(block => block.Groups[2].Value),
        ];

    [GeneratedRegex(@"^```(\w+)\n(.*?)^```", RegexOptions.Singleline | RegexOptions.Multiline)]
    private static partial Regex Fenced();

    [GeneratedRegex(@"\]\((?!https?:)([\w./-]+)(?:#[\w-]+)?\)")]
    private static partial Regex Link();
}
