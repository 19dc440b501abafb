using static LossDsl.Tests.EndToEnd.Cnloss;

namespace LossDsl.Tests.EndToEnd;

public class CnlossReleaseTests
{
    private static readonly string Folder = Repository.In("tests/LossDsl.Tests/Releases/0.1.0/Cnloss");

    /// <summary>The last column is the confidence, which belongs to the model.</summary>
    [Fact]
    public void ACommandLineWithTheOptionsOf010GivesTheSegmentsThatItGaveThen()
    {
        string[] arguments = File.ReadAllText(Path.Combine(Folder, "arguments.txt"))
            .Split([' ', '\n'], StringSplitOptions.RemoveEmptyEntries);
        Assert.Equal(
            Parse(File.ReadAllText(Path.Combine(Folder, "calls.tsv"))),
            Parse(Command.Dotnet([Command.SamplePath("CopyNumber"), .. arguments], Folder).Succeeded())
        );
    }
}
