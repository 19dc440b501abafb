using System.Globalization;
using System.Reflection;
using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;

namespace LossDsl.Tests.Diagnostics;

public partial class CatalogueTests
{
    private static readonly DiagnosticDescriptor[] Catalogue =
    [
        .. typeof(LossDslGenerator)
            .Assembly.GetType("LossDsl.Diagnostics.Catalogue")!
            .GetFields(BindingFlags.Public | BindingFlags.Static)
            .Select(field => (DiagnosticDescriptor)field.GetValue(null)!),
    ];

    private static readonly Match[] Entries = Entry().Matches(File.ReadAllText(Repository.In("docs/diagnostics.md"))).ToArray();

    public static TheoryData<string> Ids => [.. Catalogue.Select(descriptor => descriptor.Id)];

    [Fact]
    public void TheDocsAndTheLocationTestsCoverTheCatalogueExactly()
    {
        Assert.Equal(
            Catalogue.Select(descriptor => (descriptor.Id, descriptor.Title.ToString(CultureInfo.InvariantCulture))),
            Entries.Select(entry => (entry.Groups["id"].Value, entry.Groups["title"].Value))
        );
        Assert.Equal(Catalogue.Select(descriptor => descriptor.Id), LocationTests.Cases.Select(row => (string)row[0]).Distinct());
    }

    [Theory]
    [MemberData(nameof(Ids))]
    public void TheWrongExampleGivesItsDiagnosticAndTheRightOneGivesNone(string id)
    {
        GroupCollection entry = Entries.Single(entry => entry.Groups["id"].Value == id).Groups;
        Assert.Equal(id, Assert.Single(Marked.Diagnose(Marked.Prelude + entry["wrong"].Value)).Id);
        Assert.Empty(Marked.Diagnose(Marked.Prelude + entry["right"].Value));
    }

    [GeneratedRegex(@"## (?<id>LOSS\d+): (?<title>[^\n]+).*?// Wrong(?<wrong>.*?)```.*?// Right(?<right>.*?)```", RegexOptions.Singleline)]
    private static partial Regex Entry();
}
