using System.Globalization;

namespace LossDsl.Tests.EndToEnd;

public class PaperStudyTests
{
    private const string Reference = "tests/LossDsl.Tests/Reference/paper-study.tsv";

    [Fact]
    public void TheErrorsMatchAnIndependentRunForPenaltiesUpTo20()
    {
        string[][] theirs = [.. File.ReadLines(Repository.In(Reference)).Select(line => line.Split('\t'))];
        string[][] ours = [.. Command.Sample("PaperStudy", "--tsv").Succeeded().TrimEnd('\n').Split('\n').Select(line => line.Split('\t'))];
        Assert.Equal(theirs[0], ours[0]);
        Assert.Equal(theirs.Select(row => (row[0], row[1])), ours.Select(row => (row[0], row[1])));
        foreach (
            var (expected, actual) in theirs
                .Zip(ours)
                .Skip(1)
                .Where(pair => pair.First[1].Split('=') is not [_, var penalty] || Number(penalty) <= 20)
        )
        {
            Assert.All([2, 3, 4], column => Assert.Equal(Number(expected[column]), Number(actual[column]), tolerance: 0.02));
        }
    }

    [SweepFact]
    public void TheWholeStudyRunsAndDrawsItsFigures()
    {
        using var scratch = new Scratch();
        string output = Command.Sample("PaperStudy", "--tumours", "1", "--output", scratch.Folder).Succeeded();
        Assert.Contains("are simulated", output);
        Assert.Contains("still reports the deletion in 1 of 1 tumours", output);
        Assert.All(["errors.svg", "example.svg", "deletion.svg"], name =>
            Assert.Contains(System.Xml.Linq.XDocument.Load(scratch.In(name)).Descendants(), node => node.Name.LocalName == "polyline")
        );
    }

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
}
