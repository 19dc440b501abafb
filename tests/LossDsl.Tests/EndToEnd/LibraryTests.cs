namespace LossDsl.Tests.EndToEnd;

/// <summary>A library that declares a space, and apps on it that declare a loss, by every way of getting LossDsl.</summary>
public sealed class LibraryTests : IDisposable
{
    private const string Framework = "<TargetFramework>net10.0</TargetFramework>",
        Clone = """<Import Project="../clone/LossDsl.props" />""",
        CloneLibrary = """<ProjectReference Include="../FromClone/FromClone.csproj" />""";

    private const string Library = """
        using LossDsl;

        public enum Coin { Fair, Loaded }

        [StateSpace<Coin>]
        public partial class Casino
        {
            public static Hmm<Casino, Coin> Usual => Hmm(Uniform(), Sticky(0.9), Emissions.Gaussian([0, 3], 0.5));
        }
        """;

    private const string App = """
        using LossDsl;

        System.Console.Write(string.Join(" ", new Accusation().Decode(Casino.Usual, [0.1, -0.2, 3.1]).States));

        [MarkovLoss<Casino>(FalseTransition = 2)] partial class Accusation;
        """;

    /// <summary>Generators still run without the analyzers, which would treble the time that the clone takes to build.</summary>
    private static readonly string[] Settings = ["-c", "Debug", $"-p:Version={Consumer.Version}", "-p:RunAnalyzers=false", "-m:1"];

    private readonly Consumer _user = new();

    public void Dispose() => _user.Dispose();

    [InstalledFact("git", isSweep: true)]
    public void EveryAppGetsTheGeneratorOnce()
    {
        CloneTheSources();
        Add("FromClone", Library, "", Clone);
        Add("FromPackage", Library, Consumer.Package("LossDsl"));
        _user.Dotnet(["restore", "FromClone", .. Settings[2..]]).Succeeded();
        _user.Dotnet(["build", "FromClone", "--no-restore", "-graph", "-isolate", .. Settings]).Succeeded();
        Run("pack", ["FromClone", "FromPackage"], "-o", "feed");

        string[] apps =
        [
            Add("OnProject", App, CloneLibrary),
            Add("OnPackedClone", App, Consumer.Package("FromClone")),
            Add("OnPackage", App, Consumer.Package("FromPackage")),
            Add("CloneBesidePackage", App, Consumer.Package("FromPackage"), Clone),
            Add("PackageBesideClone", App, CloneLibrary + Consumer.Package("LossDsl")),
        ];
        Run("build", apps);

        Assert.All(apps, app => Assert.Equal("Fair Fair Loaded", _user.Dotnet($"{app}/bin/Debug/net10.0/{app}.dll").Succeeded()));
        Assert.Equal(
            ["LossDsl.Runtime.dll"],
            Directory.GetFiles(_user.Files.In("OnProject/bin/Debug/net10.0"), "LossDsl*.dll").Select(Path.GetFileName)
        );
    }

    /// <summary>The working tree is committed to a repository of its own, so that the clone has today's edits.</summary>
    private void CloneTheSources()
    {
        string origin = _user.Files.In("origin");
        void Git(params string[] arguments) =>
            Command
                .Run(
                    "git",
                    ["-c", "user.name=test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false", .. arguments],
                    Repository.Root
                )
                .Succeeded();
        string[] elsewhere = ["--git-dir", origin, "--work-tree", Repository.Root];
        Git("init", "--bare", origin);
        Git([.. elsewhere, "add", "src", ":(glob)*.props", "global.json", ".editorconfig"]);
        Git([.. elsewhere, "commit", "-m", "Sources"]);
        Git("clone", new Uri(origin).AbsoluteUri, _user.Files.In("clone"));
    }

    private string Add(string name, string source, string items, string imports = "")
    {
        _user.Project(name, Framework + (source == App ? "<OutputType>Exe</OutputType>" : ""), items, imports);
        _user.Files.Write($"{name}/Source.cs", source);
        return name;
    }

    private void Run(string verb, string[] projects, params string[] more)
    {
        _user.Files.Write(
            $"{verb}.slnx",
            $"<Solution>{string.Concat(projects.Select(name => $"""<Project Path="{name}/{name}.csproj" />"""))}</Solution>"
        );
        _user.Dotnet([verb, $"{verb}.slnx", .. Settings, .. more]).Succeeded();
    }
}
