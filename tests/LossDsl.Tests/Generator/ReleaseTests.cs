using System.Globalization;
using System.Reflection;
using System.Runtime.Loader;

namespace LossDsl.Tests.Generator;

/// <summary>What was built with a release gives the answers that it gave then.</summary>
public class ReleaseTests
{
    public static TheoryData<string, string> Libraries => new() { { "0.1.0", "Released" }, { "0.2.0", "Released020" } };

    [Theory]
    [MemberData(nameof(Libraries))]
    [Trait("Width", "Every")]
    public void ACompiledLibraryRunsOnThisRuntime(string release, string name) =>
        GivesTheRecordedAnswers(AssemblyLoadContext.Default.LoadFromAssemblyPath(In(release, name + ".dll")), release, name);

    [Theory]
    [MemberData(nameof(Libraries))]
    public void ItsGeneratedSourcesCompileAgainstThisRuntime(string release, string name)
    {
        using var image = new MemoryStream();
        var result = Build.Compile([.. Directory.GetFiles(In(release, ""), "*.cs").Select(File.ReadAllText)]).Emit(image);
        Assert.True(result.Success, string.Join('\n', result.Diagnostics));
        GivesTheRecordedAnswers(Assembly.Load(image.ToArray()), release, name);
    }

    [Theory]
    [MemberData(nameof(Libraries))]
    public void ItsDeclarationsMeanTheSameToThisGenerator(string release, string name) =>
        GivesTheRecordedAnswers(
            new Build("#pragma warning disable CS1591\n" + File.ReadAllText(In(release, "Library.cs"))).Load(),
            release,
            name
        );

    private static string In(string release, string file) => Repository.In($"tests/LossDsl.Tests/Releases/{release}/Library/{file}");

    private static void GivesTheRecordedAnswers(Assembly library, string release, string name)
    {
        string[] recorded = File.ReadAllLines(In(release, "answers.tsv")),
            answers = (string[])library.GetType(name + ".Library")!.GetMethod("Answers")!.Invoke(null, null)!;
        Assert.Equal(recorded.Length, answers.Length);
        foreach (var (then, now) in recorded.Zip(answers, (then, now) => (then.Split('\t'), now.Split('\t'))))
        {
            Assert.Equal((then[0], then[2]), (now[0], now[2]));
            Close.Relative(double.Parse(then[1], CultureInfo.InvariantCulture), double.Parse(now[1], CultureInfo.InvariantCulture), now[0]);
        }
    }
}
