namespace LossDsl.Tests.Harness;

/// <summary>A user's folder outside the checkout, with a feed that has the package of what has been built.</summary>
internal sealed class Consumer : IDisposable
{
    /// <summary>A version of its own keeps a package that NuGet has cached from being used.</summary>
    public const string Version = "0.3.0-test";

    private static readonly string Cache =
        Environment.GetEnvironmentVariable("NUGET_PACKAGES")
        ?? Path.Combine(Environment.GetFolderPath(Environment.SpecialFolder.UserProfile), ".nuget", "packages");

    public Consumer()
    {
        string[] pack = ["pack", Repository.In("src/LossDsl.Package"), "-c", Repository.Configuration, "--no-build"];
        Command.Dotnet([.. pack, "-o", Files.In("feed"), $"-p:PackageVersion={Version}"]).Succeeded();

        // What is restored here stays here, and what the checkout has restored need not be fetched again.
        Files.Write(
            "Directory.Build.props",
            $"""
            <Project>
              <PropertyGroup>
                <RollForward>Major</RollForward>
                <UseAppHost>false</UseAppHost>
                <TreatWarningsAsErrors>true</TreatWarningsAsErrors>
                <NuGetAudit>false</NuGetAudit>
                <RestoreAdditionalProjectSources>{Files.In("feed")}</RestoreAdditionalProjectSources>
                <RestorePackagesPath>{Files.In("packages")}</RestorePackagesPath>
                <RestoreFallbackFolders>{Cache}</RestoreFallbackFolders>
              </PropertyGroup>
            </Project>
            """
        );
    }

    public Scratch Files { get; } = new();

    public static string Package(string id) => $"""<PackageReference Include="{id}" Version="{Version}" />""";

    public void Project(string name, string properties, string items, string imports = "") =>
        Files.Write(
            $"{name}/{name}.csproj",
            $"""
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup>{properties}</PropertyGroup>
              {imports}
              <ItemGroup>{items}</ItemGroup>
            </Project>
            """
        );

    public Outcome Dotnet(params string[] arguments) => Command.Dotnet(arguments, Files.Folder);

    public void Dispose() => Files.Dispose();
}
