using System.IO.Compression;
using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;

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

    private const string Costs = "truth \\ called;Fair;Loaded\r\nFair;0;1\r\nLoaded;7;0\r\n";

    private static readonly Guid EmbeddedSource = new("0E8A571B-6926-466E-B4AD-8AB04611F5FE");

    private readonly Consumer _user = new();

    private Scratch Files => _user.Files;

    public void Dispose() => _user.Dispose();

    [Fact]
    public void AConsumerBuildsRunsAndSeesErrors()
    {
        CheckContents();
        Files.Write("app/Program.cs", Program);
        Files.Write("app/costs.csv", Costs, System.Text.Encoding.Unicode);
        _user.Project(
            "app",
            "<OutputType>Exe</OutputType><TargetFrameworks>net8.0;net10.0</TargetFrameworks>",
            Consumer.Package("LossDsl") + """<AdditionalFiles Include="costs.csv" />"""
        );
        _user.Dotnet("build", "app", "-c", "Debug").Succeeded();
        foreach (string framework in (string[])["net8.0", "net10.0"])
        {
            Assert.Equal(
                "Fair Fair Loaded Loaded Loaded 7\n",
                Command.Dotnet([Files.In($"app/bin/Debug/{framework}/app.dll")]).Succeeded()
            );
        }

        Files.Write("app/costs.csv", "truth \\ called,Fair,Loaded\nFair,0,1\nLoaded,-7,0\n");
        Assert.Contains("costs.csv(3,8): error LOSS009", OnlyError());

        Files.Write("app/Program.cs", Program.Replace("partial class Casino", "class Casino", StringComparison.Ordinal));
        Assert.Contains("Program.cs(8,2): error LOSS001", OnlyError());
    }

    private void CheckContents()
    {
        using ZipArchive package = ZipFile.OpenRead(Files.In($"feed/LossDsl.{Consumer.Version}.nupkg"));
        string[] wanted =
        [
            "README.md",
            "docs/diagnostics.md",
            "lib/net8.0/LossDsl.Runtime.xml",
            "analyzers/dotnet/cs/LossDsl.CodeFixes.dll",
        ];
        Assert.Empty(wanted.Except(package.Entries.Select(entry => entry.FullName)));
        Assert.DoesNotContain("](", new StreamReader(package.GetEntry("README.md")!.Open()).ReadToEnd());

        ZipArchiveEntry[] assemblies = [.. package.Entries.Where(entry => entry.Name.EndsWith(".dll", StringComparison.Ordinal))];
        Assert.Equal(5, assemblies.Length);
        foreach (ZipArchiveEntry assembly in assemblies)
        {
            using var bytes = new MemoryStream();
            assembly.Open().CopyTo(bytes);
            using var image = new PEReader([.. bytes.ToArray()]);
            using MetadataReaderProvider provider = image.ReadEmbeddedPortablePdbDebugDirectoryData(
                image.ReadDebugDirectory().Single(entry => entry.Type == DebugDirectoryEntryType.EmbeddedPortablePdb)
            );
            MetadataReader symbols = provider.GetMetadataReader();
            Assert.Contains(image.ReadDebugDirectory(), entry => entry.Type == DebugDirectoryEntryType.Reproducible);
            Assert.All(
                symbols.Documents,
                document =>
                {
                    Assert.StartsWith("/_/src/", symbols.GetString(symbols.GetDocument(document).Name));
                    Assert.Contains(
                        symbols.GetCustomDebugInformation(document),
                        extra => symbols.GetGuid(symbols.GetCustomDebugInformation(extra).Kind) == EmbeddedSource
                    );
                }
            );
        }
    }

    private string OnlyError() =>
        Assert.Single(
            Command
                .Dotnet(["build", "-c", "Debug", "--no-restore", "-f", "net10.0"], Files.In("app"))
                .Output.Split('\n')
                .Where(line => line.Contains(": error ", StringComparison.Ordinal))
                .Select(line => line.Trim())
                .Distinct()
        );
}
