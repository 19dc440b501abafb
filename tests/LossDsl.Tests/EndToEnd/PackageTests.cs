using System.IO.Compression;

namespace LossDsl.Tests.EndToEnd;

/// <summary>Packs what has been built, and uses it from a folder outside the checkout.</summary>
public sealed class PackageTests : IDisposable
{
    private const string Program = """
        using LossDsl;

        var model = Casino.Hmm(Casino.Uniform(), Casino.Sticky(0.9), Emissions.Gaussian([0, 3], 0.5));
        var report = new Accusation().Decode(model, [0.1, -0.2, 3.1, 2.8, 3.3]);
        System.Console.WriteLine($"{string.Join(" ", report.States)} {new Accusation().Costs.Call(Coin.Loaded, Coin.Fair)}");

        enum Coin { Fair, Loaded }
        [StateSpace<Coin>] partial class Casino;
        [MarkovLoss<Casino>, CostTable(CostKind.Call, File = "costs.csv")] partial class Accusation;
        """;

    /// <summary>A version of its own keeps a package of an earlier run, which NuGet has cached, from being used.</summary>
    private readonly string _version = $"0.0.0-test{Guid.NewGuid():N}";
    private readonly Scratch _scratch = new();

    public void Dispose()
    {
        _scratch.Dispose();
        string cache = Environment.GetEnvironmentVariable("NUGET_PACKAGES")
            ?? Path.Combine(Environment.GetFolderPath(Environment.SpecialFolder.UserProfile), ".nuget", "packages");
        if (Directory.Exists(Path.Combine(cache, "lossdsl", _version)))
            Directory.Delete(Path.Combine(cache, "lossdsl", _version), recursive: true);
    }

    [Fact]
    public void AConsumerBuildsRunsAndSeesErrors()
    {
        Command
            .Dotnet([
                "pack",
                Repository.In("src/LossDsl.Package"),
                "-c",
                Repository.Configuration,
                "--no-build",
                "-o",
                _scratch.In("feed"),
                $"-p:PackageVersion={_version}",
            ])
            .Succeeded();
        using (ZipArchive package = ZipFile.OpenRead(_scratch.In($"feed/LossDsl.{_version}.nupkg")))
        {
            string[] wanted =
            [
                "README.md",
                "lib/net8.0/LossDsl.Runtime.xml",
                "lib/net10.0/LossDsl.Runtime.xml",
                "analyzers/dotnet/cs/LossDsl.CodeFixes.dll",
            ];
            Assert.Empty(wanted.Except(package.Entries.Select(entry => entry.FullName)));
        }

        _scratch.Write("app/Program.cs", Program);
        _scratch.Write("app/costs.csv", "truth \\ called;Fair;Loaded\r\nFair;0;1\r\nLoaded;7;0\r\n", System.Text.Encoding.Unicode);
        _scratch.Write(
            "app/app.csproj",
            $"""
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup>
                <OutputType>Exe</OutputType>
                <TargetFrameworks>net8.0;net10.0</TargetFrameworks>
                <RollForward>Major</RollForward>
                <UseAppHost>false</UseAppHost>
                <UseSharedCompilation>false</UseSharedCompilation>
                <TreatWarningsAsErrors>true</TreatWarningsAsErrors>
                <NuGetAudit>false</NuGetAudit>
                <RestoreAdditionalProjectSources>../feed</RestoreAdditionalProjectSources>
              </PropertyGroup>
              <ItemGroup>
                <PackageReference Include="LossDsl" Version="{_version}" />
                <AdditionalFiles Include="costs.csv" />
              </ItemGroup>
            </Project>
            """
        );
        Command.Dotnet(["build", "-c", "Debug"], _scratch.In("app")).Succeeded();
        foreach (string framework in (string[])["net8.0", "net10.0"])
        {
            Assert.Equal(
                "Fair Fair Loaded Loaded Loaded 7\n",
                Command.Dotnet([_scratch.In($"app/bin/Debug/{framework}/app.dll")]).Succeeded()
            );
        }

        _scratch.Write("app/costs.csv", "truth \\ called,Fair,Loaded\nFair,0,1\nLoaded,-7,0\n");
        Assert.Contains("costs.csv(3,8): error LOSS009", OnlyError());

        _scratch.Write("app/Program.cs", Program.Replace("partial class Casino", "class Casino", StringComparison.Ordinal));
        Assert.Contains("Program.cs(8,2): error LOSS001", OnlyError());
    }

    private string OnlyError() =>
        Assert.Single(
            Command
                .Dotnet(["build", "-c", "Debug", "--no-restore", "-f", "net10.0"], _scratch.In("app"))
                .Output.Split('\n')
                .Where(line => line.Contains(": error ", StringComparison.Ordinal))
                .Select(line => line.Trim())
                .Distinct()
        );
}
