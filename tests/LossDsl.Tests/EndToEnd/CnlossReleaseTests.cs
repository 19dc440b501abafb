using static LossDsl.Tests.EndToEnd.Cnloss;

namespace LossDsl.Tests.EndToEnd;

public class CnlossReleaseTests
{
    /// <summary>The confidence belongs to the model, which is new since 0.1.0.</summary>
    [Fact]
    public void ACommandLineWithTheOptionsOf010GivesTheSegmentsThatItGaveThen() => Assert.Equal(Parse(Then("0.1.0")), Parse(Now("0.1.0")));

    /// <summary>A note now asks whether the ratios are compressed, and that halves the confidence of the loss, which could be a deletion.</summary>
    [Fact]
    public void ACommandLineWithTheOptionsOf020GivesTheTableThatItGaveThen()
    {
        var (then, now) = (Then("0.2.0"), Now("0.2.0"));
        string header = then.Split('\n')[0];
        Assert.StartsWith(header + "\n", now);
        Assert.All(header.Split('\t').Except(["confidence"]), heading => Assert.Equal(Column(then, heading), Column(now, heading)));
        Assert.All(
            Column(then, "call").Zip(Column(then, "confidence"), Column(now, "confidence")),
            row => Assert.Equal(Number(row.Second) / (row.First == "loss" ? 2 : 1), Number(row.Third), tolerance: 1e-4)
        );
    }

    private static string In(string release, string file = "") => Repository.In($"tests/LossDsl.Tests/Releases/{release}/Cnloss/{file}");

    private static string Then(string release) => File.ReadAllText(In(release, "calls.tsv"));

    private static string Now(string release)
    {
        string[] arguments = File.ReadAllText(In(release, "arguments.txt")).Split([' ', '\n'], StringSplitOptions.RemoveEmptyEntries);
        return Command.Dotnet([Command.SamplePath("CopyNumber"), .. arguments], In(release)).Succeeded();
    }
}
