using System.Globalization;
using System.Reflection;
using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Text;

namespace LossDsl.Tests.Generator;

/// <summary>A program written against a release compiles with no warning, reads its cost tables, and gives the answers that it gave then.</summary>
public partial class ReleasedProgramTests
{
    /// <param name="corrected">The answers that docs/upgrading.md says have changed.</param>
    [Theory]
    [InlineData("0.1.0", "choosing-costs")]
    [InlineData("0.1.0", "custom-model", "line 9")]
    [InlineData("0.1.0", "exploring")]
    [InlineData("0.1.0", "language", "line 12")]
    [InlineData("0.1.0", "models", "line 16", "fit", "loaded")]
    [InlineData("0.1.0", "tables")]
    [InlineData("0.2.0", "classifiers", "line 3", "line 7", "line 25", "calibration", "report", "model")]
    [InlineData("0.2.0", "constraints")]
    [InlineData("0.2.0", "evidence")]
    [InlineData("0.2.0", "exploring")]
    [InlineData("0.2.0", "language")]
    [InlineData("0.2.0", "models")]
    [InlineData("0.2.0", "tables")]
    public void OnlyItsCorrectedAnswersDiffer(string release, string program, params string[] corrected)
    {
        string folder = Repository.In($"tests/LossDsl.Tests/Releases/{release}");
        string[] sources = [$"{folder}/Programs/{program}.cs", $"{folder}/../Answers.cs"];
        var build = new Build(
            Build.Compile([.. sources.Select(File.ReadAllText)], OutputKind.ConsoleApplication),
            [.. Directory.GetFiles($"{folder}/Tables").Select(Table)]
        );
        Assert.Empty(build.Diagnostics);

        Assembly assembly = build.Load();
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        assembly.EntryPoint!.Invoke(null, [Array.Empty<string>()]);
        ILookup<string, string> then = ByName(File.ReadAllLines($"{folder}/Programs/{program}.tsv")),
            now = ByName((List<string>)assembly.GetType("Answers")!.GetProperty("Lines")!.GetValue(null)!);

        Assert.Equal(then.Select(answer => answer.Key), now.Select(answer => answer.Key));
        Assert.All(
            then,
            answer =>
            {
                var (before, after) = (string.Join('\n', answer), string.Join('\n', now[answer.Key]));
                Assert.True(Agree(before, after) != corrected.Contains(answer.Key), $"{answer.Key} was\n{before}\nand is\n{after}");
            }
        );
    }

    private static TableFile Table(string path)
    {
        using FileStream bytes = File.OpenRead(path);
        return new(path, SourceText.From(bytes));
    }

    private static ILookup<string, string> ByName(IEnumerable<string> lines) =>
        lines.Select(line => line.Split('\t', 2)).ToLookup(cells => cells[0], cells => cells[1]);

    /// <summary>The words must be equal, and the numbers within the numerical contract.</summary>
    private static bool Agree(string before, string after) =>
        Number().Replace(before, "#") == Number().Replace(after, "#")
        && Numbers(before).Zip(Numbers(after)).All(pair => Math.Abs(pair.First - pair.Second) <= Close.Tolerance * Math.Abs(pair.First));

    private static IEnumerable<double> Numbers(string text) =>
        Number().Matches(text).Select(match => double.Parse(match.Value, CultureInfo.InvariantCulture));

    [GeneratedRegex(@"-?\d+(\.\d+)?(E[-+]\d+)?")]
    private static partial Regex Number();
}
