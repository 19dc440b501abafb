using System.Text;
using Microsoft.CodeAnalysis.Text;

namespace LossDsl.Tests.Generator;

/// <summary>Whole files, byte for byte as people save them.</summary>
public class TableFileTests
{
    private const string Copy = "Deleted, Loss, Normal, Gain";
    private static readonly double[] CopyCosts = [0, 5.5, 1200, 20, 1, 0, 3, 4.25, 2, 1, 0, 0.5, 4, 3, 2.125, 0];

    [Theory]
    [InlineData("accounting.csv")]
    [InlineData("bold.md")]
    [InlineData("empty-corner.csv", "truth / called")]
    [InlineData("escaped-corner.md")]
    [InlineData("labels-at-right.csv")]
    [InlineData("merged-headings.csv")]
    [InlineData("prediction-reference.csv")]
    [InlineData("source-column.csv")]
    [InlineData("total-row.csv")]
    [InlineData("true-class.csv")]
    public void EveryLayoutGivesTheSameCosts(string file, string? corner = null) =>
        Assert.Equal(CopyCosts, new CallTable(Load(file), Copy, corner).Costs());

    [Theory]
    [InlineData("arrows.csv")]
    [InlineData("german.tsv")]
    public void AMissedFaultCosts1200(string file) => Assert.Equal([0, 50, 1200, 0], new CallTable(Load(file), "Ok, Fault").Costs());

    [Fact]
    public void AnEmptyCornerAsksForTheDeclarations() =>
        new CallTable(Load("empty-corner.csv"), Copy).IsRefused("LOSS015", "Corner = \"truth / called\"");

    [Fact]
    public void ALegacyEuroSignIsReadWhereTheCompilerKeptItsByte() =>
        Assert.Equal(CopyCosts, new CallTable(Load("euro-cp1252.csv", Encoding.Latin1), Copy).Costs());

    [Fact]
    public void TheEncodingIsNamedWhereTheCompilerLostTheByte() =>
        new CallTable(Load("euro-cp1252.csv"), Copy).IsRefused("LOSS019", "Windows-1252. Save it as UTF-8");

    private static SourceText Load(string file, Encoding? encoding = null)
    {
        using FileStream bytes = File.OpenRead(Repository.In($"tests/LossDsl.Tests/Releases/0.2.0/Tables/{file}"));
        return SourceText.From(bytes, encoding);
    }
}
